"""A line of the table, and the running of the programs that are measured."""

import os
import signal
import subprocess
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

CORES = [str(core) for core in sorted(os.sched_getaffinity(0))[-2:]]
ONE_CORE = CORES[-1]


def pinned(*command: str, cores: str = ONE_CORE) -> list[str]:
    return ["taskset", "--cpu-list", cores, *command]


class Cost(NamedTuple):
    seconds: float
    peak_mib: float


@dataclass
class Line:
    work: str
    figure: str
    baseline: str
    ratio: float | None  # only against a baseline of the same run
    target: str  # "≤ 1.05" or "≥ 3", of the ratio; "≤ 4 KiB", of `amount`; or none
    amount: float | None = None

    def is_met(self) -> bool:
        value = self.amount if self.ratio is None else self.ratio
        if value is None:
            return True
        sign, bound = self.target.split()[:2]
        return value <= float(bound) if sign == "≤" else value >= float(bound)


@dataclass
class Bench:
    build: Path
    folder: Path

    def figures(self, row: str) -> dict[str, float]:
        command = pinned(str(self.build / "tests/bench/bench"), row, str(self.folder))
        lines = subprocess.check_output(command, text=True).splitlines()
        return {name: float(value) for name, value in map(str.split, lines)}

    def vusim(self, words: list[str], lines: int, cores: str = ONE_CORE,
              other_turn: Callable[[], float] | None = None) -> Cost:
        """Runs a command, whose output goes to FOLDER/out.

        `other_turn` is called again and again with the command and its clock stopped, and returns the
        seconds that the command may then run.
        """
        out, peak = self.folder / "out", self.folder / "peak"
        command = pinned("time", "-f", "%M", "-o", str(peak), str(self.build / "vusim"), *words, cores=cores)
        turn = other_turn() if other_turn else None
        with out.open("wb") as output:
            start = time.perf_counter()
            process = subprocess.Popen(command, stdout=output, stderr=subprocess.DEVNULL, start_new_session=True)
        try:
            while not ends_within(process, turn) and other_turn:
                os.killpg(process.pid, signal.SIGSTOP)
                stopped = time.perf_counter()
                turn = other_turn()
                start += time.perf_counter() - stopped
                os.killpg(process.pid, signal.SIGCONT)
        finally:
            if process.returncode is None:
                os.killpg(process.pid, signal.SIGKILL)
        seconds = time.perf_counter() - start
        with out.open("rb") as output:
            if process.returncode != 0 or sum(1 for _ in output) != lines:
                raise RuntimeError(f"{words}: exit status {process.returncode}, or not {lines} lines")
        return Cost(seconds, int(peak.read_text()) / 1024)

    def key_list(self, count: int) -> str:
        """A vendor's list. K is the default card's, given with OP so that no card shares its keys."""
        path = self.folder / "list.csv"
        with path.open("w") as out:
            out.write("IMSI,ICCID,ACC,PIN1,PUK1,PIN2,PUK2,Ki,OP,ADM1\n")
            for n in range(count):
                pin, puk = f"{n % 10000:04}", f"{n:08}"
                out.write(f"99970{n:010},8988211{n:011}7,0002,{pin},{puk},{pin},{puk},"
                          f"465b5ce8b199b49faa5f0a2ee238a6bc,cdc202d5123e20f62b6d676ac72cb318,{puk}\n")
        return str(path)


def ends_within(process: subprocess.Popen[bytes], seconds: float | None) -> bool:
    try:
        process.wait(seconds)
    except subprocess.TimeoutExpired:
        return False
    return True
