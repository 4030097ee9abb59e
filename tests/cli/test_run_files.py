"""vusim run: refusals, update and ls."""

import json

import pytest

ADM = "verify adm1 88888888\n"
REFUSED_WRITE = "select ADF.USIM\nverify adm1 00000000\nselect EF.SPN\n00D60000020041\n"
FILES = """files:
  MF/2F70: {type: transparent, size: 600}
  MF/2F71: {type: linear, record_length: 3, records: 3, data: [010101, 020202, 030303]}
  MF/2F72: {type: cyclic, record_length: 2, records: 3, data: [0101, 0202, 0303]}
  MF/2F73: {type: ber-tlv, size: 1000}
"""


@pytest.fixture
def run(vusim, tmp_path):
    def run_script(text, *options, status=0):
        (tmp_path / "s.apdu").write_text(text)
        (tmp_path / "card.yaml").write_text(FILES)
        result = vusim("run", "--json", "--card", "card.yaml", *options, "s.apdu", status=status)
        return [json.loads(line) for line in result.stdout.splitlines()], result.stderr

    return run_script


def test_each_unexpected_refusal_is_told(run):
    answers, errors = run(REFUSED_WRITE)
    key, write = errors.splitlines()
    assert len(answers) == 4
    assert "s.apdu:2: VERIFY" in key and "refused with 63C" in key
    assert "s.apdu:4: UPDATE BINARY EF.SPN was refused with 6982" in write


def test_strict_stops_at_the_first(run):
    answers, errors = run(REFUSED_WRITE, "--strict", status=1)
    assert len(answers) == 2 and len(errors.splitlines()) == 1
    assert len(run(REFUSED_WRITE, "--strict", "--keep-going", status=1)[0]) == 4


def test_what_is_expected_or_no_refusal_passes_in_silence(run):
    script = "select 6F99 => 6A82\nverify pin2\n00A40004023F00\n00B0820000\nreset\n"
    assert run(script, "--strict")[1] == run(script, "--strict", "--raw")[1] == ""


@pytest.mark.parametrize(
    ("fid", "written", "read"),
    [
        ("2F70", "AB" * 599, "AB" * 599 + "FF"),
        ("2F71", "0A0B0C 0D0E0F", "0A0B0C0D0E0F030303"),
        ("2F71", "0A", "0AFFFF020202030303"),
        ("2F72", "0A0A 0B0B", "0A0A0B0B0101"),
        ("2F73", "8001AA 8182012C" + "BB" * 300, "8001AA8182012C" + "BB" * 300),
    ],
    ids=["transparent", "records", "short record", "cyclic", "objects"],
)
def test_update_writes_hex(run, fid, written, read):
    assert run(f"{ADM}update {fid} {written}\nread {fid}\n", "--strict")[0][2]["data"] == read


# TS 31.102 4.2.2, 4.2.12, 4.2.16, 4.2.18 and 4.2.9; TS 23.038 for the text.
@pytest.mark.parametrize(
    ("path", "value", "start"),
    [
        ("EF.IMSI", "001010000000002", "080910100000000020"),
        ("EF.IMSI", '"00101000000002"', "0801101000000000F2"),
        ("EF.SPN", "{name: 'L #1; => x'} => 9000 # comment", "00" + b"L #1; => x".hex() + "FF"),
        ("EF.SPN", "{value: {name: \\\n  Lab}}", "004C6162FF"),
        ("EF.FPLMN", "[310-260, 234-15]", "13006232F451FFFFFF"),
        ("EF.AD", "{mnc_length: 3}", "00000003"),
        ("EF.ACM", "[3, 2, 1]", "000003000002000001"),
    ],
)
def test_update_writes_a_value(run, path, value, start):
    script = f"{ADM}verify pin2 5678\nupdate {path} {value}\nread {path}\n"
    assert run(script, "--strict")[0][3]["data"].startswith(start.upper())


def test_a_value_keeps_other_fields_and_replaces_other_objects(run):
    script = f"{ADM}update EF.SPN 03\nupdate EF.SPN {{name: A}}\nread EF.SPN\n"
    script += "update EF.MMDF 8001AA\nread EF.MMDF\nupdate EF.MMDF []\nread EF.MMDF\n"
    answers, _ = run(script, "--strict")
    assert [answers[i]["data"][:6] for i in (3, 5, 7)] == ["0341FF", "8001AA", ""]


def test_a_wrong_value_is_found_before_anything_is_sent(run):
    assert run(f"{ADM}update EF.FPLMN [31-26]\n", status=2)[0] == []


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("update 2F70 " + "00" * 601, "601 bytes, and the file has 600"),
        ("update 2F71 00112233", "not whole records of 3 bytes"),
        ("update 2F73 8001AA 8105BB", "BER-TLV"),
        ("update 2F70 123", "odd"),
        ("update EF.SPN", "a path, and then"),
        ("update DF.5GS 00", "is a DF"),
        ("update EF.SPN {name: Seventeen letters}", "and the file has 17"),
        ("update EF.SPN {nam: Lab}", "did you mean 'name'"),
        ("update 2F70 {name: Lab}", "coding is not known"),
        ("update EF.IMSI 00101012345678", "could be the value or the bytes"),
    ],
    ids=range(10),
)
def test_update_writes_nothing_that_does_not_fit(vusim, line, cause, tmp_path):
    (tmp_path / "card.yaml").write_text(FILES)
    result = vusim("run", "--card", "card.yaml", input=f"{ADM}{line}\n", status=2)
    assert ":2: " in result.stderr and cause in result.stderr
    assert "UPDATE" not in result.stdout and "SET DATA" not in result.stdout


def test_ls_lists_what_the_card_has_and_keeps_the_selection(run, vusim):
    script = "select EF.IMSI\nls\nls DF.5GS\nls MF\nls ADF.ISIM\n00B0000009\n"
    _, usim, df_5gs, mf, _, imsi = run(script, "--strict")[0]
    paths = [file["path"] for file in json.loads(vusim("show", "--json").stdout)["files"]]
    for listed, folder in ((usim, "ADF.USIM"), (df_5gs, "ADF.USIM/DF.5GS")):
        children = {path.rpartition("/")[2] for path in paths if path.rpartition("/")[0] == folder}
        assert {file["name"] for file in listed["files"]} == children != set()
    assert {"name": "EF.IMSI", "id": "6F07", "description": "transparent, 9 bytes"} in usim["files"]
    assert {"EF.ICCID", "ADF.USIM", "ADF.ISIM"} <= {file["name"] for file in mf["files"]}
    assert imsi["data"] == "080910101032547698"


def test_a_title_or_a_comment_may_start_with_update(run):
    answers, errors = run("Update the network name\nselect MF; update it later\n")
    assert len(answers) == 1 and "title" in errors
