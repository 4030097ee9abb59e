"""The rows on editing a store: one card of a million against one card of ten."""

import statistics
from collections.abc import Iterator

from harness import Bench, Line

LARGE = 1_000_000
ROUNDS = 31


def edit_words(store: str, imsi: str, turn: int) -> dict[str, list[str]]:
    """They leave the store with as many cards as it had."""
    return {
        "set": ["set", store, "--imsi", imsi, f"suci.routing_indicator={turn + 1}"],
        "remove": ["remove", store, "--imsi", imsi],
        "add": ["add", store, "--from", "default", "--set", f"imsi={imsi}"],
    }


def edits(bench: Bench) -> Iterator[Line]:
    stores = {count: str(bench.folder / f"{count}.db") for count in (10, LARGE)}
    for count, store in stores.items():
        bench.vusim(["new", store, "--from", bench.key_list(count)], 1)
    seconds: dict[str, dict[int, list[float]]] = {}
    for turn in range(ROUNDS):
        for count, store in stores.items():
            imsi = f"99970{turn * count // ROUNDS:010}"
            for name, words in edit_words(store, imsi, turn).items():
                seconds.setdefault(name, {}).setdefault(count, []).append(bench.vusim(words, 1).seconds)
    for name, by_count in seconds.items():
        small, large = (1000 * statistics.median(by_count[count]) for count in stores)
        yield Line(f"`{name}` of one card in a store of 1,000,000", f"{large:.1f} ms",
                   f"in a store of 10, {small:.1f} ms", large / small, "≤ 1.5")
    bench.vusim(["list", stores[LARGE]], LARGE)  # fails unless every card is still there
