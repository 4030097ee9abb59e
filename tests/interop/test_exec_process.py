"""exec as a process: what it passes on, and what it leaves behind."""

import json
import os
import pty
import select
import shutil
import signal
import subprocess
from pathlib import Path

import pytest
from conftest import BUILD
from pcsc_support import PATIENCE, PCSCD, PYTHON, READ_ICCID, Client, answer_of, card_file
from pcsc_support import descendants, finish, process_state, read_line, wait_until
from pcsc_support import host, kit, user  # noqa: F401 (fixtures)

EXEC = ["vusim", "exec", "--"]
WAITER = ["sh", "-c", "echo ready; exec sleep 1000"]


def with_client(kit, *numbers):
    cards = [word for number in numbers for word in ("--card", card_file(kit, number))]
    return ["vusim", "exec", *cards, "--", PYTHON, kit.client]


def test_streams_and_status_are_the_commands(kit):
    result = kit.run(*EXEC, "sh", "-c", "cat; echo said >&2; exit 42", text="typed", status=42)
    assert (result.stdout, result.stderr) == ("typed", "said\n")
    assert not list(kit.tmp.iterdir())


def test_statuses_are_a_shells(kit):
    assert "no-such: command not found" in kit.run(*EXEC, "no-such", status=127).stderr
    assert "Permission denied" in kit.run(*EXEC, kit.write("text", "x"), status=126).stderr
    kit.run(*EXEC, "sh", "-c", "kill -KILL $$", status=128 + signal.SIGKILL)
    assert not list(kit.tmp.iterdir())


def test_the_command_inherits_nothing_of_ours(kit):
    look = ["sh", "-c", "ls /proc/self/fd; grep -E '^(Sig(Blk|Ign)|NoNew|Secc)' /proc/self/status"]
    through = kit.run("vusim", "exec", "--pcap", "capture", "--", *look)
    assert through.stdout == kit.run(*look).stdout


@pytest.mark.parametrize("fd", [0, 1, 2])
def test_a_closed_stream_stays_closed(kit, fd):
    check = f"! test -e /proc/self/fd/{fd} && opensc-tool --atr >atr 2>&1"
    kit.run("sh", "-c", f"vusim exec --verbose -- sh -c '{check}' {fd}>&-")
    assert "3b:" in (kit.folder / "atr").read_text()


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT, signal.SIGHUP, signal.SIGUSR1])
def test_signals_are_passed_on(kit, number):
    process = kit.start("env", "--default-signal", *EXEC, *WAITER)
    read_line(process.stdout)
    process.send_signal(number)
    finish(process, 128 + number)
    assert not list(kit.tmp.iterdir())


def test_a_terminal_works(kit):
    """Ctrl-C and Ctrl-Z are the command's, under a shell with job control, and spare the card."""
    kit.write(
        "ask.sh",
        """trap 'echo caught' INT
        echo asking
        until read -r word; do :; done
        opensc-tool --atr && exit "$word"
        """,
    )
    terminal, device = pty.openpty()
    seen = b""

    def expect(text):
        nonlocal seen
        while text not in seen:
            assert select.select([terminal], [], [], PATIENCE)[0], seen
            seen += os.read(terminal, 4096)
        seen = seen.partition(text)[2]

    shell = ["setsid", "--ctty", "env", "--default-signal", "PS1=ready>", "bash", "--norc", "-i"]
    bash = kit.start(*shell, stdin=device, stdout=device, stderr=device)
    os.close(device)
    for keys, text in [
        (b"", b"ready>"),
        (b"vusim exec -- sh ask.sh\n", b"asking"),
        (b"\x03", b"caught"),
        (b"\x1a", b"Stopped"),
        (b"", b"ready>"),
        (b"fg; exit\n", b"sh ask.sh"),
        (b"7\n", b"3b:"),
    ]:
        os.write(terminal, keys)
        expect(text)
    assert bash.wait(PATIENCE) == 7
    os.close(terminal)


@pytest.mark.parametrize("send", [os.kill, os.killpg])
def test_nothing_is_left_after_sigkill(kit, user, send):
    process = kit.start(*EXEC, *WAITER, user=user, start_new_session=True)
    read_line(process.stdout)
    family = descendants(process.pid)
    assert "pcscd\n" in [Path(f"/proc/{pid}/comm").read_text() for pid in family]
    assert list(kit.tmp.iterdir())
    send(process.pid, signal.SIGKILL)
    wait_until(lambda: not any(map(process_state, family)), "all have ended")
    assert not list(kit.tmp.iterdir())


def test_several_at_once(kit):
    clients = [Client(kit.start(*with_client(kit, number))) for number in range(4)]
    assert [client("ask", 0, READ_ICCID) for client in clients] == list(map(answer_of, range(4)))


def test_nested(kit):
    inner = " ".join(map(str, with_client(kit, 2)))
    both = f'echo "$0" | {inner}; echo "$0" | {PYTHON} {kit.client}'
    call = f'["ask", 0, "{READ_ICCID}"]'
    result = kit.run("vusim", "exec", "--card", card_file(kit, 1), "--", "sh", "-c", both, call)
    assert result.stdout.split() == [f'"{answer_of(2)}"', f'"{answer_of(1)}"']


@pytest.mark.parametrize("count", [1, 3, 16])
def test_each_card_has_a_reader_from_the_start(kit, count):
    client = Client(kit.start(*with_client(kit, *range(count))))
    assert client("present") == list(range(count))
    assert client("readers") == [f"vusim 00 {slot:02X}" for slot in range(count)]
    for slot in range(count):
        assert client("ask", slot, READ_ICCID) == answer_of(slot)


def test_a_long_list_fills_the_reader(kit):
    rows = "".join(f"0010100000000{i:02},{'11' * 16},{'22' * 16}\n" for i in range(20))
    cards = kit.write("cards.csv", "IMSI,Ki,OPc\n" + rows)
    result = kit.run("vusim", "exec", "--card", cards, "--", PYTHON, kit.client, text='["present"]')
    assert result.stdout == f"{list(range(16))}\n"
    assert "the reader is full after its first 16" in result.stderr


def test_a_store_keeps_what_the_command_changed(kit):
    kit.run("vusim", "new", "card.db", "--from", "default")
    wrong_pin2 = f'["ask", 0, "00a4040c07a0000000871002"]\n["transmit", 0, "0020008108{"39" * 8}"]'
    words = ["vusim", "exec", "--card", "card.db", "--", PYTHON, kit.client]
    answers = [kit.run(*words, text=wrong_pin2).stdout.split()[1] for _ in range(2)]
    assert answers == ['"63c2"', '"63c1"']


def test_verbose_decodes_on_stderr(kit):
    words = ["vusim", "exec", "--verbose", "--", PYTHON, kit.client]
    result = kit.run(*words, text='["ask", 0, "00a4000c023f00"]')
    assert result.stdout == '"9000"\n'
    assert "[0] > 00 A4 00 0C 02 3F 00\n[0]   SELECT MF\n[0] < 90 00\n" in result.stderr


@pytest.mark.parametrize("name", ["x" * 200, "a b:c", None])
def test_any_tmpdir_will_do(kit, name):
    folder = kit.tmp / (name or "missing")
    if name:
        folder.mkdir()
    show = 'opensc-tool --atr >&2 && echo "$PCSCLITE_CSOCK_NAME"'
    result = kit.run(*EXEC, "sh", "-c", show, env={"TMPDIR": str(folder)})
    assert not Path(result.stdout.strip()).parent.exists()


def test_any_folder_may_hold_the_build(kit):
    odd = kit.folder / "my #1 build+"
    shutil.copytree(kit.folder / "sim", odd / "sim")
    shutil.move(kit.vusim, odd)
    kit.driver.unlink()
    assert "3b:" in kit.run(odd / "vusim", "exec", "opensc-tool", "--atr").stdout


def test_an_installed_program_finds_its_driver_in_a_moved_prefix(kit):
    installed = json.loads((BUILD / "meson-info/intro-installed.json").read_text())
    for name, copy in (("vusim", kit.vusim), ("sim/transport/reader/libifdvusim.so", kit.driver)):
        place = Path(f"{kit.folder}/moved{installed[str(BUILD / name)]}")
        place.parent.mkdir(parents=True)
        copy.rename(place)
    program = f"{kit.folder}/moved{installed[str(BUILD / 'vusim')]}"
    driver = 'readlink -f "$(dirname "$PCSCLITE_CSOCK_NAME")/driver.so"'
    assert kit.run(program, "exec", "sh", "-c", driver).stdout == f"{place}\n"


def test_pcscd_2_is_told_to_do_without_polkit(kit):
    kit.write(
        "pcscd",
        f"""#!/bin/sh
        [ "$1" = --help ] && echo "  --disable-polkit" && exit
        [ "$5" = --disable-polkit ] || exit
        exec {PCSCD} "$1" "$2" "$3" "$4" $({PCSCD} --help | grep -o -e "$5")
        """,
        0o755,
    )
    assert "3b:" in kit.run(*EXEC, "opensc-tool", "--atr").stdout


def test_a_pcscd_that_fails_is_quoted(kit):
    kit.write("pcscd", "#!/bin/sh\necho out of order\n", 0o755)
    result = kit.run(*EXEC, "echo", "ran", status=3)
    assert "the private pcscd failed: out of order" in result.stderr
    assert not result.stdout and not list(kit.tmp.iterdir())


def snapshot(folder):
    return {
        path: (status.st_ino, status.st_ctime_ns, path.is_file() and path.read_bytes())
        for path in (folder, *folder.rglob("*"))
        for status in [path.stat()]
    }


def test_the_systems_pcscd_is_undisturbed(kit, host, user):
    host.pcscd()
    host.serve("--card", card_file(kit, 1))
    system = host.client()
    assert system("ask", 0, READ_ICCID) == answer_of(1)
    before = snapshot(host.root / "run")

    process = host.start(*with_client(kit, 2), user=user)
    assert Client(process)("ask", 0, READ_ICCID) == answer_of(2)
    # pcscd removes its pid file when it is asked to end.
    (private,) = [pid for pid in descendants(process.pid) if is_pcscd(pid)]
    os.kill(private, signal.SIGTERM)
    wait_until(lambda: not process_state(private), "the private pcscd has ended")
    finish(process)

    assert snapshot(host.root / "run") == before
    assert system("transmit", 0, READ_ICCID) == answer_of(1)


def is_pcscd(pid):
    return Path(f"/proc/{pid}/comm").read_text() == "pcscd\n"


def test_run_pcscd_is_neither_needed_nor_made(host, user):
    assert "3b:" in host.run(*EXEC, "opensc-tool", "--atr", user=user).stdout
    assert not (host.root / "run/pcscd").exists()


def test_usb_is_left_alone(kit):
    """pcscd follows USB devices through a netlink socket, if it has found a driver for any."""
    process = kit.start(*EXEC, *WAITER)
    read_line(process.stdout)
    (private,) = filter(is_pcscd, descendants(process.pid))
    held = {os.readlink(fd) for fd in Path(f"/proc/{private}/fd").iterdir()}
    rows = Path("/proc/net/netlink").read_text().splitlines()[1:]
    assert not held & {f"socket:[{row.split()[-1]}]" for row in rows}


def test_without_namespaces(kit):
    """As in a container: root by name, with no capability, and no namespace to be had."""
    inside = ["unshare", "--map-root-user", "sh", "-ec"]
    forbid = "echo 0 >/proc/sys/user/max_user_namespaces"
    if subprocess.run([*inside, forbid], capture_output=True, check=False).returncode != 0:
        pytest.skip("namespaces are not allowed here, so every other test shows this")
    plain = "setpriv --bounding-set=-all --inh-caps=-all"
    script = f"{forbid}; {plain} unshare --user true && exit 9; {plain} vusim exec opensc-tool -a"
    assert "3b:" in kit.run(*inside, script).stdout


def test_the_driver_stands_alone(kit):
    symbols = kit.run("nm", "--dynamic", "--defined-only", "--just-symbols", kit.driver).stdout
    assert {name[:4] for name in symbols.split()} == {"IFDH"}
    lines = kit.run("objdump", "--private-headers", kit.driver).stdout.splitlines()
    needed = {line.split()[1].split(".")[0] for line in lines if "NEEDED" in line}
    assert {name for name in needed if not name.startswith("ld-")} - {"libpthread"} == {"libc"}
