"""Includes point one way (docs/architecture.md): no folder includes a later one, and nothing is in a circle."""

import graphlib
import re
from pathlib import PurePosixPath

import pytest
from conftest import ROOT

SIM = ["support", "codec", "cards", "transport", "diagnose", "lab", "script", "cli"]
SHARED = {"include", "base"}
CARD = {"apdu", "crypto", "fs", "applet"}
MAY_INCLUDE = {"include": set(), "base": {"include"}, "apdu": SHARED, "crypto": SHARED, "fs": SHARED | {"apdu"},
               "applet": SHARED | CARD, "sim": SHARED | CARD}
HOST_LIBRARIES = re.compile(r"#\s*include <(yaml|jansson|sqlite3|unistd|fcntl)\.h>")
GENERATED = {"sim/transport/reader/paths.h"}


def sources():
    return {str(path.relative_to(ROOT)): path.read_text()
            for folder in MAY_INCLUDE for path in sorted((ROOT / folder).rglob("*.[ch]"))}


def includes(files):
    for name, text in files.items():
        for target in re.findall(r'^\s*#\s*include\s*"([^"]+)"', text, re.M):
            yield name, f"include/{target}" if target.startswith("vusim/") else target


def goes_the_wrong_way(source, target):
    if source[0] != target[0]:
        return target[0] not in MAY_INCLUDE[source[0]]
    if source[0] != "sim" or source[1] not in SIM:
        return False
    return target[1] not in SIM[:SIM.index(source[1]) + 1]


def faults(files):
    """x.c and x.h are one module. Two modules meet in the deepest folder that holds both."""
    found, graph = [], {}
    for name, included in includes(files):
        source, target = (PurePosixPath(path).with_suffix("").parts for path in (name, included))
        if included not in files and included not in GENERATED:
            found.append(f"{name} includes {included}, which is no path from the root")
        elif goes_the_wrong_way(source, target):
            found.append(f"{name} must not include {included}")
        elif source != target:
            depth = next((i for i, pair in enumerate(zip(source, target), 1) if pair[0] != pair[1]), 0)
            ends = ["/".join(parts[:depth] if depth else parts) for parts in (source, target)]
            graph.setdefault(ends[0], set()).add(ends[1])
    while True:
        try:
            graphlib.TopologicalSorter(graph).prepare()
            return found
        except graphlib.CycleError as error:
            circle = error.args[1][::-1]
            found.append("a circle: " + " -> ".join(circle))
            graph[circle[0]].discard(circle[1])


def test_sim_has_the_folders_of_the_architecture():
    assert sorted(path.name for path in (ROOT / "sim").iterdir() if path.is_dir()) == sorted(SIM)


def test_includes_point_one_way():
    assert faults(sources()) == []


def test_no_forward_declaration_hides_a_circle():
    """An opaque type is declared beside its module's functions, so its module defines it."""
    files = sources()
    for name, text in files.items():
        for tag in re.findall(r"^struct (\w+);", text, re.M) if name.startswith("sim/") else []:
            homes = {other[:-2] for other, body in files.items() if f"struct {tag} {{" in body}
            assert name[:-2] in homes, f"{name} declares struct {tag}, which belongs to {homes}"


def test_the_card_knows_nothing_of_the_host():
    assert [name for name, text in sources().items() if not name.startswith("sim/") and HOST_LIBRARIES.search(text)] == []


@pytest.mark.parametrize("name, included, complaint", [
    ("sim/support/error.c", "sim/codec/exchange.h", "must not include"),
    ("sim/cards/source.c", "sim/transport/link.h", "must not include"),
    ("fs/path.c", "sim/support/error.h", "must not include"),
    ("crypto/aka.c", "apdu/apdu.h", "must not include"),
    ("sim/cards/stream.c", "sim/cards/source.h", "a circle"),
    ("sim/cards/profile/load.c", "sim/cards/import/import.h", "a circle"),
    ("sim/cards/source.c", "../transport/link.h", "no path from the root"),
])
def test_a_wrong_include_is_noticed(name, included, complaint):
    files = sources()
    before = faults(files)
    files[name] += f'#include "{included}"\n'
    assert any(complaint in fault for fault in faults(files) if fault not in before)
