"""vusim run on a terminal."""

import os
import pty
import select
import signal
import termios

import pytest
from conftest import BUILD, VUSIM

PROMPT = "vusim> "


class Terminal:
    def __init__(self, home, *options, **environment):
        environment |= {"HOME": str(home), "TERM": "xterm", "LC_ALL": "C.UTF-8"}
        self.pid, self.fd = pty.fork()
        if self.pid == 0:
            os.chdir(home)
            os.execve(VUSIM, [VUSIM, "run", *options], environment)
        self.pending = ""
        self.expect(PROMPT)

    def expect(self, text):
        """Returns what was shown up to the text."""
        while text not in self.pending:
            assert select.select([self.fd], [], [], 120)[0], self.pending
            self.pending += os.read(self.fd, 4096).decode()
        shown, _, self.pending = self.pending.partition(text)
        return shown

    def type(self, keys):
        # The prompt is shown a moment before the editor takes the keys over.
        while termios.tcgetattr(self.fd)[3] & termios.ICANON:
            select.select([], [], [], 0.001)
        os.write(self.fd, keys.encode())

    def enter(self, keys):
        self.type(keys + "\n")
        self.expect("\n")
        return self.expect(PROMPT)

    def leave(self, keys="exit\n"):
        self.type(keys)
        pid, self.pid = self.pid, None
        return os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])


@pytest.fixture
def terminal(tmp_path):
    started = []

    def start(*options, **environment):
        started.append(Terminal(tmp_path, *options, **environment))
        return started[-1]

    yield start
    for each in started:
        if each.pid:
            os.kill(each.pid, signal.SIGKILL)
            os.waitpid(each.pid, 0)
        os.close(each.fd)


def test_answers_are_decoded_and_mistakes_survived(terminal):
    t = terminal()
    assert "read PATH" in t.enter("help")
    assert "odd number" in t.enter("00 A4 0")
    assert "expected 6A 82" in t.enter("00A4000C023F00 => 6A82")
    assert "\033[32m    OK: ICCID 8988211000000000011" in t.enter("00 B0 82 00 00")
    t.type("00 A4 \\\n")
    t.expect("...> ")
    assert "SELECT MF" in t.enter("00 0C 02 3F00")
    assert t.leave("\x04") == 0


def test_no_color_is_respected(terminal):
    shown = terminal(NO_COLOR="1").enter("read EF.IMSI")
    assert "IMSI 001010123456789" in shown and "\033[3" not in shown


def test_tab_completes_commands_and_card_files(terminal):
    t = terminal()
    assert "IMSI 001010123456789" in t.enter("rea\tadf.u\tef.imsi\t")
    t.type("select ADF.ISIM/EF.IMP\t")
    t.expect("EF.IMPI")
    t.expect("EF.IMPU")
    t.expect(PROMPT)
    assert "SELECT EF.IMPU" in t.enter("U")
    assert "EF.Routing_Indicator" in t.enter("l\tdf.5gs\t")
    assert "UPDATE BINARY EF.FPLMN" in t.enter("up\tef.fplm\t[310-260]")


def test_tab_completes_local_files(terminal, tmp_path):
    (tmp_path / "scripts").mkdir()
    (tmp_path / "scripts" / "my test.apdu").write_text("read EF.ICCID\n")
    t = terminal()
    assert "ICCID 8988211000000000011" in t.enter("so\tscr\tm\t")
    assert "No such file" in t.enter("source absent")
    assert t.leave() == 0


def test_history_lasts_but_keeps_no_pin(terminal, tmp_path):
    t = terminal()
    t.enter("read EF.IMSI # the PIN is 5678")
    for line in ["verify pin2 5678", "verfy pin2 5678", "5678", "00 20 00 81 08 35363738FFFFFFFF"]:
        t.enter(line)
    assert "VERIFY PIN" in t.enter("\x10")  # Ctrl-P
    assert t.leave() == 0

    history = tmp_path / ".local/state/vusim/history"
    assert history.stat().st_mode & 0o777 == 0o600
    assert history.read_text().splitlines()[1:] == ["read\\040EF.IMSI"]
    assert "IMSI 001010123456789" in terminal().enter("\x10")


def test_proactive_commands_are_shown_and_answered(terminal):
    t = terminal("--applet", BUILD / "examples/menu.so")
    assert 'item 128 "Greet"' in t.enter("prof\t")
    assert "respond takes ok" in t.enter("respond later")
    assert "to SET UP MENU, done" in t.enter("respond")
    assert 'DISPLAY TEXT, "Hello, world"' in t.enter("menu greet")
    assert "the user quit" in t.enter("respond q\t")
    assert t.leave() == 0
