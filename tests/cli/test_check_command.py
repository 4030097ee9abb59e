"""`vusim check` as a command; tests/sim/diagnose/check has a row for each finding."""

import json
import re
from pathlib import Path

import pytest
from conftest import ROOT

PRIVATE_B = "f1ab1074477ebcc7f554ea1c5fc368b1616730155e0041ac447d6301975fecda"


def findings(result):
    return {finding["id"]: finding for finding in json.loads(result.stdout)["findings"]}


def test_the_default_card_has_only_notes(vusim):
    result = vusim("check", "--key", PRIVATE_B, "--json")
    assert {finding["severity"] for finding in findings(result).values()} == {"note"}
    assert "test-keys" in findings(result)
    (suci,) = json.loads(result.stdout)["suci"]
    assert suci.pop("public_key").startswith("0472da7197") and suci.pop("why")
    assert suci == {
        "cards": 1,
        "first_card": "imsi-001010123456789",
        "calculated_by": "usim",
        "scheme": "B",
        "key_id": 27,
        "routing_indicator": "17",
        "pair": True,
    }
    assert PRIVATE_B not in result.stdout


def test_a_mistake_fails_and_a_warning_does_not(vusim):
    assert "supi-in-clear" in vusim("check", "--set", "suci.calculated_by=none").stdout
    result = vusim("check", "--set", "files.ADF.USIM/EF.AD=00000000", status=1)
    assert "mistake [mnc-length-invalid]" in result.stdout and result.stderr == ""


def test_a_list_has_each_finding_once(vusim):
    imsis = [f"00101{n:010}" for n in range(500)] + ["262011234567890", "001010000000007"]
    Path("list.csv").write_text(
        "IMSI,Ki,OPc\n" + "".join(f"{imsi},{'ab' * 16},{'cd' * 16}\n" for imsi in imsis)
    )
    options = ["--set", "suci.calculated_by=none", "--set", "mnc_length=3"]
    found = findings(vusim("check", "list.csv", "--json", *options, status=1))
    tallies = {name: (finding["cards"], finding["first_card"]) for name, finding in found.items()}
    assert tallies["supi-in-clear"] == (502, "imsi-001010000000000")
    assert tallies["mnc-length-unusual"] == (1, "imsi-262011234567890")
    assert tallies["imsi-repeated"] == (2, "imsi-001010000000007")
    assert len(vusim("check", "list.csv", *options, status=1).stdout.splitlines()) < 40


@pytest.mark.parametrize(
    "args, cause",
    [
        (["default", "--reader", "0"], "one of CARD"),
        (["--pin", "1234"], "--pin is for a card in --reader"),
        (["--reader", "0", "--pin", "12x4"], "4 to 8 digits"),
        (["--reader", "0", "--set", "imsi=1"], "--set"),
        (["--key", "1234"], "--key: "),
    ],
)
def test_bad_usage(vusim, args, cause):
    assert cause in vusim("check", *args, status=2).stderr


def test_the_manual_lists_every_finding_with_its_severity():
    table = re.findall(r'"([\w-]+)",\s+SEVERITY_(\w+)', (ROOT / "sim/diagnose/check/findings.c").read_text())
    manual = re.findall(
        r"^\| `([\w-]+)` \| (mistake|warning|note) \|", (ROOT / "docs/diagnosis.md").read_text(), re.M
    )
    assert table and manual == [(name, severity.lower()) for name, severity in table]
