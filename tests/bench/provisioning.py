"""The rows on making, exporting and comparing a million cards."""

import subprocess
from collections.abc import Iterator

from fleets import Command, growth
from harness import Bench, Line

LARGE = 1_000_000


def commands(parent: Bench, count: int) -> Iterator[Command]:
    """Run each before asking for the next."""
    bench = Bench(parent.build, parent.folder / str(count))
    bench.folder.mkdir()
    db, documents, backwards = (str(bench.folder / name) for name in ("batch.db", "open5gs.json", "backwards.json"))
    yield Command("`new --count`", bench, ["new", db, "--force", "--count", str(count)], 1)
    yield Command("`export --for open5gs`", bench, ["export", db, "--for", "open5gs", "--secrets"], count)
    (bench.folder / "out").rename(documents)
    yield Command("`diff` of the store and that file", bench, ["diff", db, documents], 0)
    with open(backwards, "wb") as out:
        subprocess.run(["tac", documents], stdout=out, check=True)
    yield Command("`diff` with the file backwards", bench, ["diff", db, backwards], 0)


def peak_of_sort(bench: Bench) -> float:
    imsis = "".join(f"99970{n:010}\n" for n in reversed(range(LARGE)))
    (bench.folder / "imsis").write_text(imsis)
    command = ["time", "-f", "%M", "sort", "--parallel=1", "-o", "/dev/null", str(bench.folder / "imsis")]
    return int(subprocess.run(command, capture_output=True, check=True).stderr) / 1024


def provisioning(bench: Bench) -> Iterator[Line]:
    peak = 0.0
    for sizes in zip(*(commands(bench, count) for count in (10_000, 100_000, LARGE))):
        line, cost = growth(*sizes)
        peak = max(peak, cost.peak_mib)
        yield line
    sorting = peak_of_sort(bench)
    yield Line("The most memory of those four, at 1,000,000", f"{peak:.0f} MiB",
               f"`sort` of the IMSIs, {sorting:.0f} MiB", peak / sorting, "≤ 1")
