"""`explain` on captures of the terminal and core in tests/peer."""

import gzip
import itertools
import json
import re
from pathlib import Path

import pytest
from conftest import ROOT
from peer import keys, wire
from peer.keys import Keys
from peer.registration import K, NAME, OP, SET_1, Core, Registration, Terminal, example, lv, request_with

KEY_A = "c53c22208b61860b06c62e5406a7b330c2b577aa5558981510d128247d38bd1d"  # TS 33.501 C.4.3
OTHER_KEY = "10c9c67e861a5625a1db8f684123896d9b3506199d3df1968e07b6c8448bb147"
OTHER = Keys(bytes(range(16)), bytes(range(16, 32)))
SUPI = "imsi-001010123456789"
CARD = ["--card", "default"]
CARD_WITH_OP = [*CARD, "--set", f"auth.op={OP.hex()}"]
SHORT_NAME = NAME.replace(b"mnc001", b"mnc01")


def explain(vusim, data, *options, status=None):
    Path("n2.pcap").write_bytes(data if isinstance(data, bytes) else wire.capture(data))
    result = vusim("explain", "n2.pcap", "--json", *options, status=status)
    attempts = json.loads(result.stdout)["attempts"]
    assert result.returncode == (not attempts or any(a["outcome"] != "accepted" for a in attempts))
    return attempts


def play(terminal=None, **core):
    return Registration(terminal or Terminal(), Core(**core)).play()


def ids(attempt, severity=None):
    return [f["id"] for f in attempt["findings"] if severity in (None, f["severity"])]


def said(attempt):
    return " ".join(finding["message"] for finding in attempt["findings"])


def key_list(name, subscribers):
    rows = [f"{imsi},{held.k.hex()},{held.opc.hex()}" for imsi, held in subscribers.items()]
    Path(name).write_text("\n".join(["IMSI,Ki,OPc", *rows]) + "\n")
    return name


def test_the_peer_has_the_values_of_ts_35_208_test_set_1():
    rand = bytes.fromhex("23553cbe9637a89d218ae64dae47bf35")
    assert SET_1.autn(rand, 0xFF9BB4D0B607, b"\xb9\xb9").hex() == "55f328b43577b9b94a9ffac354dfafb3"
    assert [value.hex()[:16] for value in SET_1.res_ck_ik(rand)] == ["a54211d5e3ba50bf", "b40ba9a3c58b2a05", "f769bcd751044604"]
    assert SET_1.auts(rand, 0xFF9BB4D0B607, b"\xb9\xb9").hex() == "ba853f3c123c01cfaf9ec4e871e9"
    assert (ROOT / "examples/failed-registration.pcap").read_bytes() == example()


KINDS = [{}, {"eap": True}, {"eps": True}]


@pytest.mark.parametrize("kind", KINDS, ids=str)
@pytest.mark.parametrize("selected", [0x22, 0x02])
def test_a_good_registration_has_no_finding(vusim, kind, selected):
    (attempt,) = explain(vusim, play(Terminal(key_id=30), selected=selected, **kind), *CARD, "--key", KEY_A)
    assert (attempt["supi"], attempt["outcome"], attempt["frames"], attempt["findings"]) == (SUPI, "accepted", [1, 7], [])
    assert [message["mac"] for message in attempt["messages"]] == ["absent"] * 3 + ["right"] * 4


@pytest.mark.parametrize("kind", KINDS, ids=str)
@pytest.mark.parametrize(
    "core, options, cause, words",
    [
        ({"keys": Keys(K, OP)}, CARD_WITH_OP, "op-opc-confused", "took OP for OPc"),
        ({"keys": Keys(K, keys.opc_of(K, SET_1.opc))}, CARD, "op-opc-confused", "took OPc for OP"),
        ({"keys": Keys(K, None)}, CARD, "algorithm-differs", "under the XOR test algorithm"),
        ({"keys": OTHER}, CARD, "keys-differ", "is unknown"),
        ({"amf": bytes(2)}, CARD, "separation-bit-clear", "AMF 0000"),
    ],
)
def test_a_mistake_with_the_keys_is_the_only_cause(vusim, kind, core, options, cause, words):
    (attempt,) = explain(vusim, play(**core, **kind), *options)
    assert (attempt["outcome"], ids(attempt, "mistake")) == ("rejected", [cause])
    assert words in said(attempt)


@pytest.mark.parametrize("core", [{"keys": Keys(K, OP)}, {"keys": Keys(K, None)}, {"keys": OTHER}])
def test_without_keys_no_cause_is_named_and_none_is_assumed(vusim, core):
    (attempt,) = explain(vusim, play(**core))
    assert ids(attempt) == ["authentication-failure", "reject-cause", "key-needed"]
    (ciphered,) = explain(vusim, play())
    assert (ciphered["outcome"], ids(ciphered)) == ("incomplete", ["ciphered"])


def test_a_card_whose_k_is_unknown_gives_no_keys(vusim):
    Path("list.csv").write_text("IMSI,ICCID\n001010123456789,8988211000000000011\n")
    (attempt,) = explain(vusim, play(keys=OTHER), "--card", "list.csv")
    assert ids(attempt, "mistake") == []


def test_a_mistake_with_a_strangers_keys_says_whose_they_are(vusim):
    (attempt,) = explain(vusim, play(Terminal("001010000000007"), keys=Keys(K, OP)), *CARD_WITH_OP)
    assert f"under the keys of --card for {SUPI} only if" in said(attempt)


def test_another_subscribers_keys_are_named(vusim):
    cards = key_list("cards.csv", {SUPI[5:]: SET_1, "001010000000002": OTHER})
    (attempt,) = explain(vusim, play(keys=OTHER), "--card", cards)
    assert ids(attempt, "mistake") == ["keys-differ"] and "imsi-001010000000002" in said(attempt)


@pytest.mark.parametrize(
    "held, words",
    [(OTHER, "another K"), (Keys(K, OTHER.opc), "the same K but another OP"), (Keys(K, OP), "holds as OP")],
)
def test_with_both_sides_it_says_which_holds_what(vusim, held, words):
    packets = play(keys=held)
    (attempt,) = explain(vusim, packets, *CARD_WITH_OP, "--core", key_list("core.csv", {SUPI[5:]: held}))
    assert len(ids(attempt, "mistake")) == 1 and words in said(attempt)
    assert held.k.hex() not in json.dumps(attempt) and held.opc.hex() not in json.dumps(attempt)
    (attempt,) = explain(vusim, packets, "--core", "core.csv")
    assert ids(attempt, "mistake") == [] and "key-needed" in ids(attempt)


def test_a_subscriber_that_the_core_lacks(vusim):
    (attempt,) = explain(vusim, play(keys=None), "--core", key_list("core.csv", {"001010000000002": OTHER}))
    assert (ids(attempt, "mistake"), attempt["cause"]) == (["subscriber-unknown"], 7)
    (attempt,) = explain(vusim, play(keys=None), *CARD)
    assert ids(attempt) == ["reject-cause"] and "5GS services not allowed" in said(attempt)


@pytest.mark.parametrize(
    "key, found, supi",
    [(OTHER_KEY, "home-key-wrong", None), (f"1={KEY_A}", "home-key-wrong", SUPI), (f"1={OTHER_KEY}", "key-needed", None)],
)
def test_the_home_network_key(vusim, key, found, supi):
    (attempt,) = explain(vusim, play(Terminal(key_id=30), keys=None), "--key", key)
    assert (set(ids(attempt)), attempt["supi"]) == ({found, "reject-cause"}, supi)
    assert attempt["suci"].startswith("suci-0-001-01-0-1-30-")


def test_wrong_keys_are_no_cause_where_the_registration_went_on(vusim):
    (attempt,) = explain(vusim, play(Terminal(key_id=30), selected=2), "--key", OTHER_KEY)
    assert (attempt["outcome"], ids(attempt)) == ("accepted", ["given-keys-differ"])
    (attempt,) = explain(vusim, play(Terminal(keys=OTHER), keys=OTHER, selected=2), *CARD)
    assert (attempt["outcome"], ids(attempt)) == ("accepted", ["given-keys-differ"])


def test_the_nas_mac_tells_whose_suci_it_is(vusim):
    cards = key_list("cards.csv", {"001010000000001": SET_1, SUPI[5:]: SET_1})
    (attempt,) = explain(vusim, play(Terminal(key_id=30)), "--card", cards)
    assert (attempt["supi"], attempt["outcome"]) == (SUPI, "accepted")
    (attempt,) = explain(vusim, play(Terminal("001010000000009", key_id=30)), "--card", cards)
    assert (attempt["supi"], attempt["outcome"]) == (None, "incomplete")


@pytest.mark.parametrize(
    "terminal, core, causes, words",
    [
        ({"name": SHORT_NAME}, {}, ["network-name-wrong"], "terminal computed RES* for the serving network name 5G:mnc01."),
        ({}, {"name": SHORT_NAME, "eap": True}, ["network-name-wrong"], "core names the serving network 5G:mnc01."),
        ({}, {"seaf_name": SHORT_NAME}, ["network-name-wrong", "security-mode-rejected"], "core derived its keys"),
        ({}, {"name": SHORT_NAME}, [], "RES* is right"),
        ({"name": b"nonsense"}, {}, ["response-wrong"], "No usual mistake"),
        ({}, {"seaf_name": b"nonsense"}, ["security-mode-rejected"], "MAC is wrong"),
        ({}, {"replayed": b"\x80\x80"}, ["security-mode-rejected"], "replays other security capabilities"),
        ({"spoils_complete": True}, {}, ["nas-mac-wrong"], "frame 5"),
        ({"sqn": 6976}, {"resynchronises": False}, ["sqn-stuck"], "decimal 7008"),
        ({"sqn": 6976, "auts_amf": b"\x80\0"}, {}, ["auts-wrong"], "frame 3"),
    ],
)
def test_the_other_mistakes(vusim, terminal, core, causes, words):
    (attempt,) = explain(vusim, play(Terminal(**terminal), **core), *CARD, status=1)
    assert ids(attempt, "mistake") == causes and words in said(attempt)


@pytest.mark.parametrize("kind", KINDS, ids=str)
def test_a_resynchronisation_is_a_note(vusim, kind):
    (attempt,) = explain(vusim, play(Terminal(sqn=6976), **kind), *CARD, status=0)
    assert ids(attempt) == ["sqn-resynchronised"] and "000000001b40" in said(attempt)


def test_snow_3g_is_named_and_not_guessed_at(vusim):
    (attempt,) = explain(vusim, play(selected=0x11), *CARD)
    assert (attempt["outcome"], ids(attempt)) == ("incomplete", ["ciphered"]) and "SNOW 3G" in said(attempt)


def test_terminals_are_followed_at_once_and_by_their_gutis(vusim):
    terminals = [Terminal(f"00101000000000{n}") for n in range(6)]
    first = [Registration(t, Core(), 1 + n, station=1 + n % 2).play() for n, t in enumerate(terminals)]
    later = [Registration(t, Core(), 20 + n, station=3).update() for n, t in enumerate(terminals)]
    packets = [p for runs in (first, later) for turn in itertools.zip_longest(*runs) for p in turn if p]
    attempts = explain(vusim, packets, "--card", key_list("cards.csv", {t.imsi: SET_1 for t in terminals}), status=0)
    assert [attempt["supi"] for attempt in attempts] == [f"imsi-{t.imsi}" for t in terminals] * 2
    assert [attempt["suci"] for attempt in attempts[6:]] == [None] * 6


def as_frames(style):
    sctp, frames = wire.Sctp(ipv6="ipv6" in style), []
    for packet in play():
        if "chunks" in style:
            chunks = [sctp.chunk(packet, packet.data[:9], 2), sctp.chunk(packet, packet.data[9:], 1)]
        else:
            chunks = [sctp.chunk(packet)]
        for part in [b"".join(chunks)] if "bundled" in style else chunks:
            frames += sctp.frames(packet, part, 24 if "fragments" in style else 65000) * (1 + ("twice" in style))
        frames.append(bytes(12) + b"\x08\x06" + bytes(28))
    return frames


@pytest.mark.parametrize("style", ["ipv6", "fragments", "ipv6 fragments", "chunks", "bundled chunks", "twice", "bare", "gzip"])
def test_however_it_was_carried(vusim, style):
    data = wire.pcap([packet.data for packet in play()], 152) if style == "bare" else wire.pcap(as_frames(style))
    (attempt,) = explain(vusim, gzip.compress(data) if style == "gzip" else data, *CARD, status=0)
    assert len(attempt["messages"]) == 7 and not attempt["findings"]


def test_a_capture_that_is_cut_at_either_end(vusim):
    (attempt,) = explain(vusim, play(selected=2)[3:])
    assert (attempt["outcome"], attempt["supi"], ids(attempt)) == ("accepted", None, ["start-missing"])
    (attempt,) = explain(vusim, wire.capture(play()[:3])[:-5], *CARD)
    assert (attempt["outcome"], attempt["frames"], ids(attempt)) == ("incomplete", [1, 2], ["unfinished"])
    assert "the packets up to there were read" in vusim("explain", "n2.pcap", status=1).stderr


def test_thousands_are_summed_up_by_cause(vusim):
    runs = [Registration(Terminal(), Core(amf=bytes(2) if n % 4 else b"\x80\0", selected=2), n + 1).play() for n in range(2000)]
    Path("n2.pcap").write_bytes(wire.capture(itertools.chain(*runs)))
    lines = vusim("explain", "n2.pcap", "--html", "page.html", status=1).stdout.splitlines()
    assert lines[0] == "2000 attempts: 500 accepted, 1500 rejected" and len(lines) < 150
    assert lines[1].split()[0] == "1500" and "separation-bit-clear" in lines[1]
    assert "500 more attempts" in Path("page.html").read_text()


def test_text_from_a_capture_stays_text(vusim):
    connection = wire.Connection(1, wire.plmn("001", "01"))
    connection.send(False, request_with(b"\x11type1.rid0.schid0.userid&amp'\xc2\x9b@example.org"))
    Path("<i>.pcap").write_bytes(wire.capture(connection.packets + Registration(Terminal(), Core(name=b"<script>\x1b[2J", eap=True), 2).play()))
    text = vusim("explain", "<i>.pcap", "<i>.pcap", "--html", "page.html", status=1).stdout
    page = Path("page.html").read_text()
    assert "<script>\\x1b" in text.lower() and "\x1b" not in text + page and "\x9b" not in text + page
    assert "&#60;script" in page and "<script" not in page and "<i>" not in page and "&amp'" not in page


def test_a_malformed_message_is_said(vusim):
    connection = wire.Connection(1, wire.plmn("001", "01"))
    connection.send(False, b"\x7e\0\x41\x79" + lv(b"\1\2\3", 2))
    connection.send(True, b"\x7e\0\x44")
    (attempt,) = explain(vusim, connection.packets)
    assert {"suci-malformed", "message-malformed"} <= set(ids(attempt))


def test_bad_input_is_refused(vusim):
    Path("notes.txt").write_text("nothing to see\n")
    Path("n2.pcap").write_bytes(wire.capture([]))
    assert "notes.txt: this is no capture" in vusim("explain", "notes.txt", status=2).stderr
    assert "absent.pcap" in vusim("explain", "n2.pcap", "absent.pcap", status=2).stderr
    assert "none is assumed" in vusim("explain", "n2.pcap", "--set", "imsi=001010000000001", status=2).stderr
    assert "has NGAP or S1AP" in vusim("explain", "n2.pcap", status=1).stderr
    assert "not a report" in vusim("explain", "n2.pcap", "--html", "notes.txt", status=2).stderr


def test_the_manual_lists_every_finding():
    rows = re.findall(r'= {"([\w-]+)", SEVERITY_(\w+)', (ROOT / "sim/diagnose/registration/findings.c").read_text())
    listed = re.findall(r"^\| `([\w-]+)` \| (mistake|warning|note) \|", (ROOT / "docs/explain.md").read_text(), re.M)
    assert len(rows) > 20 and listed == [(name, severity.lower()) for name, severity in rows]
