"""Settings that are legal but unlikely to be meant, and settings in the wrong place."""

from pathlib import Path

import pytest

K, OPC = "fec86ba6eb707ed08905757b1bb44b8f", "1006020f0a478bf6b699f15c062e42b3"
TEST_K, TEST_OPC = "465b5ce8b199b49faa5f0a2ee238a6bc", "cd63cb71954a9f4e48a5994e37a02baf"
OWN_K = "a K of your own"
PYSIM_EXPORT = """\
# directory: MF/ADF.USIM/EF.AD (3f00/a0000000871002/6fad)
# file: EF.AD (6fad)
# RAW FCP Template: 62148202412183026fad8a01058b036f060180020004
select MF/ADF.USIM/EF.AD
update_binary 00000002
"""


@pytest.fixture
def said(vusim):
    def run(card, *settings):
        return vusim("show", "--card", card, *(f"--set={setting}" for setting in settings)).stderr

    return run


@pytest.mark.parametrize("card", ["default", "card.yaml", "card.db", "imsis.csv", "card.export"])
def test_settings_are_judged_on_every_kind_of_card(vusim, said, card):
    Path("card.yaml").write_text("acc: '0001'\n")
    Path("imsis.csv").write_text("IMSI,MNC length\n001010000000001,2\n")
    Path("card.export").write_text(PYSIM_EXPORT)
    vusim("new", "card.db")
    assert said(card, f"auth.k={K}").count(OWN_K) == 1
    assert "warning" not in said(card, f"auth.k={K}", f"auth.opc={OPC}", "imsi=310260000000001", "mnc_length=3")
    assert "network 310-26, but 310-260" in said(card, "imsi=310260000000001")
    assert said(card, "files.ADF.USIM/EF.FPLMN=130062").count("EF.FPLMN now has 3 bytes") == 1


def test_a_k_without_its_opc(vusim, said):
    Path("ki.csv").write_text(f"IMSI,Ki\n001010000000001,{K}\n001010000000002,{OPC}\n")
    assert vusim("new", "cards.db", "--from", "ki.csv").stderr.count(f"ki.csv gives {OWN_K}") == 1
    assert OWN_K not in said("ki.csv", f"auth.op={OPC}") + said("ki.csv", "auth.algorithm=xor")
    Path("base.yaml").write_text(f"auth: {{k: {K}}}\n")
    Path("card.yaml").write_text("base: base.yaml\n")
    assert f"base.yaml gives {OWN_K}" in said("card.yaml")
    assert said("card.yaml", f"auth.opc={TEST_OPC}") == said("default", f"auth.k={TEST_K}") == ""
    assert OWN_K in vusim("aka", "vector", "--card", "default", "--k", K).stderr


def test_an_edited_export_is_judged_though_it_states_everything(vusim, said):
    export = vusim("export", "--secrets").stdout
    Path("card.yaml").write_text(export)
    assert said("card.yaml") == ""
    Path("card.yaml").write_text(export.replace(TEST_K, K).replace('imsi: "001010', 'imsi: "310260'))
    assert OWN_K in said("card.yaml") and "310-260" in said("card.yaml")


def test_the_mnc_length_is_never_inferred_and_only_a_country_has_one(vusim, said):
    assert vusim("suci", "conceal", "--set", "imsi=310260000000001").stdout.startswith("suci-0-310-26-")
    assert "network 262-010, but 262-01" in said("ts31121-default", "imsi=262010000000001")
    assert "310-260" in vusim("suci", "conceal", "--imsi-range", "310260000000001-310260000000001").stderr
    assert said("default", "imsi=262010000000001") == said("default", "imsi=310260000000001", "mnc_length=2") == ""
    for imsi in ["001001000000001", "999070000000001", "246081357935793"]:
        assert said("ts31121-default", f"imsi={imsi}") == ""


def test_a_file_below_its_least_size(said):
    """TS 31.102 4.2.16 demands 12 bytes of EF.FPLMN, and 4.2.26 records of 14 of EF.MSISDN."""
    assert "at least 12" in said("default", "files.ADF.USIM/EF.FPLMN=" + "13" * 11)
    assert said("default", "files.ADF.USIM/EF.FPLMN=" + "130062" * 4) == ""
    assert said("default", "files.ADF.USIM/EF.FPLMN={data: '130062', size: 12}") == ""
    assert "each record of EF.MSISDN" in said("default", "files.ADF.USIM/EF.MSISDN={record_length: 13}")


@pytest.mark.parametrize("typed, meant", [
    ("k", "auth.k"), ("Ki", "auth.k"), ("OPc", "auth.opc"), ("security.k", "auth.k"), ("suci.k", "auth.k"),
    ("sqn", "auth.sqn"), ("auth.ind_bits", "auth.sqn.ind_bits"), ("auth.imsi", "imsi"), ("auth.pin1", "pins.pin1"),
    ("adm1", "pins.adm1"), ("pin1_enabled", "pins.pin1_enabled"), ("pins.opc", "auth.opc"), ("impu", "isim.impu"),
    ("routing_indicatr", "suci.routing_indicator"), ("suci.public_key", "suci.schemes.0.public_key"),
    ("enable", "services.enable"), ("usim", "aids.usim"), ("ADF.USIM/EF.SPN", "files.PATH"),
    ("imsy", "imsi"), ("auth.algorithn", "algorithm"),
])
def test_a_setting_is_suggested_wherever_it_lives(vusim, typed, meant):
    stderr = vusim("show", f"--set={typed}={K}", status=2).stderr
    assert f"did you mean '{meant}'?" in stderr and K not in stderr
