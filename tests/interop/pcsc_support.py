"""For tests with pcscd: a copy of the build that any user can run, and a host of one's own."""

import contextlib
import json
import os
import select
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

import pytest
from conftest import BUILD

PATIENCE = 120  # seconds, and only against a hang
PYTHON = "/usr/bin/python3"
PCSCD = shutil.which("pcscd", path=f"{os.environ['PATH']}:/usr/sbin:/sbin")
ALICE, BOB = 61001, 61002  # users with no account
# For Debian's vsmartcard-vpcd, whose own entry ./dev keeps out of /etc.
VPCD_ENTRY = """FRIENDLYNAME "Virtual PCD"
DEVICENAME /dev/null:35963
LIBPATH /usr/lib/pcsc/drivers/serial/libifdvpcd.so
CHANNELID 35963
"""

needs_root = pytest.mark.skipif(os.geteuid() != 0, reason="only root can be several users")


def wait_until(condition, what):
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        assert time.monotonic() < deadline, f"gave up waiting until {what}"
        time.sleep(0.005)
    return result


def read_line(pipe):
    """From an unbuffered pipe."""
    assert select.select([pipe], [], [], PATIENCE)[0], "no line came"
    line = pipe.readline().decode()
    assert line, "the output ended"
    return line.rstrip("\n")


def await_line(pipe, part):
    while part not in (line := read_line(pipe)):
        pass
    return line


def process_state(pid):
    """The letter that ps shows, or None for a process that has ended."""
    try:
        state = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0]
    except (FileNotFoundError, ProcessLookupError):
        return None
    return None if state in "ZX" else state


def descendants(pid):
    parents = {}
    for stat in Path("/proc").glob("[0-9]*/stat"):
        with contextlib.suppress(OSError):
            parents[int(stat.parent.name)] = int(stat.read_text().rpartition(")")[2].split()[1])
    found = [pid]
    for ancestor in found:
        found += [child for child, parent in parents.items() if parent == ancestor]
    return found[1:]


class Kit:
    """The program, the driver and pcsc_client.py, in a folder that every user can write to.

    It ends the processes that it started.
    """

    def __init__(self, folder):
        self.folder = folder
        self.vusim = folder / "vusim"
        self.driver = folder / "sim/transport/reader/libifdvusim.so"
        self.client = folder / "pcsc_client.py"
        self.tmp = folder / "tmp"
        self.processes = []
        self.driver.parent.mkdir(parents=True)
        self.tmp.mkdir()
        shutil.copy(BUILD / "vusim", self.vusim)
        shutil.copy(BUILD / "sim/transport/reader/libifdvusim.so", self.driver)
        shutil.copy(Path(__file__).with_name("pcsc_client.py"), self.client)
        for path in folder.rglob("*"):
            path.chmod(0o755)
        folder.chmod(0o1777)
        self.tmp.chmod(0o1777)
        self.env = {"PATH": f"{folder}:/usr/bin:/bin", "TMPDIR": str(self.tmp), "HOME": str(folder)}

    def write(self, name, text, mode=0o644):
        path = self.folder / name
        path.write_text(text)
        path.chmod(mode)
        return path

    def start(self, *words, user=None, env=None, **options):
        """With unbuffered pipes, as `user` or else as ourselves."""
        pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        if user is not None:
            options |= {"user": user, "group": user, "extra_groups": []}
        process = subprocess.Popen(
            list(map(str, words)),
            cwd=self.folder,
            env=self.env | (env or {}),
            bufsize=0,
            **(pipes | options),
        )
        self.processes.append(process)
        return process

    def run(self, *words, status=0, text="", **options):
        return finish(self.start(*words, **options), status, text)

    def close(self):
        for process in reversed(self.processes):
            kill(process)


def finish(process, status=0, text=""):
    """Gives `text` to a process and checks its exit status."""
    out, err = (data.decode() for data in process.communicate(text.encode(), PATIENCE))
    assert process.returncode == status, f"{out}\n{err}"
    return subprocess.CompletedProcess(process.args, status, out, err)


def kill(process):
    process.kill()
    process.wait()
    for pipe in filter(None, (process.stdin, process.stdout, process.stderr)):
        pipe.close()


@pytest.fixture
def kit():
    # pytest's own folders are closed to other users, and their names are long for sockets.
    with tempfile.TemporaryDirectory(prefix="kit-", dir="/tmp") as folder:
        with contextlib.closing(Kit(Path(folder))) as made:
            yield made


@pytest.fixture(params=["root", "unprivileged"])
def user(request):
    """For Kit.start()."""
    if os.geteuid() == 0:
        return None if request.param == "root" else ALICE
    return pytest.skip("not root") if request.param == "root" else None


class Client:
    """Calls the functions of a running pcsc_client.py."""

    def __init__(self, process):
        self.process = process

    def send(self, *call):
        self.process.stdin.write(json.dumps(call).encode() + b"\n")

    def receive(self):
        return json.loads(read_line(self.process.stdout))

    def __call__(self, *call):
        self.send(*call)
        return self.receive()


HOST_SET_UP = """
mount -t tmpfs -o mode=755 none /run
for bundle in /usr/lib/pcsc/drivers/*.bundle; do
    if [ -d "$bundle" ]; then mount -t tmpfs none "$bundle"; fi
done
PATH=$PATH:/usr/sbin:/sbin ip link set lo up
echo ready
exec cat
"""


class Host:
    """A /run and a network of its own, with no USB driver. Here a pcscd can play the system's, and
    the default sockets and ports can be used, without touching the machine's."""

    def __init__(self, kit):
        self.kit = kit
        root = os.geteuid() == 0
        spaces = ["--mount", "--net"]
        unshare = ["unshare", *spaces, *([] if root else ["--map-root-user"])]
        if subprocess.run([*unshare, "true"], capture_output=True, check=False).returncode != 0:
            pytest.skip("namespaces are not allowed here")
        holder = kit.start(*unshare, "sh", "-ec", HOST_SET_UP)
        assert read_line(holder.stdout) == "ready"
        self.root = Path(f"/proc/{holder.pid}/root")
        self.enter = ["nsenter", f"--target={holder.pid}", *spaces, f"--wdns={kit.folder}"]
        self.enter += [] if root else ["--user", "--preserve-credentials"]

    def start(self, *words, user=None, **options):
        become = [] if user is None else [f"--setuid={user}", f"--setgid={user}"]
        return self.kit.start(*self.enter, *become, *words, **options)

    def run(self, *words, status=0, text="", **options):
        return finish(self.start(*words, **options), status, text)

    def pcscd(self, device="/run/vusim:4", entry=None, **options):
        """With our driver, or the given reader.conf entry. Returns once it takes clients."""
        entry = entry or f'FRIENDLYNAME "vusim"\nDEVICENAME {device}\nLIBPATH {self.kit.driver}\n'
        words = [PCSCD, "--foreground", "--config", self.kit.write("reader.conf", entry)]
        if "--disable-polkit" in self.run(PCSCD, "--help").stdout:
            words.append("--disable-polkit")
        (self.root / "run/pcscd/pcscd.comm").unlink(missing_ok=True)
        process = self.start(*words, stdout=subprocess.DEVNULL, **options)
        wait_until((self.root / "run/pcscd/pcscd.comm").exists, "pcscd listens")
        return process

    def serve(self, *options, **more):
        return self.start("vusim", "serve", *options, **more)

    def client(self, **options):
        return Client(self.start(PYTHON, self.kit.client, **options))


@pytest.fixture
def host(kit):
    return Host(kit)


def card_file(kit, number):
    """A profile whose EF.ICCID holds bytes that no other card's does."""
    return kit.write(f"card{number}.yaml", f"files:\n  MF/EF.ICCID: {iccid_of(number)}\n")


def iccid_of(number):
    return bytes(16 * number + i for i in range(10)).hex()


READ_ICCID = "00b082000a"  # by its SFI, so that one command does it


def answer_of(number):
    return iccid_of(number) + "9000"
