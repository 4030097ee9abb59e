"""vusim modem, as a program on its port sees it."""

import os
import re
import select
import signal
import socket
import stat
import subprocess
from pathlib import Path

import pytest
from conftest import BUILD, ROOT, VUSIM
from running_card import challenge

PATIENCE = 120  # seconds, and only against a hang
FINAL = re.compile(rb"\r\n(OK|ERROR|NO CARRIER|\+CME ERROR: [^\r]*)\r\n$")
IMSI = "080910101032547698"  # 001010123456789 (TS 31.102 4.2.2)
LOCKED = ("--set", "pins.pin1_enabled=true")


class Port:
    def __init__(self, fd):
        self.fd = fd

    def raw(self, data, end=FINAL):
        os.write(self.fd, data)
        answer = b""
        while not end.search(answer):
            assert select.select([self.fd], [], [], PATIENCE)[0], answer
            more = os.read(self.fd, 65536)
            assert more, answer
            answer += more
        return answer

    def __call__(self, line):
        """The lines of the answer, set apart by |."""
        return "|".join(filter(None, self.raw(line.encode("latin-1") + b"\r").decode().split("\r\n")))


class Modems:
    def __init__(self):
        self.processes, self.sockets = [], []

    def start(self, *options):
        process = subprocess.Popen([VUSIM, "modem", *options], stdin=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)
        self.processes.append(process)
        while not (line := process.stderr.readline()).startswith(f"vusim: {options[1]}"):
            assert line, "it did not start"
        return process

    def connect(self):
        self.sockets.append(socket.socket(socket.AF_UNIX))
        self.sockets[-1].connect("at")
        return Port(self.sockets[-1].fileno())

    def __call__(self, *options):
        self.start("--socket", "at", *options)
        port = self.connect()
        port.raw(b"ATE0+CMEE=1\r")
        return port

    def stop(self):
        """Returns what the last one said."""
        process = self.processes.pop()
        process.terminate()
        said = process.communicate()[1]
        assert process.returncode == 0, said
        return said


@pytest.fixture
def modem(vusim):
    modems = Modems()
    yield modems
    while modems.processes:
        modems.stop()
    for opened in modems.sockets:
        opened.close()


def converse(at, dialogue):
    for line in dialogue.strip().splitlines():
        command, expected = map(str.strip, line.split(" -> "))
        assert re.fullmatch(".*".join(map(re.escape, expected.split("..."))), answer := at(command)), (command, answer)


def test_the_manuals_dialogue(modem):
    at = modem(*LOCKED)
    block = re.search(r"```at\n(.*?)```", (ROOT / "docs/modem.md").read_text(), re.S)[1]
    for step in re.split(r"\n(?=AT)", block.strip()):
        command, *answer = step.splitlines()
        assert at(command) == "|".join(answer)


def test_echo_and_the_forms_of_results(modem):
    """V.250 5.7.1, 6.2.4 to 6.2.6."""
    modem.start("--socket", "at")
    at = modem.connect()
    assert at.raw(b"at+cimi\r\n") == b"at+cimi\r\r\n001010123456789\r\n\r\nOK\r\n"
    assert at.raw(b"ATE\r") == b"ATE\r\r\nOK\r\n"
    assert at.raw(b"AT +CFUN ? ; +CREG?\n") == b"\r\n+CFUN: 1\r\n\r\n+CREG: 0,0\r\n\r\nOK\r\n"
    assert at("AT+CIMX\bI") == "001010123456789|OK"
    assert at.raw(b"ATV0+CIMI\rAT+NO\r", re.compile(b"4\r$")) == b"001010123456789\r\n0\r4\r"
    assert at.raw(b"ATQ1\rAT+NO\rATZ\r") == b"\r\nOK\r\n"
    assert at.raw(b"AT\r") == b"AT\r\r\nOK\r\n"


def test_a_bad_line_gets_error_and_does_nothing(modem):
    at = modem()
    for line in ["hello", "A", "AT+", 'AT+CFUN=0;+CPIN="12', "AT+CFUN=0;\x00", "AT+CFUN=0 0", "AT+CFUN=2", "AT+CFUN=4294967296",
                 "AT+NONE;+CFUN=0", "AT+CIMI=1", "AT+CFUN=0,0,0", "AT+CRSM=" + "," * 12, "AT\xff", "AT+" + "A" * 17, 'AT+CSIM=8,"00F2000C00"',
                 'AT+CSIM=9,"00F2000C0"', 'AT+CSIM=8,"00F2000G"', 'AT+CSIM=4,"00F2"', "AT+CRSM=176", "AT+CRSM=176,28423", "AT+CRSM=32,28423,0,0,0",
                 'AT+CRSM=214,28539,0,0,4,"00"', 'AT+CRSM=176,28423,0,0,9,,"3F"', 'AT+CRSM=176,28423,0,0,9,,"' + "7FFF" * 9 + '"',
                 'AT+CCHO="' + "00" * 17 + '"', 'AT+CLCK="SC",1,"123"', 'AT+CLCK="SC",1,"123456789"', 'AT+CLCK="PN",2',
                 "AT+CFUN=0".ljust(4097), "AT+CFUN=0" + " " * 100000]:
        assert at(line) == "ERROR", line
    assert at("AT+CFUN?;+CPINR=\"SIM PIN\"".ljust(4096)) == "+CFUN: 1|+CPINR: SIM PIN,3|OK"


def test_pins(modem, vusim):
    vusim("new", "card.db", *LOCKED)
    converse(modem("--card", "card.db"), """
        AT+CPIN? -> +CPIN: SIM PIN|OK
        AT+CCID -> +CCID: 8988211000000000011|OK
        AT+CIMI -> +CME ERROR: 11
        AT+CRSM=176,28423,0,0,9 -> +CRSM: 105,130|OK
        AT+CPIN="12345678","1111" -> +CME ERROR: 11
        AT+CPIN="0000" -> +CME ERROR: 16
        AT+CPIN=0000 -> +CME ERROR: 16
        AT+CPIN="0000" -> +CME ERROR: 12
        AT+CPIN? -> +CPIN: SIM PUK|OK
        AT+CPIN="1234" -> +CME ERROR: 12
        AT+CPIN="00000000","1111" -> +CME ERROR: 16
        AT+CPINR -> +CPINR: SIM PIN,0|+CPINR: SIM PUK,9|+CPINR: SIM PIN2,3|+CPINR: SIM PUK2,10|OK
        AT+CPIN="12345678","1111";+CPIN? -> +CPIN: READY|OK
        AT+CPIN="1111" -> +CME ERROR: 3
        AT+CPWD="SC","1111","2222" -> OK
        AT+CPWD="P2","1111","2222" -> +CME ERROR: 16
        AT+CPWD="P2","5678","3333" -> OK
        AT+CFUN=4;+CPIN? -> +CPIN: READY|OK
        AT+CFUN=0;+CPIN? -> +CME ERROR: 13
        AT+CFUN=1;+CPIN? -> +CPIN: SIM PIN|OK
        AT+CSIM=26,"002000010832323232FFFFFFFF";+CPIN? -> +CSIM: 4,"9000"|+CPIN: READY|OK
        AT+CSIM=26,"002000010830303030FFFFFFFF";+CPIN? -> +CSIM: 4,"63C2"|+CPIN: SIM PIN|OK
        AT+CLCK="SC",2 -> +CLCK: 1|OK
        AT+CLCK="SC",0,"2222";+CLCK="sc",2 -> +CLCK: 0|OK
        AT+CLCK="SC",0,"2222" -> +CME ERROR: 3
        AT+CFUN=1,1;+CIMI -> 001010123456789|OK
        AT+CMEE=0;+CPIN="2222" -> ERROR
    """)
    saved = vusim("export", "card.db", "--secrets").stdout
    assert all(line in saved for line in ('pin1: "2222"', 'pin2: "3333"', "pin1_enabled: false"))


def test_a_card_without_puk_tries_has_failed(modem):
    assert modem(*LOCKED, "--set", "pins.pin1_tries=0", "--set", "pins.puk1_tries=0")("AT+CPIN?") == "+CME ERROR: 13"


def test_files(modem):
    converse(modem("--set", "files.DF.GSM=null"), f"""
        AT+CRSM=176,28423,0,0,0 -> +CRSM: 144,0,"{IMSI}"|OK
        AT+CRSM=176,28423,0,1,2,"","3F007F20" -> +CRSM: 144,0,"0910"|OK
        AT+CRSM=176,20234,0,0,2 -> +CRSM: 144,0,"71FF"|OK
        AT+CRSM=176,20234,0,0,2,,"7FFF5FC04F0A" -> +CRSM: 144,0,"71FF"|OK
        AT+CRSM=192,12258 -> +CRSM: 144,0,"62...83022FE2..."|OK
        AT+CRSM=192,16128 -> +CRSM: 144,0,"62...83023F00..."|OK
        AT+CRSM=176,28569,0,0,1 -> +CRSM: 106,130|OK
        AT+CRSM=214,28539,0,0,3,"00F110";+CRSM=176,28539,0,0,4 -> +CRSM: 144,0|+CRSM: 144,0,"00F110FF"|OK
        AT+CRSM=214,28423,0,0,1,"00" -> +CRSM: 105,130|OK
        AT+CRSM=220,28474,2,4,28,"{'41' * 28}";+CRSM=178,28474,2,4,28,,"3F007F10" -> +CRSM: 144,0|+CRSM: 144,0,"{'41' * 28}"|OK
        AT+CRSM=219,20295,0,128,3,"8001AA","7F105F3B";+CRSM=203,20295,0,128,1,"80","7F105F3B" -> +CRSM: 144,0|+CRSM: 144,0,"8001AA"|OK
        AT+CRSM=242 -> +CRSM: 144,0,"62..."|OK
        AT+CSIM=24,"00A4040C07A0000000871004";+CIMI -> +CSIM: 4,"9000"|001010123456789|OK
        AT+CUAD -> +CUAD: "61...4F10A0000000871002...4F10A0000000871004..."|OK
    """)


def test_apdus_and_sessions(modem):
    authenticate, accepted = challenge(bytes(16), 32)
    converse(modem(), f"""
        AT+CSIM=10,"0070000001" -> +CSIM: 6,"019000"|OK
        AT+CSIM=24,"01A4040C07A0000000871002" -> +CSIM: 4,"9000"|OK
        AT+CSIM=14,00a40004026f07 -> +CSIM: 4,"6119"|OK
        AT+CSIM=10,"00C0000019" -> +CSIM: 54,"6217...9000"|OK
        AT+CGLA=1,10,"00B0870009" -> +CME ERROR: 21
        AT+CCHO="A0000000879999" -> +CME ERROR: 22
        AT+CCHO="A0000000871002";+CCHO="A0000000871004" -> +CCHO: 2|+CCHO: 3|OK
        AT+CGLA=2,{len(authenticate)},"{authenticate}" -> +CGLA: ...,"{accepted.hex().upper()}...9000"|OK
        AT+CGLA=2,10,"02B0870000" -> +CGLA: 22,"{IMSI}9000"|OK
        AT+CRLA=3,176,28418,0,2,3 -> +CRLA: 144,0,"303031"|OK
        AT+CCHC=2;+CCHC=2 -> +CME ERROR: 21
        AT+CFUN=1,1;+CCHC=3 -> +CME ERROR: 21
    """)


def test_every_channel_can_be_a_session(modem):
    at = modem("--set", "atr=3b9796801fc78031e073fe211fbb")  # eight channels or more
    for number in range(1, 20):
        assert at(f'AT+CCHO="A0000000871002";+CGLA={number},10,"00B0870009"') == f'+CCHO: {number}|+CGLA: 22,"{IMSI}9000"|OK'
    assert at('AT+CCHO="A0000000871002"') == "+CME ERROR: 20"


def test_the_toolkit_passes_through_csim_alone(modem):
    at = modem("--applet", BUILD / "examples/menu.so")
    length = re.fullmatch(r'\+CSIM: 4,"91(..)"\|OK', at('AT+CSIM=18,"8010000004FFFFFFFF"'))[1]
    converse(at, f"""
        AT+CPIN?;+CIMI;+CRSM=176,28423,0,0,9 -> +CPIN: READY|001010123456789|+CRSM: 144,0,"{IMSI}"|OK
        AT+CCHO="A0000000871002";+CCHC=1;+CPWD="P2","5678","1111" -> +CCHO: 1|OK
        AT+CSIM=10,"80120000{length}" -> +CSIM: ...,"D0...81030125...9000"|OK
        AT+CSIM=34,"801400000C810301258082028281830100" -> +CSIM: 4,"9000"|OK
        AT+CSIM=28,"80C2000009D30782020181900180" -> +CSIM: 4,"91..."|OK
    """)


def test_a_gsm_sim(modem):
    converse(modem("--card", ROOT / "tests/fixtures/import/sim.export", *LOCKED), """
        AT+CPIN?;+CLCK="SC",2 -> +CPIN: SIM PIN|+CLCK: 1|OK
        AT+CPIN="0000" -> +CME ERROR: 16
        AT+CPINR="SIM P??" -> +CPINR: SIM PIN,2|+CPINR: SIM PUK,10|OK
        AT+CPIN="1234";+CIMI -> 0010...|OK
        AT+CRSM=192,28423 -> +CRSM: 144,0,"000000096F07..."|OK
        AT+CCHO="A0000000871002" -> +CME ERROR: 3
    """)


def test_there_is_no_network(modem):
    converse(modem(), """
        AT+CEREG=2;+CEREG?;+C5GREG?;+COPS?;+CSQ -> +CEREG: 2,0|+C5GREG: 0,0|+COPS: 0|+CSQ: 99,99|OK
        AT+COPS=1,2,"00101" -> +CME ERROR: 30
        ATD112; -> NO CARRIER
    """)


def test_a_peer_that_does_not_read_holds_up_no_other(modem):
    at = modem()
    modem.connect()
    deaf = modem.sockets[-1]
    deaf.setblocking(False)
    with pytest.raises(BlockingIOError):
        while True:
            deaf.send(b"ATI\r" * 1000)
    assert at("AT+CIMI") == "001010123456789|OK"
    deaf.close()
    web = modem.connect()
    os.write(web.fd, b"POST / HTTP/1.1\r\n\r\nAT+CFUN=0\r\n")
    assert os.read(web.fd, 100) == b"" and at("AT+CFUN?") == "+CFUN: 1|OK"


def test_settings_outlast_a_connection(modem):
    modem()
    modem.sockets.pop().close()
    assert modem.connect()("AT+CMEE?") == "+CMEE: 1|OK"


def test_a_pseudo_terminal_with_a_capture_and_a_trace(modem):
    modem.start("--pty", "tty", "--pcap", "at.pcapng", "--verbose")
    for _ in range(2):
        fd = os.open("tty", os.O_RDWR | os.O_NOCTTY)
        assert os.isatty(fd) and Port(fd).raw(b"AT+CIMI\r") == b"AT+CIMI\r\r\n001010123456789\r\n\r\nOK\r\n"
        os.close(fd)
    said = modem.stop()
    assert "[AT] > AT+CIMI" in said and "READ BINARY EF.IMSI" in said
    assert bytes.fromhex(IMSI) in Path("at.pcapng").read_bytes() and not os.path.lexists("tty")


@pytest.mark.parametrize("way", ["--pty", "--socket"])
def test_only_what_a_killed_modem_left_is_replaced(modem, vusim, way):
    Path("mine").write_text("kept")
    vusim("modem", way, "mine", status=2)
    assert Path("mine").read_text() == "kept"
    first = modem.start(way, "at")
    assert stat.S_IMODE(os.stat("at").st_mode) == 0o600
    assert vusim("modem", way, "at", status=None).returncode in (2, 3) and os.path.exists("at")
    first.send_signal(signal.SIGKILL)
    modem.processes.pop().communicate()
    modem.start(way, "at")


@pytest.mark.parametrize("options, cause", [
    ([], "give one of"), (["--pty", "a", "--tcp", "1"], "give one of"), (["--tcp", "localhost"], "is not PORT"),
    (["--tcp", "70000"], "the port"), (["--socket", "x" * 200], "1 to 107 bytes"), (["--pty", "no/such"], "cannot make the link"),
])
def test_bad_usage(vusim, options, cause):
    assert cause in vusim("modem", *options, status=2).stderr
