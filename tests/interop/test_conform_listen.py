"""conform --listen: with the reference terminal, and with the gNB of tests/peer."""

import json
import os
import signal
import socket
import subprocess
import sys
import time
from pathlib import Path

import pytest
from conftest import ROOT, VUSIM

LISTEN = ["--listen", "unix:n2"]
PEER = ["env", f"PYTHONPATH={ROOT / 'tests'}", sys.executable, "-B", "-m", "peer.gnb"]
NSWO = "type0.rid17.schid0.userid357935793@5gc-nswo.mnc081.mcc246.3gppnetwork.org"


def has_sctp():
    try:
        socket.socket(socket.AF_INET, socket.SOCK_STREAM, 132).close()
    except OSError:
        return False
    return True


def conform(vusim, case, *words, status=1, **options):
    result = vusim("conform", case, *LISTEN, "--json", *words, status=status, **options)
    (found,) = json.loads(result.stdout)["cases"]
    return found | {"said": " ".join(found["problems"]), "stderr": result.stderr,
                    "verdicts": [criterion["verdict"] for criterion in found["criteria"]]}


def shown(capture, display_filter, *fields):
    command = ["tshark", "-r", capture, "-o", "nas-5gs.null_decipher:TRUE", "-Y", display_filter, "-T", "fields"]
    columns = [word for field in fields or ["frame.number"] for word in ("-e", field)]
    return subprocess.run(command + columns, capture_output=True, text=True, check=True).stdout.splitlines()


@pytest.mark.parametrize("address, ciphering", [("unix:n2", "nea2"), ("unix:n2", "nea0"), (":38499", "nea2")])
def test_the_reference_terminal_passes_as_in_process(vusim, address, ciphering):
    if address[0] == ":" and not has_sctp():
        assert "no SCTP" in vusim("conform", "--listen", address, "--", "true", status=3).stderr
        return
    options = ["--listen", address, "--ciphering", ciphering, "--pcap", "all.pcapng", "--json"]
    result = vusim("conform", "all", *options, "--", "vusim", "terminal")
    assert json.loads(result.stdout) == json.loads(vusim("conform", "all", "--json").stdout)
    assert result.stderr == "" and not Path("n2").exists()
    if ciphering == "nea0":
        assert shown("all.pcapng", "_ws.malformed or (ngap and _ws.expert and not eap)") == []
        assert {mnc.lstrip("0") for line in shown("all.pcapng", "ngap.procedureCode == 21", "e212.mnc") for mnc in line.split(",") if mnc} <= {"83", "84"}
    for case in ("5.3.9", "5.6.4", "5.7.1", "15.1.1", "15.2.3", "15.2.4"):
        vusim("judge", case, "all.pcapng")


def test_the_reference_terminal_takes_a_change_over_the_air(vusim):
    conform(vusim, "ota-home-key", "--", "vusim", "terminal", status=0)


def test_every_fault_fails_what_it_fails_in_process(vusim):
    sys.path.insert(0, str(ROOT / "tests/cli"))
    from test_conform import BREAKS

    for fault, (case, criterion) in BREAKS.items():
        found = conform(vusim, case, "--timeout", 5, "--", "vusim", "terminal", "--fault", fault)
        assert criterion in [each["id"] for each in found["criteria"] if each["verdict"] == "fail"], fault


def test_register_is_a_terminal_too(vusim):
    conform(vusim, "5.3.3", "--", "vusim", "register", "--amf", "unix:n2", "--reader", "0", status=0)


@pytest.mark.parametrize("case, verdicts", [
    ("5.3.1", "inconclusive pass"), ("5.3.2", "inconclusive fail"),
    ("15.1.1", "inconclusive pass inconclusive inconclusive pass inconclusive inconclusive"),
])
def test_a_terminal_with_no_card_is_judged_on_its_messages(vusim, case, verdicts):
    found = conform(vusim, case, "--pcap", "run.pcapng", "--ciphering", "nea0", "--", *PEER)
    assert found["verdicts"] == verdicts.split() and found["stderr"] == ""
    assert shown("run.pcapng", "_ws.malformed") == []
    assert shown("run.pcapng", "nas_5gs.sm.message_type == 0xc3", "nas_5gs.sm.5gsm_cause") == ["32"]
    assert shown("run.pcapng", "ngap.SecurityKey", "ngap.nRencryptionAlgorithms", "ngap.nRintegrityProtectionAlgorithms", "ngap.sD") == ["c000\tc000\tabcdef"]


@pytest.mark.parametrize("command, cause", [
    (["true"], "true has ended with exit status 0, and sent no REGISTRATION REQUEST"),
    (["sleep", "100"], "sent no REGISTRATION REQUEST within 3 s, and no gNB is connected"),
    ([*PEER, "stalls"], "step c: the terminal sent no AUTHENTICATION RESPONSE within 3 s"),
    ([*PEER, "vanishes"], "has ended with exit status 9"),
    ([*PEER, "lacks-nia2"], "does not offer 128-NIA2"),
    ([*PEER, "spoils-mac"], "discarded a message that has no right MAC"),
    ([*PEER, "floods"], "sent no REGISTRATION REQUEST|at most 5000 NAS messages"),
    ([*PEER, "ignores-sigterm"], "does not show the card"),
], ids=lambda value: value[-1] if isinstance(value, list) else "")
def test_a_bad_peer_gets_a_verdict_and_a_cause(vusim, command, cause):
    found = conform(vusim, "5.3.1", "--timeout", 3, "--", *command)
    assert found["verdict"] == "inconclusive" and any(words in found["said"] for words in cause.split("|"))


def test_a_terminal_that_finds_no_cell_is_not_failed_for_what_it_has_yet_to_read(vusim):
    Path("start.apdu").write_text("read ADF.USIM/EF.IMSI\n")
    found = conform(vusim, "5.3.1", "--", "vusim", "run", "--reader", "0", "start.apdu")
    assert found["verdicts"] == ["inconclusive"] * 2 and "EF.IMSI read" in found["criteria"][0]["observed"]


def test_rubbish_is_counted(vusim):
    assert "malformed or out of place" in conform(vusim, "5.3.1", "--timeout", 3, "--", *PEER, "babbles")["said"]


def test_a_step_that_cannot_be_taken_is_never_a_pass(vusim):
    guest = ["--", "vusim", "register", "--amf", "unix:n2", "--reader", "0"]
    for hook, cause in (([], "the set-up cannot bring up a cell in 244/084/000001"),
                        (["--hook", 'test "$VUSIM_STEP" != cell-change'], "the hook cannot take the step cell-change"),
                        (["--hook", "true"], "the terminal is in the same tracking area as before")):
        found = conform(vusim, "5.3.6", *hook, *guest)
        assert found["verdict"] != "pass" and cause in found["stderr"]
    assert "no WLAN" in conform(vusim, "5.7.1", "--", "true")["said"]


def test_the_hook_takes_the_operators_steps(vusim):
    hook = f'echo $VUSIM_CASE $VUSIM_STEP $VUSIM_CELL >>steps; case $VUSIM_STEP in power-on) {" ".join(PEER)} & echo $! >pid;; ' \
           'power-off) kill $(cat pid);; esac'
    found = conform(vusim, "5.3.1", "--socket-dir", "slots", "--hook", hook)
    assert found["verdicts"] == ["inconclusive", "pass"] and "slot 0: ts31121-5.3.1" in found["stderr"]
    assert Path("steps").read_text().splitlines() == [f"5.3.1 {step} 244/083/000001" for step in ("cell-first", "power-on", "power-off")]
    assert "not finished the step" in conform(vusim, "5.3.1", "--socket-dir", "slots", "--timeout", 1, "--hook", "sleep 100")["said"]


def test_an_eap_identity_can_be_given(vusim):
    by_hook = conform(vusim, "5.7.1", "--socket-dir", "slots", "--hook", f"echo {NSWO}")
    by_hand = conform(vusim, "5.7.1", "--socket-dir", "slots", input=f"{NSWO}\n\n")
    assert by_hook["verdicts"] == by_hand["verdicts"] == ["inconclusive", "fail"]
    assert "switch the terminal on" in by_hand["stderr"] and "switch the terminal off" in by_hand["stderr"]
    assert "the operator cannot" in conform(vusim, "5.7.1", "--socket-dir", "slots", input="skip\n")["said"]

    Path("nswo.apdu").write_text("select ADF.USIM\n80 78 00 02 00\n")
    lines = vusim("run", "nswo.apdu", "--card", "ts31121-5.7.1", "--pcap", "card.pcapng", "--json").stdout
    nai = next(bytes.fromhex(word[word.index("74797065"):]).decode() for word in lines.split('"') if "74797065" in word)
    vusim("judge", "5.7.1", "card.pcapng", "--eap-identity", nai)
    assert "no GET IDENTITY in the capture gave it" in vusim("judge", "5.7.1", "card.pcapng", "--eap-identity", NSWO, status=1).stdout


def test_t3520_is_not_passed_without_its_time(vusim):
    vusim("conform", "15.2.3", "--pcap", "run.pcapng")
    subprocess.run(["editcap", "-S", "-0.001", "run.pcapng", "quick.pcapng"], check=True)
    assert "before T3520 would have expired" in vusim("judge", "15.2.3", "quick.pcapng", status=1).stdout


def test_an_interrupt_leaves_nothing_behind(vusim):
    process = subprocess.Popen([VUSIM, "conform", *LISTEN, "--", "sh", "-c", "sleep 100 & echo $! >pid.new; mv pid.new pid; wait"],
                               stderr=subprocess.PIPE)
    while process.poll() is None and not Path("pid").exists():
        time.sleep(0.01)
    process.send_signal(signal.SIGTERM)
    assert b"stopped by a signal" in process.communicate(timeout=60)[1] and not Path("n2").exists()
    with pytest.raises(ProcessLookupError):
        os.kill(int(Path("pid").read_text()), 0)


@pytest.mark.parametrize("words, status, message", [
    (["--hook", "true"], 2, "only with --listen"),
    ([*LISTEN, "--fault", "caches-imsi"], 2, "vusim terminal --fault"),
    ([*LISTEN, "--pcsc"], 2, "--pcsc"),
    ([*LISTEN, "--", "no-such-program"], 3, "command not found"),
    (["--listen", "unix:kept", "--", "true"], 3, "cannot listen"),
])
def test_bad_usage(vusim, words, status, message):
    Path("kept").write_text("x")
    assert message in vusim("conform", "5.3.1", *words, status=status).stderr
    assert Path("kept").read_text() == "x"
