#!/usr/bin/env python3
"""Writes data files as a C table for sim/support/embedded.h: embed.py OUTPUT TABLE FILE..."""

import re
import sys
from pathlib import Path


def natural_order(path: Path) -> str:
    return re.sub(r"\d+", lambda number: number.group().zfill(8), path.stem)


def table(name: str, paths: list[Path]) -> str:
    lines = ['#include "sim/support/embedded.h"']
    for index, path in enumerate(paths):
        content = ",".join(map(str, path.read_bytes()))
        lines.append(f"static const uint8_t file{index}[] = {{{content}}};")
    lines.append(f"const struct embedded_file {name}[] = {{")
    for index, path in enumerate(paths):
        lines.append(f'    {{"{path.stem}", {{file{index}, sizeof file{index}}}}},')
    lines.append("    {NULL, {NULL, 0}},\n};\n")
    return "\n".join(lines)


if __name__ == "__main__":
    inputs = sorted(map(Path, sys.argv[3:]), key=natural_order)
    Path(sys.argv[1]).write_text(table(sys.argv[2], inputs), encoding="ascii")
