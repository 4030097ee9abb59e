"""SIGKILL at random moments in `set --all`, `add` and `remove`.

VUSIM_KILLS sets how many for each of them, and VUSIM_SEED the moments.
"""

import contextlib
import os
import random
import shutil
import signal
import sqlite3
import subprocess
import time
from collections import Counter
from pathlib import Path

import pytest
from conftest import VUSIM
from test_store_command import HEADER, rows

KILLS = int(os.environ.get("VUSIM_KILLS", "5"))
SEED = int(os.environ.get("VUSIM_SEED", "1"))
CARDS = 400
# So large that an edit of every card overflows SQLite's cache, and reaches the log uncommitted.
LARGE_FILE = "files.ADF.USIM/EF.NETPAR=" + "5a" * 6000
EDITS = {
    "set": ["set", "s.db", "--all", LARGE_FILE],
    "add": ["add", "s.db", "--from", "large.db"],
    "remove": ["remove", "s.db", "--imsi", "001010123456789"],
}


def state(vusim):
    """vusim recovers the store and verifies each card; SQLite then gives the rows as they are."""
    vusim("list", "s.db")
    assert [path.name for path in Path().glob("s.db*")] == ["s.db"]
    with contextlib.closing(sqlite3.connect("s.db")) as store:
        assert store.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        return [*store.execute("PRAGMA user_version")] + [
            store.execute(f"SELECT * FROM {table}").fetchall() for table in ("store", "images", "cards")
        ]


def has_written():
    with contextlib.suppress(FileNotFoundError):
        return os.path.getsize("s.db-wal") > 0
    return False


def run_edit(words, kill_after=None, once_writing=False):
    """Returns whether it was killed, and for how long it ran."""
    shutil.copy("before.db", "s.db")
    with subprocess.Popen([VUSIM, *words], stdout=subprocess.DEVNULL) as edit:
        while once_writing and edit.poll() is None and not has_written():
            time.sleep(0.0001)
        start = time.monotonic()
        if kill_after is not None:
            time.sleep(kill_after)
            edit.kill()
    assert edit.returncode in (0, -signal.SIGKILL)
    return edit.returncode != 0, time.monotonic() - start


@pytest.mark.parametrize("name", EDITS)
def test_a_killed_edit_leaves_the_store_as_before_or_as_after(vusim, name):
    rng = random.Random(SEED)
    for store, first in ("before.db", 1), ("large.db", CARDS + 1):
        vusim("new", store, "--from", "-", input=HEADER + rows(range(first, first + CARDS)))
    vusim("set", "large.db", "--all", LARGE_FILE)
    vusim("add", "before.db", "--from", "default")  # with an image of its own, to be removed too
    shutil.copy("before.db", "s.db")
    states = {"before": state(vusim)}
    spans = {writing: run_edit(EDITS[name], None, writing)[1] for writing in (False, True)}
    states["after"] = state(vusim)
    assert states["before"] != states["after"]

    seen = Counter()
    while seen["kills"] < KILLS:
        writing = rng.random() < 0.7  # else at any moment from its start
        delay = rng.uniform(0, spans[writing])
        killed, _ = run_edit(EDITS[name], delay, writing)
        seen["with a log"] += has_written()
        now = state(vusim)
        moment = next((moment for moment in states if states[moment] == now), None)
        assert moment == "after" or (killed and moment), f"kill {seen['kills']}: between"
        seen.update({"kills": killed, moment: killed})
        spans[writing] *= 1.02 if killed else 0.8  # the machine's speed varies
    print(name, dict(seen))
