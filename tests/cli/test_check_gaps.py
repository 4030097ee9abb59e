"""vusim check claims nothing about what a file does not give."""

import json

import pytest

OWN_K = "8baf473f2f8fd09487cccbd7097c6862"
PUBLIC_A = "5a8d38864820197c3394b92613b20b91633cbd897119273bf8e4a6f4eec0a650"  # TS 33.501 C.4.3
IMSI = ("EF.IMSI", "6f07", "080910100000000020")
AD = ("EF.AD", "6fad", "00000002")
SUMMARY = "# Export summary\n"


def block(name, fid, content, size=None):
    """One file as pySim's export writes it; with no content, one that it could not read."""
    fcp = f"820241218302{fid[-4:]}8a01058b036f06018002{size or len(content) // 2:04x}"
    return (
        f"# directory: MF/ADF.USIM/{name} (3f00/a0000000871002/{fid})\n"
        f"# file: {name.split('/')[-1]} ({fid[-4:]})\n"
        f"# RAW FCP Template: 62{len(fcp) // 2:02x}{fcp}\nselect MF/ADF.USIM/{name}\n"
    ) + (f"update_binary {content}\n" if content else f"# bad file: {name}, got 6982\n")


@pytest.fixture
def check(vusim, tmp_path):
    def check_text(name, text, *options):
        (tmp_path / name).write_text(text)
        report = json.loads(vusim("check", name, "--json", *options, status=None).stdout)
        return {finding["id"]: finding for finding in report["findings"]}, report

    return check_text


def test_k_is_unknown_where_an_export_gives_none(check):
    export = block(*IMSI) + block(*AD) + block("EF.UST", "6f38", "0000")
    findings, _ = check("card.script", export)
    assert set(findings) == {"k-unknown", "supi-in-clear"}
    assert "K is unknown" in findings["k-unknown"]["message"]
    assert "iccid-malformed" in check("card.script", export + SUMMARY)[0]
    assert set(check("card.script", export, "--set", f"auth.k={OWN_K}")[0]) == {
        "test-opc",
        "supi-in-clear",
    }


@pytest.mark.parametrize("table", ["", block("EF.UST", "6f38", "", 20)], ids=["absent", "unread"])
def test_a_service_table_that_was_not_exported_is_unknown(check, table):
    findings, report = check("card.script", block(*IMSI) + block(*AD) + table)
    assert set(findings) == {"k-unknown", "file-unknown"}
    assert report["suci"][0]["calculated_by"] is None and "124" not in json.dumps(report)


def test_no_access_rule_is_judged_that_the_export_lacks(check):
    export = block(*IMSI) + block(*AD) + block("EF.UST", "6f38", "00" * 15 + "18")
    export += block("DF.5GS/EF.Routing_Indicator", "5fc0/4f0a", "f0ff0000")
    export += block("DF.SAIP/EF.SUCI_Calc_Info", "5fd0/4f01", f"a0020101a12580011e8120{PUBLIC_A}")
    export += block("DF.5GS/EF.SUCI_Calc_Info", "5fc0/4f07", f"a0020101a12580011e8120{PUBLIC_A}")
    findings, report = check("card.script", export)
    assert "keys-readable" not in findings and report["suci"][0]["key_id"] == 30
    assert any("who may read" in line for line in report["unseen"])


def test_a_list_is_judged_by_what_each_row_gives(check):
    findings, report = check("keys.csv", "IMSI,ICCID\n001010000000001,8988211000000000011\n")
    assert set(findings) - {"iccid-check-digit"} == {"k-unknown"}
    assert any("home network keys" in line for line in report["unseen"])
    findings, _ = check("keys.csv", f"IMSI,Ki\n001010000000001,{OWN_K}\n")
    assert set(findings) == {"test-opc"}
