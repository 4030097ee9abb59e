"""vusim run, with scripts in files and through pipes."""

import json
import random
import subprocess

import pytest
from conftest import ROOT, VUSIM

SCRIPTS = ROOT / "vectors" / "scripts"
USIM = "00 A4 04 0C 07 A0000000871002\n"
FIXED_KEY = ("--test-ephemeral-key", "11" * 32)


def objects(result):
    return [json.loads(line) for line in result.stdout.splitlines()]


def wire(answer):
    return [(e["command"], e["sw"]) for e in answer["exchanges"]]


@pytest.fixture
def run(vusim, tmp_path):
    """Runs a script from a file, and returns its JSON objects."""

    def run_script(text, *options, status=0):
        (tmp_path / "s.apdu").write_text(text)
        return objects(vusim("run", "--json", *options, "s.apdu", status=status))

    return run_script


@pytest.mark.parametrize("script", sorted(SCRIPTS.glob("*.apdu")), ids=lambda path: path.name)
def test_shipped_script_passes_from_a_file_and_a_pipe(vusim, script):
    from_file = objects(vusim("run", "--json", script))
    piped = objects(vusim("run", "--json", input=script.read_text()))
    assert len(from_file) == len(piped) > 3
    assert all(answer["passed"] for answer in from_file + piped)
    assert from_file[-1]["sw"] == piped[-1]["sw"] != "6F00"


def test_text_shows_hex_and_meaning_without_colour(vusim):
    out = vusim("run", SCRIPTS / "suci.apdu").stdout
    assert "> 00 B0 00 00 09\n    READ BINARY EF.IMSI\n" in out
    assert "< 08 09 10 10 10 32 54 76 98 90 00\n    OK: IMSI 001010123456789\n" in out
    assert "suci-0-001-01-17-2-27-0" in out
    assert "\033" not in out


def test_a_refusal_comes_with_its_reason(vusim, run):
    script = "select EF.IMSI\n00 D6 00 00 01 00\n"
    assert "ADM1" in run(script)[1]["reason"]
    assert "ADM1" in vusim("run", input=script).stdout


def test_a_failed_expectation_stops_the_script(vusim, run):
    script = "# first\n00 A4 00 0C 02 1234 => 9000\n00 A4 00 0C 02 3F00 => 9000\n"
    assert [a["passed"] for a in run(script, status=1)] == [False]
    assert [a["passed"] for a in run(script, "--keep-going", status=1)] == [False, True]
    error = vusim("run", "s.apdu", status=1).stderr
    assert "s.apdu:2: " in error and "expected 90 00" in error and "got      6A 82" in error
    assert len(objects(vusim("run", "--json", input=script, status=1))) == 1


def test_a_typo_changes_no_card(vusim, run, tmp_path):
    vusim("new", "card.db")
    assert run("verify pin2 0000\n00 A4 0\n", "--card", "card.db", status=2) == []
    with open("s.apdu") as redirected:
        assert ":2: " in vusim("run", "--card", "card.db", "-", stdin=redirected, status=2).stderr
    assert run(USIM + "verify pin2", "--card", "card.db")[1]["sw"] == "63C3"


def test_an_empty_script_is_remarked_on(vusim, run):
    assert run("# nothing yet\n") == []
    assert "s.apdu holds no command" in vusim("run", "s.apdu").stderr


def test_nothing_after_exit_is_read(run):
    assert [a["command"] for a in run("reset\nExit\nnonsense\n")] == ["reset"]


def test_61xx_and_6cxx_are_followed_unless_the_script_does_so(run):
    select, read = "00A40004022FE2", "00B0000000"
    answers = run(f"{select}\n{read}\n")
    assert wire(answers[0]) == [(select, "6119"), ("00C0000019", "9000")]
    assert wire(answers[1]) == [(read, "6C0A"), ("00B000000A", "9000")]
    assert answers[1]["data"] == "988812010000000010F1"

    def statuses(*arguments):
        return [[sw for _, sw in wire(answer)] for answer in run(*arguments)]

    by_hand = f"{select}\n00C0000019\n{read}\n00B000000A\n"
    assert statuses(by_hand) == [["6119"], ["9000"], ["6C0A"], ["9000"]]
    assert statuses(f"{select} => 61XX\n{read} => 6CXX\n") == [["6119"], ["6C0A"]]
    assert statuses(f"{select}\n{read}\n", "--raw") == [["6119"], ["6C0A"]]
    assert wire(run(f"0070000001\n01{select[2:]}\n")[1])[1][0] == "01C0000019"


def test_a_pipe_gets_the_answers_of_a_file(vusim, run):
    """A line that the next one follows up is itself followed in a pipe, so only it may differ."""
    nai = ("--set", f"nai={'u' * 120}@example.org", *FIXED_KEY)
    first = run(USIM + "8078000100", *nai)[1]
    rest = f"00C00000{len(first['data']) // 2 - 256:02X}"
    groups = [
        ["00A40004026FAD", "00C0000019"],
        ["00A40004026FAD", "00C0000000", "00C0000019"],
        ["00A40004026FAD", "00C0000004", "00C0000005"],
        ["00A40004026FAD", "00C0000019", "00C0000019"],
        ["00A40004026FAD => 61XX", "00C0000000", "00C0000019"],
        ["00B0830000", "00B0830004"],
        ["00B0830000", "00B0830004", "00B0830004"],
        ["00B200BA00", "00B200BA30"],  # the next record, so a second read would move on
        ["8078000100", rest],
        ["8078000101", "8078000100", rest],
        ["8078000101", rest],
        ["8078000100", "00C0000010", "00C0000000"],
    ]
    groups += random.Random(1).choices(groups, k=60)
    script = USIM + "".join(f"{line}\n" for group in groups for line in [*group, "80F2000C"])
    from_file = run(script, *nai)
    piped = objects(vusim("run", "--json", *nai, "-", input=script))
    assert len(from_file) == len(piped)
    for expected, got in zip(from_file, piped):
        if expected["sw"][:2] in ("61", "6C"):
            assert wire(got)[: len(wire(expected))] == wire(expected)
        else:
            assert (got["data"], got["sw"]) == (expected["data"], expected["sw"]), got["line"]


def test_each_piped_line_is_answered_before_the_next_is_sent():
    with subprocess.Popen(
        [VUSIM, "run", "--json", "-"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as process:
        for number, line in enumerate(["reset", "00A40004023F00", "read EF.IMSI"], 1):
            print(line, file=process.stdin, flush=True)
            answer = json.loads(process.stdout.readline())
            assert answer["line"] == number
        assert answer["meaning"] == "OK: IMSI 001010123456789"
    assert process.returncode == 0


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_saved_forms_give_the_same_answers(vusim, tmp_path, encoding, newline):
    script = SCRIPTS / "files.apdu"
    (tmp_path / "saved").write_text(script.read_text(), encoding, newline=newline)
    assert vusim("run", "saved").stdout == vusim("run", script).stdout


def test_read_gets_the_whole_of_any_file(run):
    large = bytes(range(256)) * 2 + b"\x01"
    objects_ = "8003010203" + "8182012C" + "AB" * 300
    answers = run(
        "read EF.NETPAR\nread MF/EF.DIR\nread ADF.ISIM/EF.DOMAIN\nread 6FAD\nread ADF.USIM/5F99\n"
        "read EF.URSP\nread MF\nread A0000000871002/6F07\n",
        *("--set", f"files.ADF.USIM/EF.NETPAR={large.hex()}"),
        *("--set", f"files.ADF.USIM/DF.5GS/EF.URSP={objects_}"),
    )
    assert bytes.fromhex(answers[0]["data"]) == large
    assert len(answers[1]["data"]) == 2 * 4 * 48 and '"ISIM"' in answers[1]["meaning"]
    assert answers[2]["meaning"] == "OK: ims.mnc001.mcc001.3gppnetwork.org"
    assert answers[3]["data"] == "000000"
    assert answers[5]["data"] == objects_
    assert [answers[i]["sw"] for i in (4, 6, 7)] == ["6A82", "6986", "9000"]


def test_an_overlong_command_is_refused(vusim):
    assert "longer than" in vusim("run", input="00" * 70000, status=2).stderr
    assert "at most" in vusim("run", input="00 \\\n" * 100000, status=2).stderr


def test_a_capture_never_replaces_the_script(vusim, run, tmp_path):
    assert run("reset\n", "--pcap", "s.apdu", status=2) == []
    assert (tmp_path / "s.apdu").read_text() == "reset\n"


@pytest.mark.parametrize(
    "line, cause",
    [
        ("select MF; read EF.ICCID", "give each command a line"),
        ("reset;select MF", "give each command a line"),
        ("verify adm1 abc#defg", "a comment starts within the key"),
        ("verify adm1 abc;defg", "a comment starts within the key"),
        ("verify adm1 abc//efg", "a comment starts within the key"),
        ("verify_cvh 1234", ""),
    ],
)
def test_no_part_of_a_command_is_taken_for_prose(vusim, line, cause):
    result = vusim("run", input=f"{line}\n{USIM}", status=2)
    assert f"stdin:1: {cause}" in result.stderr
    assert result.stdout == ""


@pytest.mark.parametrize(
    "line, command",
    [
        ("00A4000C023F00; select MF", "00A4000C023F00"),
        ("select MF ; read it later", "select MF"),
        ("reset; reset the card", "reset"),
        ("verify adm1 88888888#ours", "0020000A083838383838383838"),
        ("verify adm1 abc #defg", "0020000A08616263FFFFFFFFFF"),
        ("verify adm1 abc;;", "0020000A08616263FFFFFFFFFF"),
    ],
)
def test_a_comment_follows_any_command(run, line, command):
    assert [answer["command"] for answer in run(line)] == [command]


def test_stdin_is_not_both_card_and_script(vusim):
    result = vusim("run", "--card", "-", input="imsi: 001010000000001\n", status=2)
    assert "both the card and the script" in result.stderr
