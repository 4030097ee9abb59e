"""`list`, `set`, `add` and `remove`, and what `new --force` keeps."""

import contextlib
import json
import os
import shutil
import sqlite3
import subprocess
from pathlib import Path

import pytest
from conftest import ROOT, VUSIM
from running_card import SELECT_USIM, RunningCard, challenge, highest_sqn, verify
from test_store_command import (
    HEADER,
    READ,
    at_fplmn,
    crash_after_update,
    limit_file_size,
    rows,
    stored,
    update,
)


def imsi(number):
    return f"00101{number:010}"


def pick(number):
    return ["--imsi", imsi(number)]


def make(vusim, numbers, name="s.db"):
    return vusim("new", name, "--force", "--from", "-", input=HEADER + rows(numbers))


def add(vusim, numbers, **options):
    return vusim("add", "s.db", "--from", "-", input=HEADER + rows(numbers), **options)


def listed(vusim, name="s.db"):
    cards = json.loads(vusim("list", name, "--json").stdout)["cards"]
    return [int(card["imsi"][5:]) for card in cards]


def query(text, name="s.db"):
    with contextlib.closing(sqlite3.connect(name)) as store:
        return store.execute(text).fetchall()


def dump():
    return [query(f"SELECT * FROM {table}") for table in ("store", "images", "cards")]


def export(vusim, *options):
    return vusim("export", "s.db", "--secrets", *options).stdout


def test_list_takes_any_card(vusim):
    Path("list.csv").write_text(
        f"IMSI,ICCID,Ki,OPc\n{imsi(2)},8988211000000000022,{'a1' * 16},{'b2' * 16}\n"
        f"{imsi(1)},8988211000000000014,{'a3' * 16},{'b4' * 16}\n"
    )
    vusim("new", "s.db", "--from", "list.csv")
    cards = [(imsi(2), "8988211000000000022"), (imsi(1), "8988211000000000014")]
    for name in "list.csv", "s.db":
        assert vusim("list", name).stdout == "".join(f"{a}  {b}\n" for a, b in cards)
        assert json.loads(vusim("list", name, "--json").stdout) == {
            "cards": [{"imsi": a, "iccid": b} for a, b in cards]
        }
        assert vusim("list", name, *pick(1)).stdout.split() == list(cards[1])
    assert vusim("list", "default").stdout.startswith("001010123456789  ")
    Path("nai.yaml").write_text("nai: 'a\"b@example.org'\nfiles: {EF.ICCID: null}\n")
    assert vusim("list", "nai.yaml").stdout.split() == ['nai-a"b@example.org', "-"]
    assert json.loads(vusim("list", "nai.yaml", "--json").stdout)["cards"] == [
        {"imsi": None, "iccid": None, "nai": 'a"b@example.org'}
    ]
    assert vusim("list", "s.db", "--json", *pick(9), status=2).stdout == ""


def test_set_changes_the_card_that_is_picked_or_all(vusim):
    make(vusim, [1, 2, 3])
    before = dump()
    assert "holds 3 cards; pick one" in vusim("set", "s.db", "acc=0004", status=2).stderr
    assert vusim("set", "s.db", *pick(2), "acc=0004").stdout == "s.db: 1 card changed; it holds 3\n"
    assert [old == new for old, new in zip(before[2], dump()[2])] == [True, False, True]
    result = vusim("set", "s.db", "--all", "--json", "files.ADF.USIM/EF.FPLMN=" + "130062" * 4)
    assert json.loads(result.stdout) == {"changed": 3, "cards": 3}
    assert [stored("s.db", *pick(n)) for n in (1, 2, 3)] == ["130062"] * 3
    assert "0 cards changed" in vusim("set", "s.db", *pick(2), "acc=0004").stdout
    assert query("PRAGMA user_version") == [(1,)] and os.listdir() == ["s.db"]


@pytest.mark.parametrize(
    "there, back",
    [
        (["auth.k=" + "5a" * 16], ["auth.k=465b5ce8b199b49faa5f0a2ee238a6bc"]),
        (["auth.algorithm=xor"], ["auth.algorithm=milenage"]),
        (["auth.sqn.check=false"], ["auth.sqn.check=auto"]),
        (["pins.pin2=1111", "pins.puk2=11112222"], ["pins.pin2=5678", "pins.puk2=87654321"]),
        (["imsi=999700000000001"], ["imsi=001010123456789"]),
        (["suci.routing_indicator=17"], ["suci.routing_indicator=0"]),
    ],
)
def test_set_leaves_what_the_card_has_lived_through(vusim, there, back):
    settings = "services.enable=2", "suci.routing_indicator=0"
    vusim("new", "s.db", *[f"--set={setting}" for setting in settings])
    with at_fplmn("s.db") as card:
        assert card.status(update("112233"), verify(0x81, "0000")) == ["9000", "63C2"]
        assert card.status(challenge(bytes(16), 0x141)[0], verify(0x0A, "88888888")) == ["9000"] * 2
        assert card.status("00E40000026F46") == ["9000"]  # DELETE FILE, of EF.SPN
        card.stop()
    before = export(vusim)
    vusim("set", "s.db", *there)
    assert export(vusim) != before
    vusim("set", "s.db", *back)
    with at_fplmn("s.db") as card:
        assert card.send(READ)[1].hex() == "112233"
        assert card.status(verify(0x81), "00A4000C026F46") == ["63C2", "6A82"]
        assert highest_sqn(bytes(16), card.send(challenge(bytes(16), 0x141)[0])[1]) == 0x141
    assert export(vusim) == before


def test_set_warns_once_of_a_k_without_its_opc(vusim):
    vusim("new", "s.db")
    vusim("add", "s.db", "--from", "default", "--set", f"imsi={imsi(2)}")
    warnings = vusim("set", "s.db", "--all", "auth.k=" + "5a" * 16).stderr
    assert warnings.count("warning: set gives a K of your own") == 1


def test_a_card_is_found_under_its_new_imsi(vusim):
    make(vusim, [1, 2, 3])
    vusim("set", "s.db", *pick(2), f"imsi={imsi(7)}")
    assert listed(vusim) == [1, 7, 3]
    assert f"aa{2:030x}" in export(vusim, *pick(7)).lower()
    assert "no card has the IMSI" in vusim("show", "s.db", *pick(2), status=2).stderr


@pytest.mark.parametrize(
    "words, cause",
    [
        (["set", *pick(1), f"imsi={imsi(3)}"], f"two cards would have the IMSI {imsi(3)}"),
        (["set", "--all", f"imsi={imsi(9)}"], f"two cards would have the IMSI {imsi(9)}"),
        (["set", "--all", "acc=0004", "auth.k=12"], f"s.db: imsi-{imsi(1)}: auth.k"),
        (["set", "--all", "acc"], "vusim: needs KEY=VALUE"),
        (["set", "--all", *pick(1), "acc=0004"], "--imsi does not go with --all"),
        (["set", *pick(9), "acc=0004"], f"no card has the IMSI {imsi(9)}"),
        (["remove", *pick(9)], f"no card has the IMSI {imsi(9)}"),
        (["remove", "--imsi", "removed"], "is not 6 to 15 digits"),
        (["remove"], "needs --imsi"),
        (["add"], "needs --from"),
        (["add", "--from", "s.db"], f"already has a card with the IMSI {imsi(1)}"),
        (["add", "--from", "known.csv"], f"already has a card with the IMSI {imsi(3)}"),
        (["add", "--from", "twice.csv"], f"cards 1 and 3 have the same IMSI, {imsi(4)}"),
        (["add", "--from", "bad.csv"], "bad.csv:4"),
    ],
)
def test_a_refused_edit_changes_nothing(vusim, words, cause):
    make(vusim, [1, 2, 3])
    for name, tail in ("known", rows([3])), ("twice", rows([4])), ("bad", f"{imsi(6)},x,y\n"):
        Path(f"{name}.csv").write_text(HEADER + rows([4, 5]) + tail)
    before, names = Path("s.db").read_bytes(), sorted(os.listdir())
    assert cause in vusim(words[0], "s.db", *words[1:], status=2).stderr
    assert Path("s.db").read_bytes() == before and sorted(os.listdir()) == names


EDITS = [["set", *pick(1), "acc=0004"], ["remove", *pick(1)], ["add", "--from", "default"]]


@pytest.mark.parametrize("words", EDITS)
def test_only_a_store_that_can_be_written_is_edited(vusim, words):
    Path("list.csv").write_text(HEADER + rows([1]))
    for name in "list.csv", "default":
        refusal = vusim(words[0], name, *words[1:], status=2).stderr
        assert f"{name} is not a card store; 'vusim new STORE --from {name}'" in refusal
    assert "s.db: No such file" in vusim(words[0], "s.db", *words[1:], status=2).stderr
    make(vusim, [1, 2])
    before = dump()
    no_room = vusim(words[0], "s.db", *words[1:], status=3, preexec_fn=limit_file_size(4096))
    assert "s.db: cannot change the card store" in no_room.stderr
    os.chmod("s.db", 0o400)
    assert "the file is read-only" in vusim(words[0], "s.db", *words[1:], status=3).stderr
    assert dump() == before


def test_set_as_an_option_points_to_the_command(vusim):
    make(vusim, [1, 2])
    refusal = vusim("run", "--card", "s.db", *pick(2), "--set", "acc=0004", "-", status=2).stderr
    assert f"'vusim set s.db --imsi {imsi(2)} KEY=VALUE'" in refusal


def test_add_takes_lists_stores_and_the_store_itself(vusim):
    make(vusim, [1, 2])
    make(vusim, [5, 6, 7], "other.db")
    with at_fplmn("other.db", *pick(6)) as card:
        assert card.status(update("112233")) == ["9000"]
    assert add(vusim, [4, 3]).stdout == "s.db: 2 cards added; it holds 4\n"
    result = vusim("add", "s.db", "--from", "other.db", "--json")
    assert json.loads(result.stdout) == {"added": 3, "cards": 7}
    vusim("add", "s.db", "--from", "s.db", *pick(6), "--set", f"imsi={imsi(8)}")
    assert listed(vusim) == [1, 2, 4, 3, 5, 6, 7, 8]
    assert export(vusim, *pick(6)) == vusim("export", "other.db", "--secrets", *pick(6)).stdout
    assert [stored("s.db", *pick(n)) for n in (7, 8)] == ["ffffff", "112233"]
    assert query("PRAGMA user_version") == [(1,)]


def test_remove_keeps_the_order_and_drops_unused_images(vusim):
    make(vusim, [1, 2, 3])
    add(vusim, [4])
    add(vusim, [5, 6])
    left = [1, 2, 3, 4, 5, 6]
    for number, images in (2, 3), (1, 3), (4, 2), (6, 2), (3, 1), (5, 0):
        left.remove(number)
        result = json.loads(vusim("remove", "s.db", *pick(number), "--json").stdout)
        assert result == {"removed": 1, "cards": len(left)}
        assert listed(vusim) == left and query("SELECT count(*) FROM images") == [(images,)]
    assert vusim("list", "s.db").stdout == ""
    for words in ["show", "s.db"], ["set", "s.db", "acc=0004"], ["new", "t.db", "--from", "s.db"]:
        assert "s.db: it holds no card" in vusim(*words, status=2).stderr
    add(vusim, [2])
    assert vusim("set", "s.db", "acc=0004").stdout == "s.db: 1 card changed; it holds 1\n"
    assert "several cards" not in vusim("show", "s.db").stderr


def test_shards_pass_over_removed_cards(vusim):
    make(vusim, range(1, 7))
    for number in 1, 4:
        vusim("remove", "s.db", *pick(number))
    conceal = ["suci", "conceal", "--card", "s.db", "--set", "suci.schemes=[{scheme: null}]"]
    shards = [vusim(*conceal, "--shard", f"{n}/2").stdout.split() for n in (1, 2)]
    assert sorted(int(suci[-10:]) for shard in shards for suci in shard) == [2, 3, 5, 6]
    assert [len(shard) for shard in shards] == [2, 2]


def test_a_removed_or_replaced_key_leaves_no_trace(vusim):
    """With enough cards, and growth, for SQLite to move rows from page to page."""
    make(vusim, range(1, 200))
    vusim("set", "s.db", "--all", "files.ADF.USIM/EF.FPLMN=" + "130062" * 30)
    keys = {n: bytes.fromhex(f"aa{n:030x}") for n in range(1, 200)}
    assert all(key in Path("s.db").read_bytes() for key in (keys[1], keys[100]))
    with at_fplmn("s.db", *pick(1)):
        vusim("remove", "s.db", *pick(100))
        assert keys[100] not in Path("s.db").read_bytes() + Path("s.db-wal").read_bytes()
    vusim("set", "s.db", "--all", "auth.k=" + "5a" * 16)
    content = Path("s.db").read_bytes()
    assert [n for n, key in keys.items() if key in content] == []


def test_edits_refuse_a_running_card_and_work_beside_it(vusim):
    make(vusim, [1, 2, 3])
    with at_fplmn("s.db", *pick(3)) as card:
        before = dump()
        for words in ["set", *pick(3), "acc=0004"], ["set", "--all", "acc=0004"], ["remove", *pick(3)]:
            refusal = vusim(words[0], "s.db", *words[1:], status=3).stderr
            assert f"s.db: imsi-{imsi(3)} is in use by process {card.process.pid}\n" in refusal
        assert dump() == before
        card.feed(*[update(f"a1b1{n:02x}") for n in range(100)])
        vusim("set", "s.db", *pick(2), f"imsi={imsi(5)}")
        vusim("remove", "s.db", *pick(1))
        add(vusim, [4])
        assert {card.answer()[0] for _ in range(100)} == {"9000"}
        assert stored("s.db", *pick(4)) == "ffffff"
        assert card.status(update("112233")) == ["9000"]
    assert listed(vusim) == [5, 3, 4] and stored("s.db", *pick(3)) == "112233"


def started(*words, **options):
    return subprocess.Popen([VUSIM, *words], stdout=subprocess.PIPE, text=True, **options)


def test_an_add_that_waits_for_its_input_holds_nobody_up(vusim):
    make(vusim, [1, 2])
    with started("add", "s.db", "--from", "-", stdin=subprocess.PIPE, stderr=subprocess.DEVNULL) as slow:
        slow.stdin.write(HEADER + rows(range(10, 2000)))  # more than a pipe holds
        slow.stdin.flush()
        with at_fplmn("s.db", *pick(1)) as card:
            assert card.status(update("112233")) == ["9000"]
        add(vusim, [3])
        assert slow.communicate()[0] == "s.db: 1990 cards added; it holds 1993\n"
    assert listed(vusim) == [1, 2, 3, *range(10, 2000)]


def test_edits_at_once_take_turns(vusim):
    make(vusim, [1, 2])
    edits = [started("set", "s.db", *pick(1), f"vault.F00{n}=C0DE0{n}") for n in range(6)]
    assert [edit.communicate()[0] for edit in edits] == ["s.db: 1 card changed; it holds 2\n"] * 6
    content = export(vusim, *pick(1)).upper()
    assert all(f"C0DE0{n}" in content for n in range(6))


def test_a_listing_is_of_one_moment(vusim):
    make(vusim, range(1, 3000))  # its lines are more than a pipe holds
    with started("list", "s.db") as listing:
        first = listing.stdout.readline()
        vusim("set", "s.db", "--all", "iccid=8988211000000000014")
        vusim("remove", "s.db", *pick(2999))
        lines = [first, *listing.stdout]
    assert listing.returncode == 0 and len(lines) == 2999
    assert not any("8988211000000000014" in line for line in lines)


def test_two_cards_that_a_terminal_gave_one_imsi_can_be_told_apart(vusim):
    make(vusim, [1, 2])
    with RunningCard("s.db", *pick(2)) as card:
        writing = SELECT_USIM, verify(0x0A, "88888888"), "00A4000C026F07", "00D600080110"
        assert card.status(*writing) == ["9000"] * 4
    assert "several cards have the IMSI" in vusim("remove", "s.db", *pick(1), status=2).stderr
    assert "only the first" in vusim("set", "s.db", *pick(1), f"imsi={imsi(3)}").stderr
    assert listed(vusim) == [3, 1]


def test_a_store_of_format_1_is_edited_and_migrates_at_its_first_removal(vusim):
    with contextlib.closing(sqlite3.connect("s.db")) as old:
        old.executescript((ROOT / "tests/fixtures/store-format-1.sql").read_text())
    before = export(vusim, *pick(2))
    add(vusim, [3])
    vusim("set", "s.db", *pick(1), "acc=0004")
    assert query("PRAGMA user_version") == [(1,)]
    vusim("remove", "s.db", *pick(1))
    assert query("PRAGMA user_version") == [(2,)]
    assert listed(vusim) == [2, 3] and export(vusim, *pick(2)) == before
    vusim("new", "copy.db", "--from", "s.db")
    assert query("PRAGMA user_version", "copy.db") == [(1,)]


def test_a_store_of_format_2_opens_for_ever(vusim):
    with contextlib.closing(sqlite3.connect("s.db")) as old:
        old.executescript((ROOT / "tests/fixtures/store-format-2.sql").read_text())
    assert listed(vusim) == [2] and stored("s.db") == "112233"


def test_force_keeps_a_store_whose_cards_it_drops(vusim):
    make(vusim, [1, 2, 3])
    crash_after_update("s.db")
    result = vusim("new", "s.db", "--force", "--from", "s.db", *pick(2))
    assert "2 cards of the 3 that it held are dropped" in result.stderr
    assert "kept as s.db.old" in result.stderr and result.stdout == "s.db: 1 card\n"
    assert sorted(os.listdir()) == ["s.db", "s.db.old"]
    assert os.stat("s.db.old").st_mode & 0o777 == 0o600 and os.stat("s.db.old").st_nlink == 1
    assert listed(vusim) == [2] and listed(vusim, "s.db.old") == [1, 2, 3]
    assert stored("s.db.old", *pick(1)) == "112233"


def test_force_keeps_nothing_when_no_card_is_dropped(vusim):
    make(vusim, [1, 2, 3])
    vusim("remove", "s.db", *pick(3))
    assert "dropped" not in make(vusim, [4, 2, 1]).stderr
    vusim("set", "s.db", *pick(4), "nai=a@example.org")
    assert vusim("new", "s.db", "--force", "--from", "s.db", "--set", "acc=0004").stderr == ""
    assert os.listdir() == ["s.db"]
    assert "1 card of the 3 that it held is dropped" in make(vusim, [1, 2, 5]).stderr


def test_an_earlier_old_store_is_never_lost(vusim):
    make(vusim, [1])
    make(vusim, [2])
    with at_fplmn("s.db.old") as card:
        assert "s.db.old is in use" in vusim("new", "s.db", "--force", status=3).stderr
        assert card.status(update("112233")) == ["9000"]
    assert "the earlier s.db.old is now s.db.old.1" in make(vusim, [3]).stderr
    vusim("new", "s.db", "--force", "--from", "s.db.old")
    names = ["s.db", "s.db.old", "s.db.old.1", "s.db.old.2"]
    assert sorted(os.listdir()) == names
    assert [listed(vusim, name) for name in names] == [[2], [3], [1], [2]]
    assert stored("s.db.old.1") == "112233"


@pytest.mark.parametrize("spoiler", ["PRAGMA user_version = 99", "DROP INDEX cards_by_imsi"])
def test_force_keeps_a_store_that_it_cannot_read(vusim, spoiler):
    make(vusim, [1])
    query(spoiler)
    shutil.copy("s.db", "before")
    assert "cannot be read as a card store; it is kept as s.db.old" in make(vusim, [1]).stderr
    assert Path("s.db.old").read_bytes() == Path("before").read_bytes()
