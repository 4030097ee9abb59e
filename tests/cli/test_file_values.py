"""Files given by their values: in profiles, in --set, and in export --values."""

import json
from pathlib import Path

import pytest
import yaml
from conftest import ROOT

CARDS = [path.stem for path in sorted((ROOT / "vectors/presets").glob("*.yaml"))]
CARDS.append(str(ROOT / "tests/fixtures/import/card.export"))


def files_of(vusim, card, *options):
    shown = json.loads(vusim("show", "--card", card, "--json", "--secrets", *options).stdout)
    return {file["path"]: file for file in shown["files"]}


def file_after(vusim, path, setting):
    return files_of(vusim, "default", "--set", f"files.{path}{setting}")[path]


# The codings are those of TS 31.102 4.2.12, 4.2.16 and 4.4.2.3, and of TS 102 221 annex A.
@pytest.mark.parametrize(
    "path, setting, start",
    [
        ("ADF.USIM/EF.SPN", "={value: {name: Lab}}", "004C6162FF"),
        ("ADF.USIM/EF.SPN", ".value={name: Lab, show_plmn_at_home: true}", "014C6162FF"),
        ("ADF.USIM/EF.SPN", ".value.name=Lab", "004C6162FF"),
        ("ADF.USIM/EF.SPN", ".value.name=日本", "008065E5672CFF"),
        ("ADF.USIM/EF.FPLMN", "={value: [310-260, 234-15]}", "13006232F451FFFFFF"),
    ],
)
def test_a_value_gives_its_coding_and_the_file_keeps_its_size(vusim, path, setting, start):
    file = file_after(vusim, path, setting)
    assert file["content"].startswith(start)
    assert file["size"] == files_of(vusim, "default")[path]["size"]


def test_a_file_grows_only_as_far_as_it_must(vusim):
    networks = ", ".join(f"234-{mnc}" for mnc in range(10, 40))
    assert file_after(vusim, "ADF.USIM/EF.FPLMN", f".value=[{networks}]")["size"] == 90


def test_a_value_keeps_the_fields_that_it_leaves_out(vusim):
    Path("base.yaml").write_text("files: {ADF.USIM/EF.SPN: 034f6c64ffffffffffffffffffffffffff}")
    Path("card.yaml").write_text("base: base.yaml\nfiles: {ADF.USIM/EF.SPN: {value: {name: N}}}")
    assert files_of(vusim, "card.yaml")["ADF.USIM/EF.SPN"]["content"].startswith("034EFFFF")


def test_a_value_goes_with_a_size(vusim):
    file = file_after(vusim, "ADF.USIM/EF.FPLMN", "={size: 30, value: [234-15]}")
    assert file["content"] == "32F451" + "FF" * 27


def test_set_takes_a_value(vusim):
    vusim("new", "card.db")
    vusim("set", "card.db", "files.ADF.USIM/EF.FPLMN={value: [234-15]}")
    assert files_of(vusim, "card.db")["ADF.USIM/EF.FPLMN"]["content"].startswith("32F451FF")


@pytest.mark.parametrize(
    "entry, words",
    [
        ("ADF.USIM/EF.FPLMN: {value: [234-1]}", ["EF.FPLMN", "MCC"]),
        ("ADF.USIM/EF.SPN: {value: {nmae: Lab}}", ["nmae", "did you mean 'name'"]),
        ("ADF.USIM/EF.SPN: {value: {name: Lab}, data: 00}", ["keep one of the two"]),
        ("ADF.USIM/EF.SPN: {value: null}", ["null is no value"]),
        ("ADF.USIM/EF.FPLMN: {size: 3, value: [234-15, 234-10]}", ["takes 6 bytes", "given 3"]),
        ("ADF.USIM/EF.ECC: {records: 1, value: [{number: 112}, {number: 911}]}", ["has 2 records"]),
        ("ADF.USIM/6F99: {size: 2, value: 1}", ["6F99", "coding is not known"]),
        ("ADF.USIM: {value: 1}", ["does not apply to a DF"]),
        ("MF: {value: 1}", ["does not apply to a DF"]),
    ],
)
def test_a_wrong_value_gets_its_place_and_cause(vusim, entry, words):
    Path("card.yaml").write_text(f"files:\n  {entry}\n")
    message = vusim("export", "card.yaml", status=2).stderr
    for word in ["card.yaml:2: ", *words]:
        assert word in message


@pytest.mark.parametrize("card", CARDS)
def test_what_show_gives_a_profile_takes(vusim, card):
    """Every file is first filled with other bytes, so that only the value can bring its own back."""
    files = files_of(vusim, card)
    known = {path: file for path, file in files.items() if file["value"] is not None}
    assert len(known) > 3
    Path("card.yaml").write_text(vusim("export", card, "--secrets").stdout)
    blank = {path: "ff" * file["size"] for path, file in known.items()}
    Path("blank.json").write_text(json.dumps({"base": "card.yaml", "files": blank}))
    values = {path: {"value": file["value"]} for path, file in known.items()}
    Path("values.json").write_text(
        json.dumps({"base": "blank.json", "files": values}, ensure_ascii=False), encoding="utf-8"
    )
    again = files_of(vusim, "values.json")
    assert {path: again[path]["content"] for path in known} == {
        path: file["content"] for path, file in known.items()
    }


@pytest.mark.parametrize("card", ["default", "ts31121-default", "nai-gci", CARDS[-1]])
def test_an_export_with_values_gives_the_same_card(vusim, card):
    vusim("export", card, "--secrets", "--values", "--output", "values.yaml")
    assert "    value:" in Path("values.yaml").read_text()
    plain = vusim("export", card, "--secrets").stdout
    assert "value:" not in plain
    assert vusim("export", "values.yaml", "--secrets").stdout == plain


def test_an_export_keeps_hex_where_a_value_would_lose_bytes(vusim):
    # A digit of C makes the first entry no PLMN.
    odd = "cf0062" + "ff" * 9
    text = vusim("export", "--values", "--set", f"files.ADF.USIM/EF.FPLMN={odd}").stdout
    files = yaml.safe_load(text)["files"]
    assert files["ADF.USIM/EF.FPLMN"]["data"] == "cf0062"
    assert files["ADF.USIM/EF.SPN"]["value"]["name"] == "vusim"


def test_values_of_secret_files_need_secrets(vusim):
    key = "0123456789" * 3 + "01"
    setting = f"files.ADF.USIM/EF.Keys=01{key}{key}"
    assert key not in vusim("export", "--values", "--set", setting).stdout
    assert key in vusim("export", "--values", "--secrets", "--set", setting).stdout
