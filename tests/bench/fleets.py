"""The rows on fleets: two threads against one, and a million subscribers against fewer."""

import statistics
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from harness import CORES, ONE_CORE, Bench, Cost, Line

PRIVATE_KEY_B = "f1ab1074477ebcc7f554ea1c5fc368b1616730155e0041ac447d6301975fecda"  # TS 33.501 C.4.4


@dataclass
class Command:
    name: str
    bench: Bench
    words: list[str]
    lines: int

    def run(self, *options: str, cores: str = ONE_CORE, other_turn: Callable[[], float] | None = None) -> Cost:
        return self.bench.vusim([*self.words, *options], self.lines, cores, other_turn)


def commands(parent: Bench, count: int) -> Iterator[Command]:
    """Run each before asking for the next."""
    bench = Bench(parent.build, parent.folder / str(count))
    bench.folder.mkdir()
    cards, db, sucis = bench.key_list(count), str(bench.folder / "fleet.db"), bench.folder / "sucis"
    conceal = ["suci", "conceal", "--crypto", "openssl"]
    yield Command("`new` from a list", bench, ["new", db, "--force", "--from", cards], 1)
    yield Command("`suci conceal` over a list", bench, [*conceal, "--card", cards], count)
    yield Command("`suci conceal` over a store", bench, [*conceal, "--card", db], count)
    imsis = f"{999700000000000}-{999700000000000 + count - 1}"
    yield Command("`suci conceal` over a range", bench, [*conceal, "--imsi-range", imsis], count)
    (bench.folder / "out").rename(sucis)
    reveal = ["suci", "reveal", "--crypto", "openssl", "--key", PRIVATE_KEY_B, str(sucis)]
    yield Command("`suci reveal`", bench, reveal, count)


def thread_rates(command: Command) -> tuple[float, float]:
    """With one thread, and with two. A shared machine's cores differ, so one thread runs on each."""
    def rate(threads: int, cores: str) -> float:
        return command.lines / command.run("--jobs", str(threads), cores=cores).seconds

    return statistics.mean(rate(1, core) for core in CORES), rate(2, ",".join(CORES))


def jobs(bench: Bench) -> Iterator[Line]:
    for command in commands(bench, 100_000):
        if command.words[0] == "new":
            command.run()
            continue
        one, two = sorted((thread_rates(command) for _ in range(3)), key=lambda pair: pair[1] / pair[0])[1]
        yield Line(f"{command.name}, `--jobs 2`", f"{two:,.0f}/s", f"`--jobs 1`, {one:,.0f}/s", two / one, "≥ 1.8")


def typical(runs: list[Cost]) -> Cost:
    return Cost(statistics.mean(run.seconds for run in runs), max(run.peak_mib for run in runs))


def growth(small: Command, middle: Command, large: Command) -> tuple[Line, Cost]:
    """The large run takes turns with the others, since a shared machine's speed drifts while it lasts."""
    small_runs: list[Cost] = []
    middle_runs: list[Cost] = []

    def smaller_turn() -> float:
        small_runs.append(small.run())
        middle_runs.append(middle.run())
        return 2 * middle_runs[-1].seconds

    whole = large.run(other_turn=smaller_turn)
    tenth = typical(middle_runs)
    texts = [f"{seconds:.2f} s, {mib:.0f} MiB" for seconds, mib in (typical(small_runs), tenth, whole)]
    return Line(f"{large.name}: time for each of 1,000,000", texts[2], f"100,000: {texts[1]}; 10,000: {texts[0]}",
                whole.seconds / tenth.seconds / 10, "≤ 1.25"), whole


def scaling(bench: Bench) -> Iterator[Line]:
    for sizes in zip(*(commands(bench, count) for count in (10_000, 100_000, 1_000_000))):
        yield growth(*sizes)[0]
