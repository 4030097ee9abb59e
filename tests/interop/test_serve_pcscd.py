"""serve, with a pcscd that plays the system's."""

import signal
from pathlib import Path

import pytest
from conftest import BUILD
from pcsc_support import ALICE, BOB, PCSCD, PYTHON, READ_ICCID, answer_of, await_line, card_file
from pcsc_support import VPCD_ENTRY, finish, kill, needs_root, process_state, wait_until
from pcsc_support import host, kit, user  # noqa: F401 (fixtures)


def insert(host, number, *options, **more):
    """Returns once the card listens."""
    process = host.serve("--card", card_file(host.kit, number), *options, **more)
    await_line(process.stderr, "vusim: slot ")
    return process


def make_folder(host):
    """As systemd-tmpfiles does."""
    host.run("mkdir", "--mode=1777", "/run/vusim")


@pytest.mark.parametrize("stop", [signal.SIGTERM, signal.SIGINT])
def test_insertion_and_removal(host, user, stop):
    host.pcscd()
    client = host.client()
    assert client("present") == []
    serve = insert(host, 1, user=user)
    assert client("ask", 0, READ_ICCID) == answer_of(1)
    serve.send_signal(stop)
    finish(serve)
    client("await_empty", 0)
    assert not list((host.root / "run/vusim").iterdir())


def test_pcscd_is_told_of_changes_and_does_not_poll(kit, host):
    entry = f'FRIENDLYNAME "vusim"\nDEVICENAME /run/vusim:1\nLIBPATH {kit.driver}\n'
    pcscd = host.start(PCSCD, "--foreground", "--info", "--config", kit.write("conf", entry))
    assert "Using the reader polling thread" in await_line(pcscd.stdout, "polling thread")


def test_the_installed_entry_leaves_room_for_other_readers(kit, host):
    lines = (BUILD / "sim/transport/reader/vusim").read_text().splitlines()
    assert lines[-1].endswith("/pcsc/drivers/serial/libifdvusim.so")
    ours = "\n".join([*lines[:-1], f"LIBPATH {kit.driver}\n"])
    host.pcscd(entry=ours + VPCD_ENTRY)
    insert(host, 1)
    client = host.client()
    assert [name[:5] for name in client("readers")] == ["vusim"] * 4 + ["Virtu"] * 2
    assert client("ask", 0, READ_ICCID) == answer_of(1)


def test_pcscd_may_start_later_and_restart(host, user):
    make_folder(host)
    insert(host, 1, user=user)
    client = host.client()
    for stop in (signal.SIGKILL, signal.SIGTERM, signal.SIGALRM):  # the last is its idle exit
        pcscd = host.pcscd()
        assert client("ask", 0, READ_ICCID) == answer_of(1)
        pcscd.send_signal(stop)
        assert pcscd.wait() in (0, -signal.SIGKILL)


@needs_root
def test_a_user_waits_for_the_folder(kit, host):
    serve = host.serve("--card", card_file(kit, 1), user=ALICE)
    await_line(serve.stderr, "waiting for access to /run/vusim")
    host.pcscd()
    assert host.client(user=ALICE)("ask", 0, READ_ICCID) == answer_of(1)


def test_a_killed_card_is_replaced_in_its_slot(host, user):
    host.pcscd()
    old, new = host.client(), host.client()
    serve = insert(host, 1, user=user)
    assert old("ask", 0, READ_ICCID) == answer_of(1)
    kill(serve)
    new("await_empty", 0)
    insert(host, 2, user=user)
    assert new("ask", 0, READ_ICCID) == answer_of(2)
    assert old("transmit", 0, READ_ICCID) is None


def test_two_readers_with_folders_of_their_own(kit, host):
    entry = 'FRIENDLYNAME "{0}"\nDEVICENAME {1}/{0}:1\nLIBPATH {2}\n'
    host.pcscd(entry="".join(entry.format(name, kit.folder, kit.driver) for name in "ab"))
    insert(host, 1, "--socket-dir", "a")
    insert(host, 2, "--socket-dir", "b")
    client = host.client()
    assert [client("ask", slot, READ_ICCID) for slot in (0, 1)] == [answer_of(1), answer_of(2)]


def test_a_card_beyond_the_slots_says_so(host):
    host.pcscd("/run/vusim:1")
    insert(host, 1)
    await_line(insert(host, 2).stderr, "slot 1: the reader ends at slot 0")


def test_a_stalled_card_holds_up_no_other(host):
    """Its timeout is far longer than the test's patience."""
    host.pcscd("/run/vusim:2:3600")
    stalled, _ = insert(host, 1), insert(host, 2)
    waiting, other = host.client(), host.client()
    assert waiting("ask", 0, READ_ICCID) == answer_of(1)
    stall(stalled)
    waiting.send("transmit", 0, READ_ICCID)
    for _ in range(100):
        assert other("ask", 1, READ_ICCID) == answer_of(2)
    stalled.send_signal(signal.SIGCONT)
    assert waiting.receive() == answer_of(1)


def stall(process):
    process.send_signal(signal.SIGSTOP)
    threads = [int(task.name) for task in Path(f"/proc/{process.pid}/task").iterdir()]
    wait_until(lambda: all(process_state(task) == "T" for task in threads), "the card stops")


def test_a_stalled_card_is_removed_and_its_late_answer_dropped(host):
    host.pcscd("/run/vusim:1:2")
    serve = insert(host, 1)
    first, second = host.client(), host.client()
    first("connect", 0)
    second("connect", 0)
    stall(serve)
    first.send("transmit", 0, "00b0820001")
    second.send("transmit", 0, "00b0820002")
    assert (first.receive(), second.receive()) == (None, None)
    second("await_empty", 0)
    serve.send_signal(signal.SIGCONT)
    assert second("ask", 0, READ_ICCID) == answer_of(1)


GREET = """
import socket
card = socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET)
try:
    card.connect("/run/vusim/slot0")
    card.send(b"G\\0\\1\\4")
    print("answered" if card.recv(9) else "refused")
except PermissionError:
    print("denied")
except ConnectionError:
    print("refused")
"""


@needs_root
def test_a_slot_stays_its_owners(host):
    make_folder(host)
    alice = insert(host, 1, user=ALICE)
    assert "slot 0 in /run/vusim is taken" in finish(host.serve("--slot=0", user=BOB), 3).stderr
    host.run("rm", "-f", "/run/vusim/slot0", user=BOB, status=1)
    insert(host, 2, user=BOB)
    host.pcscd()
    client = host.client()
    assert [client("ask", slot, READ_ICCID) for slot in (0, 1)] == [answer_of(1), answer_of(2)]

    kill(alice)
    finish(host.serve("--slot=0", user=BOB), 3)
    client("await_empty", 0)
    insert(host, 3, user=ALICE)
    assert client("ask", 0, READ_ICCID) == answer_of(3)


@needs_root
def test_only_its_owner_and_pcscd_reach_a_card(host):
    make_folder(host)
    serve = insert(host, 1, user=ALICE)
    users = (None, ALICE, BOB)
    results = [host.run(PYTHON, "-c", GREET, user=user).stdout for user in users]
    assert results == ["answered\n", "answered\n", "denied\n"]
    host.run("chmod", "666", "/run/vusim/slot0")
    assert host.run(PYTHON, "-c", GREET, user=BOB).stdout == "refused\n"
    await_line(serve.stderr, f"refused a connection from user {BOB}")


@needs_root
def test_another_users_folder_is_refused(host):
    make_folder(host)
    host.run("chown", BOB, "/run/vusim")
    assert f"belongs to user {BOB}" in finish(host.serve(user=ALICE), 3).stderr


@needs_root
def test_a_pcscd_with_a_user_of_its_own(kit, host):
    daemon = 61003
    passwd = kit.write("passwd", f"root:x:0:0::/:/bin/sh\npcscd:x:{daemon}:{daemon}::/:/bin/sh\n")
    host.run("mount", "--bind", passwd, "/etc/passwd")
    host.run("install", "--directory", f"--owner={daemon}", "/run/pcscd")
    make_folder(host)
    insert(host, 1, user=ALICE)
    assert host.run(PYTHON, "-c", GREET, user=BOB).stdout == "denied\n"
    host.pcscd(user=daemon)
    assert host.client()("ask", 0, READ_ICCID) == answer_of(1)


def test_an_operator_takes_a_case_with_the_card_in_the_systems_reader(host):
    host.pcscd()
    bench = host.start("vusim", "conform", "5.3.3", "--listen", "unix:n2")
    await_line(bench.stderr, "switch the terminal on")
    client = host.client()
    wait_until(lambda: client("present"), "the card is in")
    host.run("vusim", "register", "--amf", "unix:n2", "--reader", "0", "--timeout", "60")
    await_line(bench.stderr, "switch the terminal off")
    assert "1 passed" in finish(bench, text="\n").stdout
