"""Measures the rows of docs/performance.md and prints them as Markdown: table.py BUILD [ROW...]

Each figure is taken beside its baseline, in turn. Exits 1 if a target is missed.
"""

import re
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from fleets import jobs, scaling
from captures import explain
from harness import Bench, Line, pinned
from provisioning import provisioning
from reader import reader_rows
from store_edits import edits


def identity(bench: Bench) -> Iterator[Line]:
    us = bench.figures("identity")
    for profile, target in (("a", "≤ 1.05"), ("b", "≤ 0.8")):
        card, bare = us[f"card_{profile}"], us[f"bare_{profile}"]
        yield Line(f"GET IDENTITY on mbedTLS, profile {profile.upper()}, with its `6Cxx`", f"{card:.0f} µs",
                   f"bare key generation and ECDH, {bare:.0f} µs", card / bare, target)


def openssl_speed(algorithm: str) -> float:
    command = pinned("openssl", "speed", "-mr", "-elapsed", "-seconds", "2", algorithm)
    report = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    return float(re.findall(r"^\+F5:\d+:\d+:([\d.]+):", report, re.M)[0])


def conceal(bench: Bench) -> Iterator[Line]:
    rows = (("A", "ts31121-5.3.12", "ecdhx25519", "≥ 0.40"), ("B", "ts31121-5.3.3", "ecdhp256", "≥ 1.2"))
    count = 100_000
    for profile, card, algorithm, target in rows:
        words = ["suci", "conceal", "--crypto", "openssl", "--card", card, "--count", str(count)]
        pairs = [(count / bench.vusim(words, count).seconds, openssl_speed(algorithm)) for _ in range(3)]
        ours, theirs = (statistics.median(rates) for rates in zip(*pairs))
        yield Line(f"`suci conceal --crypto openssl`, profile {profile}", f"{ours:,.0f}/s",
                   f"`openssl speed {algorithm}`, {theirs:,.0f}/s", ours / theirs, target)


def reader(bench: Bench) -> Iterator[Line]:
    us = reader_rows.measure(bench.build)
    for work, name, target in (("pcscd", "vusim", "≤ 2"), ("pcscd and vpcd", "vpcd", "≤ 3")):
        yield Line(f"An APDU through {work}", f"{us[name]:.1f} µs",
                   f"a driver that does nothing, {us['null']:.1f} µs", us[name] / us["null"], target)


def milenage(bench: Bench) -> Iterator[Line]:
    us = bench.figures("milenage")
    yield Line("MILENAGE AUTHENTICATE and GET RESPONSE", f"{1e6 / us['card']:,.0f}/s",
               f"libosmocore's `milenage_check`, {1e6 / us['osmocom']:,.0f}/s", us["osmocom"] / us["card"], "≥ 3")


def files(bench: Bench) -> Iterator[Line]:
    millions = 1 / bench.figures("files")["apdu"]
    yield Line("SELECT and READ BINARY, access rules on", f"{millions:.1f} million APDUs/s", "none", None, "none")


def kasumi(bench: Bench) -> Iterator[Line]:
    rate = {name: 1500 / us for name, us in bench.figures("kasumi").items()}
    for mode in ("f8", "f9"):
        baseline = f"reference-style C, {rate[f'reference_{mode}']:.0f} MB/s"
        if f"ipsec_mb_{mode}" in rate:
            baseline += f" (libipsec-mb, in constant time, {rate[f'ipsec_mb_{mode}']:.1f} MB/s)"
        yield Line(f"KASUMI {mode}, 1,500 bytes", f"{rate[mode]:.0f} MB/s", baseline,
                   rate[mode] / rate[f"reference_{mode}"], "≥ 2")


def memory(bench: Bench) -> Iterator[Line]:
    bench.key_list(100_000)
    kib = bench.figures("memory")["bytes"] / 1024
    yield Line("Memory for each further card, at 100,000", f"{kib:.1f} KiB", "none", None, "≤ 4 KiB", kib)


def store(bench: Bench) -> Iterator[Line]:
    us = bench.figures("store")
    yield Line("AUTHENTICATE on a store", f"{us['card']:.0f} µs, or {1e6 / us['card']:,.0f}/s",
               f"a bare durable SQLite commit, {us['bare']:.0f} µs", us["card"] / us["bare"], "≤ 1.3")


ROWS: list[Callable[[Bench], Iterator[Line]]] = [
    identity, conceal, reader, milenage, files, kasumi, memory, store, edits, jobs, scaling, provisioning,
    explain]


def main(build: str, *names: str) -> int:
    known = {row.__name__: row for row in ROWS}
    if not known.keys() >= set(names):
        print("the rows are:", *known, file=sys.stderr)
        return 2
    print("| Work | vusim | Baseline | Ratio | Target |\n|---|---|---|---|---|", flush=True)
    missed = False
    for name in names or known:
        # In the build folder, since /tmp may be memory, where a commit costs nothing.
        with tempfile.TemporaryDirectory(dir=build) as folder:
            for line in known[name](Bench(Path(build).resolve(), Path(folder))):
                missed |= not line.is_met()
                target = line.target + ("" if line.is_met() else ", **missed**")
                ratio = "" if line.ratio is None else f"{line.ratio:.2f}"
                print(f"| {line.work} | {line.figure} | {line.baseline} | {ratio} | {target} |", flush=True)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
