"""A card in a reader: shared with other programs, short of tries, or speaking T=1.

VUSIM_SHARED_RUNS=200 gives the long form of the two races.
"""

import json
import os
import pty
import select
from pathlib import Path

import pytest
from pcsc_support import PATIENCE, PYTHON, host, kit, read_line  # noqa: F401

RUNS = int(os.environ.get("VUSIM_SHARED_RUNS", 4))
ON_READER = ("vusim", "run", "--reader", "0", "--json")
USIM, ISIM = "00a4040c07a0000000871002", "00a4040c07a0000000871004"
SELECT_IMSI = "00a4080c047fff6f07"
IMSI = "080910101032547698"  # 001010123456789 (TS 31.102 4.2.2)
PRIVATE_B = "f1ab1074477ebcc7f554ea1c5fc368b1616730155e0041ac447d6301975fecda"  # TS 33.501 C.4.4
ADM = "verify adm1 88888888\n"


@pytest.fixture
def other(host):
    """Another program, connected to the default card."""
    host.pcscd()
    host.serve()
    client = host.client()
    client("connect", 0)
    return client


def run(host, script, *options, status=0):
    result = host.run(*ON_READER, *options, "-", text=script, status=status)
    return [json.loads(line) for line in result.stdout.splitlines()], result.stderr


def test_a_check_is_not_disturbed_by_a_program_that_selects_other_files(host, other):
    check = ("vusim", "check", "--reader", "0", "--json")
    alone = host.run(*check).stdout
    assert json.loads(alone)["suci"][0]["first_card"] == "imsi-001010123456789"
    other("meddle", 0, [USIM, SELECT_IMSI, "00a4000c023f00"])
    assert {host.run(*check).stdout for _ in range(RUNS)} == {alone}
    assert other("stop_meddling") > 0


def test_scripted_writes_land_in_their_file(host, other):
    other("meddle", 0, [USIM, SELECT_IMSI])
    for number in range(RUNS):
        name = f"00{number:06x}"
        # The transaction outlasts a reset of our own.
        script = "reset\n" * (number % 2) + f"select EF.SPN\n{ADM}00D6000004{name} => 9000\n"
        answers, _ = run(host, script + "read EF.SPN\nread EF.IMSI\n")
        assert (answers[-2]["data"][:8].lower(), answers[-1]["data"]) == (name, IMSI)
    assert other("stop_meddling") > 0


class Prompt:
    def __init__(self, host):
        self.keyboard, terminal = pty.openpty()
        self.process = host.start(*ON_READER, stdin=terminal, env={"TERM": "dumb"})
        os.close(terminal)

    def __call__(self, line):
        os.write(self.keyboard, line.encode() + b"\n")
        return json.loads(read_line(self.process.stdout))

    def leave(self):
        os.write(self.keyboard, b"exit\n")
        assert select.select([self.process.stdout], [], [], PATIENCE)[0]
        assert self.process.wait(PATIENCE) == 0
        os.close(self.keyboard)
        return self.process.stderr.read().decode()


def test_the_prompt_shares_the_card_between_lines_and_finds_its_file_again(host, other):
    prompt = Prompt(host)
    assert prompt("select EF.SPN")["sw"] == prompt(ADM.strip())["sw"] == "9000"
    assert other("transmit", 0, SELECT_IMSI) == "9000"
    assert prompt("00D6000004004c6162")["sw"] == "9000"
    assert other("transmit", 0, ISIM) == "9000"
    assert prompt("read EF.SPN")["data"].startswith("004C6162")
    assert prompt("read EF.IMSI")["data"] == IMSI

    other("reset", 0)
    assert prompt("00B0000009")["data"] == IMSI
    assert prompt("00D600000100")["sw"] == "6982"
    assert prompt.leave().count("another program has reset the card") == 1


def test_a_refused_key_or_selection_stops_a_script(host, other):
    write = "00D6000004004c6162\n"
    answers, errors = run(host, f"select ADF.USIM\nverify adm1 11111111\n{write}", status=1)
    assert [a["sw"][:3] for a in answers] == ["900", "63C"]
    assert ":2: VERIFY" in errors and "--keep-going" in errors
    for selection in ("select 6F99", "00A4000C026F99", "read 6F99", "update 6F99 00"):
        assert len(run(host, f"{ADM}select EF.IMSI\n{selection}\n{write}", status=1)[0]) == 3
    assert len(run(host, "select 6F99 => 6A82\nverify pin2\n00B0000100\nreset\n")[0]) == 4
    answers, errors = run(host, "select 6F99\nread EF.IMSI\n", "--keep-going")
    assert answers[1]["data"] == IMSI and "6A82" in errors


def test_the_last_try_needs_its_option(host, other):
    wrong = "0020000a083131313131313131"
    while other("transmit", 0, wrong) != "63c1":
        pass
    for script in (wrong + "\n", "verify adm1 11111111 => XXXX\n"):
        answers, errors = run(host, script, "--keep-going", status=2)
        assert answers == [] and ":1: ADM1 has one try left" in errors and "--last-try" in errors
    assert other("transmit", 0, "0020000a00") == "63c1"
    assert run(host, ADM, "--last-try")[0][0]["sw"] == "9000"


def test_a_card_that_speaks_t1(host, kit):
    card = kit.write("t1_card.py", Path(__file__).with_name("t1_card.py").read_text())
    host.run("mkdir", "/run/vusim")
    assert read_line(host.start(PYTHON, card, "--set", "pins.pin1_enabled=true").stdout) == "ready"
    host.pcscd()
    client = host.client()
    assert client("ask", 0, "00a40004023f00") == "9000"  # no Le, so no FCP

    report = json.loads(host.run("vusim", "check", "--reader", "0", "--json", "--pin", "1234").stdout)
    assert (report["suci"][0]["first_card"], report["mistakes"]) == ("imsi-001010123456789", 0)
    host.run("vusim", "conform", "--reader", "0", "--pin", "1234", "--key", PRIVATE_B)
    script = f"select EF.IMSI\nread EF.IMSI\nverify pin2\n{ADM}update EF.SPN 0041\nls DF.5GS\n"
    selected, read, counter, _, updated, listed = run(host, script, "--strict")[0]
    assert selected["data"].startswith("62") and read["data"] == IMSI
    assert (counter["sw"], updated["sw"]) == ("63C3", "9000")
    assert listed["files"] and all("unknown" not in file["description"] for file in listed["files"])
