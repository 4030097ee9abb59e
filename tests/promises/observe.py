#!/usr/bin/python3
"""What a build shows of a release's folder. To freeze a new release: observe.py BUILD FOLDER"""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

Record = dict[str, Any]


def shell(build: Path, folder: Path, line: str) -> subprocess.CompletedProcess[str]:
    environment = {**os.environ, "PATH": f"{build}:{os.environ['PATH']}"}
    return subprocess.run(["bash", "-c", line], cwd=folder, env=environment, text=True,
                          stdin=subprocess.DEVNULL, capture_output=True, timeout=300)


def fields(value: Any, path: str = "") -> Iterator[str]:
    """Each field with its type, as ".cases[].id str". A null has no type."""
    yield path if value is None else f"{path} {type(value).__name__}"
    if isinstance(value, dict):
        for name, member in value.items():
            yield from fields(member, f"{path}.{name}")
    elif isinstance(value, list):
        for member in value:
            yield from fields(member, f"{path}[]")


def documents(text: str) -> Iterator[Any]:
    while text := text.lstrip():
        value, end = json.JSONDecoder().raw_decode(text)
        yield value
        text = text[end:]


def outcomes(build: Path, folder: Path) -> Record:
    found: Record = {}
    for number, line in enumerate((folder / "commands.txt").read_text().splitlines(), 1):
        if not line.startswith("#"):
            result = shell(build, folder, line)
            printed = documents(result.stdout if "--json" in line else "")
            found[f"line {number}"] = {"status": result.returncode,
                                       "fields": sorted({field for value in printed for field in fields(value)})}
    return found


def options(build: Path, command: str) -> list[str]:
    """As "--force", or "--card=" for one that takes a value."""
    text = shell(build, build, f"vusim {command} --help").stdout
    return sorted(name + ("=" if value else "") for name, value in re.findall(r"^  (--[\w-]+)( \S)?", text, re.M))


def card(build: Path, folder: Path, words: str) -> Record:
    result = shell(build, folder, f"vusim show {words} --json --secrets")
    if result.returncode != 0:
        raise RuntimeError(result.stderr)
    shown: Record = json.loads(result.stdout)
    shown["files"] = {file["path"]: f"{file['fcp']} {file['content']}" for file in shown["files"]}
    return shown


def freeze(build: Path, release: Path) -> None:
    commands = re.findall(r"^  (\w+(?: \w+)?)  ", shell(build, build, "vusim --help").stdout, re.M)
    names = (release / "cards.txt").read_text().splitlines()
    with tempfile.TemporaryDirectory() as temporary:
        folder = shutil.copytree(release, Path(temporary) / "copy")
        cards = {words: card(build, folder, words) for words in names}
        interface = {"options": {command: options(build, command) for command in commands},
                     "outcomes": outcomes(build, folder)}
    for name, record in (("cards.json", cards), ("interface.json", interface)):
        with open(release / name, "x") as out:
            out.write(json.dumps(record, indent=1) + "\n")


if __name__ == "__main__":
    freeze(*(Path(argument).resolve() for argument in sys.argv[1:3]))
