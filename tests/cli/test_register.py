"""`register` against the AMF of tests/peer."""

import json
import random
import socket
import subprocess
from pathlib import Path

import pytest
from conftest import VUSIM
from peer import keys
from peer.amf import PRIVATE_A, Amf
from peer.keys import Keys
from peer.registration import K, NAME, PUBLIC_A, SET_1, Core
from test_explain import OTHER, OTHER_KEY, ids, key_list, said

IMSI = "001010123456789"
NULL = ["--set", "suci.schemes=[{scheme: null}]"]
PROFILE_A = ["--set", f"suci.schemes=[{{scheme: A, key_id: 30, public_key: {PUBLIC_A.hex()}}}]"]
MESSAGES = 6  # from the AMF, for one terminal: NG setup, challenge, security mode, two accepts, release


def run(vusim, amf, *options, status=None, prefix=()):
    Path("n2").unlink(missing_ok=True)
    thread = amf.start("n2")
    result = vusim(*prefix, "register", "--amf", "unix:n2", *options, status=status)
    thread.join(10)
    return result


def register(vusim, amf, *options, status=0, prefix=()):
    result = run(vusim, amf, "--json", *options, status=status, prefix=prefix)
    if amf.failure:
        raise amf.failure
    return json.loads(result.stdout)


@pytest.mark.parametrize("scheme", [NULL, PROFILE_A], ids=["null", "A"])
@pytest.mark.parametrize("core", [{}, {"selected": 2}, {"eap": True}], ids=str)
def test_a_card_registers_and_deregisters(vusim, scheme, core):
    amf = Amf({IMSI: SET_1}, Core(**core))
    (attempt,) = register(vusim, amf, *scheme)["attempts"]
    assert (attempt["supi"], attempt["outcome"], attempt["findings"]) == (f"imsi-{IMSI}", "accepted", [])
    assert amf.completed == [IMSI]


@pytest.mark.parametrize("eap", [False, True])
def test_a_store_keeps_the_sqn_and_so_resynchronises(vusim, eap):
    vusim("new", "card.db", *NULL)
    for expected in ([], ["sqn-resynchronised"]):
        (attempt,) = register(vusim, Amf({IMSI: SET_1}, Core(eap=eap)), "--card", "card.db")["attempts"]
        assert ids(attempt) == expected
    (attempt,) = register(vusim, Amf({IMSI: SET_1}, Core(eap=eap, resynchronises=False)), "--card", "card.db", status=1)["attempts"]
    assert ids(attempt, "mistake") == ["sqn-stuck"]


@pytest.mark.parametrize("held, core, cause", [
    (Keys(K, keys.opc_of(K, SET_1.opc)), {}, "op-opc-confused"),
    (OTHER, {}, "keys-differ"),
    (Keys(K, None), {}, "algorithm-differs"),
    (SET_1, {"amf": bytes(2)}, "separation-bit-clear"),
    (SET_1, {"seaf_name": NAME.replace(b"mnc001", b"mnc01")}, "security-mode-rejected"),
])
def test_a_mistake_in_the_core_is_named(vusim, held, core, cause):
    amf = Amf({IMSI: held}, Core(**core))
    (attempt,) = register(vusim, amf, *NULL, status=1)["attempts"]
    assert cause in ids(attempt, "mistake") and amf.completed == []


def test_a_reject_before_the_challenge_has_a_cause_only_with_the_cores_files(vusim):
    cards = key_list("core.csv", {"001010000000002": OTHER})
    for options, causes in (([], []), (["--core", cards], ["subscriber-unknown"]),
                            (["--key", f"30={OTHER_KEY}"], ["home-key-wrong"]), (["--key", f"30={PRIVATE_A.hex()}"], [])):
        (attempt,) = register(vusim, Amf({}), *PROFILE_A, *options, status=1)["attempts"]
        assert (attempt["cause"], ids(attempt, "mistake")) == (7, causes)


def test_every_card_of_a_list_registers_and_shards_share_them(vusim):
    dice = random.Random(2)
    held = {f"00101{n:010}": Keys(dice.randbytes(16), dice.randbytes(16)) for n in range(40)}
    cards = key_list("cards.csv", held)
    del held["001010000000007"]
    amf = Amf(held)
    report = register(vusim, amf, "--card", cards, "--parallel", 8, *NULL, status=1)
    assert sorted(amf.completed) == sorted(held) and amf.most_at_once <= 8
    assert [a["supi"] for a in report["attempts"] if a["outcome"] != "accepted"] == ["imsi-001010000000007"]
    latency = report["summary"]["latency_ms"]
    assert 0 < latency["median"] <= latency["p95"] <= latency["max"] <= 1000 * report["summary"]["seconds"]
    shards = [Amf(held), Amf(held)]
    for number, shard in enumerate(shards, 1):
        run(vusim, shard, "--card", cards, "--shard", f"{number}/2", *NULL)
    assert sorted(shards[0].completed + shards[1].completed) == sorted(held) and all(s.completed for s in shards)


def test_a_card_in_a_reader_registers(vusim):
    amf = Amf({IMSI: SET_1})
    (attempt,) = register(vusim, amf, "--reader", "0", prefix=["exec", *PROFILE_A, "--", VUSIM])["attempts"]
    assert (attempt["outcome"], attempt["findings"], amf.completed) == ("accepted", [], [IMSI])


def test_tshark_reads_what_the_gnb_sends(vusim):
    register(vusim, Amf({IMSI: SET_1}, Core(selected=2)), *PROFILE_A, "--slice", "1:abcdef", "--tac", 70000, "--pcap", "run.pcapng")

    def fields(shown, field):
        command = ["tshark", "-r", "run.pcapng", "-o", "nas-5gs.null_decipher:TRUE", "-T", "fields", "-Y", shown, "-e", field]
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()

    assert fields("_ws.malformed", "frame.number") == []
    assert fields("ngap", "ngap.procedureCode") == "21 21 15 4 46 4 46 4 46 46 4 41 41".split()
    assert set(fields("ngap.tAC", "ngap.tAC")) == {"70000"} and fields("ngap.sD", "ngap.sD") == ["abcdef"]
    assert vusim("explain", "run.pcapng", "--card", "default", "--key", f"30={PRIVATE_A.hex()}").stdout.startswith(f"imsi-{IMSI}: accepted")


def test_a_refused_gnb_is_told_what_to_give(vusim):
    assert "--plmn, --tac and --slice" in run(vusim, Amf({}, refuses_gnb=True), status=1).stderr


def test_an_accept_with_a_wrong_mac_is_no_registration(vusim):
    amf = Amf({IMSI: SET_1}, tamper=lambda n, message: [message[:-1] + bytes([message[-1] ^ (n == 3)])])
    (attempt,) = register(vusim, amf, *NULL, "--timeout", 1, status=1)["attempts"]
    assert attempt["outcome"] == "incomplete" and "nas-mac-wrong" in ids(attempt)


@pytest.mark.parametrize("at", range(4))
def test_a_core_that_stalls_or_vanishes(vusim, at):
    silent = run(vusim, Amf({IMSI: SET_1}, tamper=lambda n, m: [m] * (n < at)), *NULL, "--timeout", 1, status=1 if at else 3)
    assert "sends nothing more" in silent.stdout if at else "does not answer" in silent.stderr
    gone = run(vusim, Amf({IMSI: SET_1}, tamper=lambda n, m: [m] if n < at else None), *NULL, status=3)
    assert "the peer" in gone.stderr and "accepted" not in gone.stdout


def test_rubbish_between_the_messages_is_passed_over(vusim):
    amf = Amf({IMSI: SET_1}, tamper=lambda n, message: [b"\xff" * (1 + 900 * n), message[:-3], message])
    assert "not well-formed NGAP" in run(vusim, amf, *NULL, status=0).stderr and amf.completed == [IMSI]


@pytest.mark.parametrize("at", range(MESSAGES))
def test_spoilt_copies_of_a_message_end_in_a_verdict(vusim, at):
    def tamper(number, message):
        spoilt = [message[:n] + bytes([message[n] ^ bit]) + message[n + 1:] for n in range(len(message)) for bit in (1, 0x80)]
        return spoilt * (number == at) + [message]

    result = run(vusim, Amf({IMSI: SET_1}, tamper=tamper), *NULL, "--timeout", 1)
    assert result.returncode in (0, 1, 3) and (result.stdout or result.stderr) and "Sanitizer" not in result.stderr


@pytest.mark.parametrize("options, status, words", [
    ([], 2, "--amf"),
    (["--amf", "unix:absent"], 3, "unix:absent: cannot reach the AMF"),
    (["--amf", "127.0.0.1:70000"], 2, "the port"),
    (["--amf", "unix:n2", "--slice", "1:12"], 2, "--slice"),
    (["--amf", "unix:n2", "--plmn", "00101x"], 2, "--plmn"),
    (["--amf", "unix:n2", "--reader", "0", "--card", "default"], 2, "--reader"),
])
def test_bad_usage(vusim, options, status, words):
    assert words in vusim("register", *options, status=status).stderr


def test_a_kernel_without_sctp_is_named(vusim):
    try:
        socket.socket(socket.AF_INET, socket.SOCK_STREAM, 132).close()
    except OSError:
        assert "no SCTP" in vusim("register", "--amf", "127.0.0.1", status=3).stderr
    else:
        pytest.skip("this kernel has SCTP")
