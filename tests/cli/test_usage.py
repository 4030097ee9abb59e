"""Help, usage errors, the man page and completion."""

import re
import subprocess

import pytest
from conftest import ROOT, VUSIM

COMMANDS = ["run", "exec", "serve", "new", "export", "show", "check", "suci conceal", "suci reveal", "suci decode",
            "suci keygen", "aka vector", "aka explain", "f8", "f9", "conform", "judge", "explain", "register", "terminal",
            "diff", "program", "ota", "modem"]


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_has_help_with_an_example(vusim, command):
    text = vusim(*command.split(), "--help").stdout
    assert f"vusim {command}" in text.split("\nExample:\n")[1]
    assert vusim("help", *command.split()).stdout == text
    assert re.search(rf"^  {command} ", vusim("--help").stdout, re.M)


@pytest.mark.parametrize("args, message", [
    (["rnu"], "the nearest is 'run'"),
    (["suci", "concael"], "the nearest is 'suci conceal'"),
    (["suci"], "suci reveal"),
    ([], "Usage: vusim COMMAND"),
    (["run", "--crad", "x"], "the nearest is --card"),
    (["run", "--card"], "--card needs a value"),
    (["run", "--card", "a", "--card=b"], "given twice"),
    (["run", "--json=yes"], "takes no value"),
    (["run", "a", "b"], "too many arguments"),
    (["new"], "needs STORE"),
    (["run", "--crypto", "wolf", "-"], "not one of mbedtls|openssl"),
    (["run", "--reader", "0", "--card", "default", "-"], "does not go with --reader"),
    (["run", "--card", "ts31121-5.3.18", "-"], "no such file or preset"),
    (["show", "absent.db"], "'vusim new' makes a card store"),
    (["show", "EF.IMSI", "default"], "the card comes first"),
    (["set", "--card", "card.db", "a=b"], "the store comes first: vusim set STORE KEY=VALUE"),
    (["show", "--set", "suci.schemes=[{scheme:"], "in the value of suci.schemes; a shell needs quotes"),
    (["run", "--set", "base=none", "-"], "base: cannot be set"),
])
def test_bad_usage_is_status_2_on_stderr(vusim, args, message):
    result = vusim(*args, status=2)
    assert message in result.stderr and result.stdout == ""


@pytest.mark.parametrize("line", ["KEY", "check KEY", "aka vector --kKEY", "aka vector --ind-bits KEY",
                                  "run --crypto KEY -", "show --imsi KEY"])
def test_a_key_in_the_wrong_place_is_not_printed(vusim, line):
    key = "0396eb317b6d1c36f19c1c84cd6ffd16"
    assert key[4:20] not in vusim(*line.replace("KEY", key).split(), status=2).stderr


def test_a_mistyped_card_spares_an_earlier_capture(vusim, tmp_path):
    capture = tmp_path / "run.pcapng"
    vusim("run", "--pcap", capture, "-", input="read EF.IMSI\n")
    earlier = capture.read_bytes()
    vusim("run", "--pcap", capture, "--card", "defualt", "-", status=2)
    assert capture.read_bytes() == earlier
    vusim("run", "--pcap", capture, "-")
    assert 0 < len(capture.read_bytes()) < len(earlier)


def test_a_result_that_cannot_be_written_is_status_3():
    with open("/dev/full", "w") as full:
        result = subprocess.run([VUSIM, "--version"], stdout=full, stderr=subprocess.PIPE, text=True)
    assert result.returncode == 3 and "No space left" in result.stderr


def test_the_man_page_formats_without_warnings(vusim):
    page = subprocess.run(["groff", "-man", "-Tutf8", "-Kutf8", "-wall", "-P-cbou"], input=vusim("--manual").stdout,
                          capture_output=True, text=True)
    assert page.stderr == ""
    assert all(f"vusim {command} " in page.stdout for command in COMMANDS)


@pytest.mark.parametrize("line, words", [
    ("su", ["suci"]),
    ("suci re", ["reveal"]),
    ("run --cr", ["--crypto"]),
    ("run --crypto o", ["openssl"]),
    ("run --card de", ["default", "demo.yaml"]),
    ("conform 5.3.17", ["5.3.17"]),
])
def test_bash_completes(vusim, tmp_path, line, words):
    (tmp_path / "demo.yaml").touch()
    script = (f'. "$0"; COMP_WORDS=(vusim {line}); COMP_CWORD={len(line.split())}; '
              '_vusim vusim "${COMP_WORDS[-1]}"; printf "%s\\n" "${COMPREPLY[@]}"')
    offered = subprocess.check_output(["bash", "-c", script, ROOT / "packaging/vusim.bash"], text=True)
    assert sorted(set(offered.split())) == words
