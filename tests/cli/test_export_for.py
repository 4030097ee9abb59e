"""export --for: Python's own readers of JSON, YAML, CSV and SQL must find each card's values."""

import csv
import io
import json
import os
import sqlite3
from pathlib import Path

import pytest
import yaml
from core_files import K, K2, ONE, OP, OPC, OPC2, TWO, filled

TOOLS = ["csv", "open5gs", "free5gc", "ueransim", "srsepc", "oai", "saip"]
LIST = filled("IMSI,Ki,OP,OPc,SQN\n<ONE>,<K>,<OP>,,16f3b3f70fc2\n<TWO>,<K2>,,<OPC2>,\n")
EXPECTED = [(ONE, K, OPC, 0x16f3b3f70fc2), (TWO, K2, OPC2, 32)]
KEY_A = "5a8d38864820197c3394b92613b20b91633cbd897119273bf8e4a6f4eec0a650"  # TS 33.501 C.4.3


def export(vusim, tool, *words, card="-", **options):
    if card == "-":
        options.setdefault("input", LIST)
    return vusim("export", card, "--for", tool, "--secrets", *words, **options)


def from_open5gs(text):
    for line in map(json.loads, text.splitlines()):
        yield line["imsi"], line["security"]["k"], line["security"]["opc"], int(line["security"]["sqn"]["$numberLong"])


def from_free5gc(text):
    for line in map(json.loads, text.splitlines()):
        auth = line["AuthenticationSubscription"]
        assert line["plmnID"] == "00101"
        yield line["ueId"][5:], auth["permanentKey"]["permanentKeyValue"], auth["opc"]["opcValue"], int(auth["sequenceNumber"], 16)


def from_oai(text):
    db = sqlite3.connect(":memory:")
    db.execute("CREATE TABLE AuthenticationSubscription (ueid, authenticationMethod, encPermanentKey, protectionParameterId,"
               "sequenceNumber, authenticationManagementField, algorithmId, encOpcKey, encTopcKey, supi)")
    db.executescript(text)
    for *values, sqn in db.execute("SELECT ueid, encPermanentKey, encOpcKey, sequenceNumber FROM AuthenticationSubscription"):
        yield *values, int(json.loads(sqn)["sqn"], 16)


def from_srsepc(text):
    for row in csv.reader(line for line in text.splitlines() if line[0] != "#"):
        assert len(row) == 10 and (row[1], row[4]) == ("mil", "opc")
        yield row[2], row[3], row[5], int(row[7], 16)


@pytest.mark.parametrize("tool, read", [("open5gs", from_open5gs), ("free5gc", from_free5gc), ("oai", from_oai),
                                        ("srsepc", from_srsepc)])
def test_a_core_gets_each_opc_and_next_sqn(vusim, tool, read):
    result = export(vusim, tool)
    assert list(read(result.stdout)) == EXPECTED
    assert "has no place for the ICCID" in result.stderr and OP not in result.stdout


def test_the_sqn_follows_the_highest_that_the_card_has_accepted(vusim):
    text = export(vusim, "open5gs", "--set", "auth.sqn=000000001b42", card="default").stdout
    assert [sqn for *_, sqn in from_open5gs(text)] == [0x1b60]


@pytest.mark.parametrize("tool", TOOLS)
def test_a_batch_goes_out_and_comes_back_the_same(vusim, tool):
    count = 20 if tool == "saip" else 1000
    vusim("new", "batch.db", "--count", count)
    export(vusim, tool, "--output", "out", card="batch.db")
    assert os.stat("out").st_mode & 0o777 == 0o600
    assert f"{count} subscribers compared, 0 with" in vusim("diff", "batch.db", "out").stderr
    vusim("set", "batch.db", "--imsi", "001010123456799", f"auth.k={K}")
    assert vusim("diff", "out", "batch.db", status=1).stdout == "imsi-001010123456799: auth.k differs\n"


def test_ueransim_gets_a_file_for_each_card_with_profile_a(vusim):
    vusim("new", "batch.db", "--count", 2, "--set", "imsi=310260000000001", "--set", "mnc_length=3")
    export(vusim, "ueransim", "--output", "ues/", "--dnn", "lab", "--slice", "2:00ab01", card="batch.db")
    assert sorted(os.listdir("ues")) == ["imsi-310260000000001.yaml", "imsi-310260000000002.yaml"]
    ue = yaml.safe_load(Path("ues/imsi-310260000000002.yaml").read_text())
    assert (ue["supi"], ue["mcc"], ue["mnc"], ue["routingIndicator"]) == ("imsi-310260000000002", "310", "260", "17")
    assert (ue["protectionScheme"], ue["homeNetworkPublicKeyId"], ue["homeNetworkPublicKey"]) == (1, 30, KEY_A)
    assert ue["sessions"] == [{"type": "IPv4", "apn": "lab", "slice": {"sst": 2, "sd": 0xab01}}]
    assert ue["uacAcc"]["normalClass"] == 2


def test_the_data_service_reaches_the_cores(vusim):
    words = ["--dnn", "lab", "--slice", "2:00ab01"]
    piece = json.loads(export(vusim, "open5gs", *words, card="default").stdout)["slice"][0]
    assert (piece["sst"], piece["sd"], piece["session"][0]["name"]) == (2, "00ab01", "lab")
    body = json.loads(export(vusim, "free5gc", *words, card="default").stdout)
    assert body["SmPolicyData"]["smPolicySnssaiData"]["0200ab01"]["snssai"] == {"sst": 2, "sd": "00ab01"}


@pytest.mark.parametrize("text", ['=HYPERLINK("x","y")', "+1,2", "@a'", "'quoted'"])
def test_text_stays_text_in_a_list(vusim, text):
    Path("card.yaml").write_text(f"isim: {{impi: {json.dumps(text)}}}\npins: {{pin1: '12345', adm1: '0001020304050607'}}")
    out = export(vusim, "csv", card="card.yaml").stdout
    assert next(csv.DictReader(io.StringIO(out)))["impi"].startswith("'" + text)
    vusim("diff", "card.yaml", "-", input=out)


@pytest.mark.parametrize("tool, words, message", [
    ("open5gs", ["--set", "auth.algorithm=xor"], "its algorithm is xor, which Open5GS lacks"),
    ("srsepc", ["--set", "auth.r1=8"], "constants or sizes of its own"),
    ("oai", ["--set", "auth.res_bits=32"], "its RES has 32 bits"),
    ("ueransim", ["--set", "suci.schemes.1={scheme: null}"], "would send the SUPI in clear"),
    ("open5gs", ["--set", "nai=a@b.example"], "it has no IMSI"),
    ("open5gs", ["--set", "auth.sqn=ffffffffffff"], "no SQN is next"),
    ("open5gs", ["--dnn", 'a"b'], "--dnn: it has up to 63 letters"),
    ("open5gs", ["--slice", "1:2"], "--slice: give SST"),
    ("open5gs", ["--slice", "0"], "--slice: an export needs an SST from 1"),
    ("srsepc", ["--dnn", "lab"], "no place for --dnn"),
    ("hss", [], "not one of csv|open5gs"),
])
def test_what_a_format_cannot_hold_is_refused(vusim, tool, words, message):
    assert message in export(vusim, tool, "--output", "out", *words, card="default", status=2).stderr
    assert os.listdir() == []


@pytest.mark.parametrize("tool", TOOLS)
@pytest.mark.parametrize("text", [f"IMSI\n{ONE}\n", f"IMSI,Ki\n{ONE},{K}\n"])
def test_a_test_key_never_goes_out_for_an_unknown_one(vusim, tool, text):
    result = export(vusim, tool, input=text, status=2)
    assert "unknown" in result.stderr and result.stdout == ""


def test_the_other_cards_go_out_when_one_cannot(vusim):
    result = export(vusim, "open5gs", input=filled("IMSI,Algo,Ki,OPc\n<ONE>,xor,<K>,\n<TWO>,mil,<K2>,<OPC2>\n"), status=1)
    assert list(from_open5gs(result.stdout)) == EXPECTED[1:]
    assert f"imsi-{ONE} is left out" in result.stderr and "1 of 2 cards were left out" in result.stderr


@pytest.mark.parametrize("tool, warns", [("free5gc", True), ("srsepc", True), ("open5gs", False)])
def test_a_core_that_mistakes_a_short_imsi_gets_a_warning(vusim, tool, warns):
    assert ("as short as 2089300007487" in export(vusim, tool, "--set", "imsi=2089300007487", card="default").stderr) == warns


def test_nothing_is_written_without_secrets_or_over_a_store(vusim):
    assert vusim("export", "default", "--for", "csv", status=2).stdout == ""
    vusim("new", "cards.db")
    assert "is a card store" in export(vusim, "csv", "--output", "cards.db", "--force", card="cards.db", status=2).stderr
