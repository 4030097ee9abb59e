"""The rows on `explain`, beside tshark on the same capture."""

import subprocess
import time
from collections.abc import Iterator

from harness import Bench, Line, pinned
from peer import wire
from peer.registration import Core, Registration, Terminal

SMALL, LARGE = 10_000, 100_000
MESSAGES = 7  # in one registration


def packets(count: int) -> Iterator[wire.Packet]:
    core = Core(selected=0x02)  # tshark can read only the null cipher
    for number in range(count):
        yield from Registration(Terminal(f"00101{number:010}"), core, number + 1).play()


def explain(bench: Bench) -> Iterator[Line]:
    path = bench.folder / "n2.pcap"
    costs = {}
    for count in SMALL, LARGE:
        path.write_bytes(wire.capture(packets(count)))
        costs[count] = min(bench.vusim(["explain", "--messages", str(path)], MESSAGES * count) for _ in range(3))
    fields = ["frame.number", "nas_5gs.mm.message_type", "nas_5gs.mm.suci.msin", "nas_5gs.mm.5gmm_cause"]
    known = subprocess.run(["tshark", "-G", "fields"], capture_output=True, text=True, check=True).stdout
    fields = [name if f"\t{name}\t" in known else name.replace("nas_5gs", "nas-5gs") for name in fields]
    command = ["tshark", "-n", "-r", str(path), "-o", "nas-5gs.null_decipher:TRUE", "-Y", "nas-5gs", "-T", "fields"]
    start = time.perf_counter()
    output = subprocess.run(pinned(*command, *(f"-e{name}" for name in fields)), capture_output=True, check=True).stdout
    seconds = time.perf_counter() - start
    if output.count(b"\n") != MESSAGES * LARGE:
        raise RuntimeError("tshark did not find every message")
    small, large = costs[SMALL], costs[LARGE]
    yield Line("`explain --messages` on 100,000 registrations", f"{large.seconds:.2f} s",
               f"tshark printing the same fields, {seconds:.1f} s", seconds / large.seconds, "≥ 10")
    yield Line("`explain`: time for each of 100,000", f"{large.seconds:.2f} s, {large.peak_mib:.0f} MiB",
               f"10,000: {small.seconds:.2f} s, {small.peak_mib:.0f} MiB",
               large.seconds / LARGE / (small.seconds / SMALL), "≤ 1.25")
