"""exec and serve, as far as they go without an outside client."""

import socket
import subprocess
import tempfile
from pathlib import Path

import pytest
from conftest import VUSIM


@pytest.mark.parametrize(
    "words, message",
    [
        (["exec"], "exec needs -- COMMAND"),
        (["exec", *["--card=default"] * 17, "true"], "the reader has room for 16"),
        (["exec", "--card=missing.yaml", "true"], "missing.yaml"),
        (["serve", "--socket-dir=d", "--slot=16"], "--slot"),
        (["serve", "--socket-dir=d", "--slot=15", *["--card=default"] * 2], "has room for 1"),
        (["serve", "--socket-dir=d", "--vpcd=:1"], "--socket-dir does not go with --vpcd"),
        (["serve", "--socket-dir=" + "d" * 110], "too long for a socket"),
        (["serve", "--socket-dir="], "--socket-dir"),
        (["serve", "--vpcd=::1"], "is not HOST:PORT"),
        (["serve", "--vpcd=:70000"], "--vpcd: the port"),
    ],
)
def test_bad_usage(vusim, words, message):
    assert message in vusim(*words, status=2).stderr
    assert not list(Path().iterdir())


def test_exec_runs_the_command_with_a_reader(vusim):
    result = vusim("exec", "--verbose", "sh", "-c", 'test -S "$PCSCLITE_CSOCK_NAME" && echo yes')
    assert result.stdout == "yes\n"
    assert result.stderr.startswith("[0] > reset\n[0] < 3B ")


def test_run_under_exec_says_when_it_does_not_use_the_reader(vusim):
    Path("script.apdu").write_text("select MF\n")
    assert "give --reader 0" in vusim("exec", VUSIM, "run", "script.apdu").stderr
    for options in (["--reader", "0"], ["--card", "default"]):
        assert vusim("exec", VUSIM, "run", "script.apdu", *options).stderr == ""


def test_a_missing_driver_is_named(vusim, monkeypatch):
    monkeypatch.setenv("VUSIM_DRIVER", "gone.so")
    assert "VUSIM_DRIVER: gone.so" in vusim("exec", "true", status=3).stderr


@pytest.fixture
def serve():
    """Starts serve in a folder of the test's, and returns when it has printed so many lines."""
    started = []
    with tempfile.TemporaryDirectory(dir="/tmp") as folder:

        def start(lines, *options):
            words = [VUSIM, "serve", "--socket-dir", folder, *options]
            started.append(subprocess.Popen(words, stderr=subprocess.PIPE, text=True))
            return started[-1], [started[-1].stderr.readline() for _ in range(lines)]

        start.folder = Path(folder)
        yield start
        for process in started:
            process.kill()
            process.communicate()


def test_serve_answers_the_protocol_and_ends_cleanly(serve):
    process, said = serve(1, "--verbose", "--slot=2")
    assert said == ["vusim: slot 2: imsi-001010123456789\n"]
    with socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET) as driver:
        driver.settimeout(120)
        driver.connect(str(serve.folder / "slot2"))
        for request, answer in [
            ("47000104", "470001"),
            ("410100a4000c023f00", "41019000"),
            ("4102" + "00" * 1000, "41026700"),
            ("4103", "41036700"),
        ]:
            driver.send(bytes.fromhex(request))
            assert driver.recv(300).hex() == answer
        process.terminate()
        assert "[2]   SELECT MF" in process.communicate(timeout=120)[1]
    assert process.returncode == 0
    assert not list(serve.folder.iterdir())


def test_cards_take_the_free_slots_until_there_is_none(serve):
    serve(14, *["--card=default"] * 14)
    _, said = serve(3, *["--card=default"] * 3)
    assert [line.split(":")[1] for line in said[:2]] == [" slot 14", " slot 15"]
    assert "no slot is free" in said[2]
    process, said = serve(1)
    assert "every slot" in said[0] and process.wait(120) == 3


def test_a_large_store_leaves_a_slot_for_each_later_card(vusim, serve):
    rows = "".join(f"0010100000000{i:02},{'11' * 16},{'22' * 16}\n" for i in range(20))
    vusim("new", "many.db", "--from", "-", input="IMSI,Ki,OPc\n" + rows)
    _, said = serve(4, "--slot=13", "--card=many.db", "--card=default")
    assert "many.db: the reader is full after its first 2" in said[0]
    assert said[1:] == [
        "vusim: slot 13: imsi-001010000000000\n",
        "vusim: slot 14: imsi-001010000000001\n",
        "vusim: slot 15: imsi-001010123456789\n",
    ]
    held = vusim("run", "--card=many.db", "--imsi=001010000000001", status=3)
    assert "imsi-001010000000001 is in use" in held.stderr
    vusim("run", "--card=many.db", "--imsi=001010000000002")
