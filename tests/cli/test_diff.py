"""diff"""

import json
import random
from pathlib import Path

import pytest
from core_files import K, K2, ONE, OP, OPC, OPC2, TWO, filled

KEY_B = "72da71976234ce833a6907425867b82e074d44ef907dfb4b3e21c1c2256ebcd1"  # TS 33.501 C.4.4
OTA = "ota: {{keys: [{{version: 1, algorithm: aes, kic: {}, kid: " + K + "}}]}}"
TARGET = "ota: {{targets: [{{tar: B00140, root: {}, format: expanded, minimum_security: 16}}]}}"


def diff(vusim, a, b, *words):
    Path("a").write_text(a)
    Path("b").write_text(b)
    result = vusim("diff", "a", "b", "--json", *words, status=None)
    assert not any(key[4:20] in (result.stdout + result.stderr).lower() for key in (K, K2, OP, OPC, OPC2))
    report = json.loads(result.stdout)
    assert result.returncode == bool(report["differences"])
    return report


def whats(vusim, a, b):
    found = [d["what"] for d in diff(vusim, filled(a), filled(b))["differences"]]
    assert found == [d["what"] for d in diff(vusim, filled(b), filled(a))["differences"]]
    return found


CARD = "imsi: '<ONE>'\nauth: {k: <K>, opc: <OPC>%s}\n"


@pytest.mark.parametrize("a, b, expected", [
    (CARD % "", "IMSI,Ki,OP\n<ONE>,<K>,<OP>\n", []),
    (CARD % "", "IMSI,OP\n<ONE>,<OP>\n", []),
    (CARD % "", "IMSI\n<ONE>\n", []),
    (CARD % "", "IMSI,Ki,OP\n<ONE>,<K2>,<OP>\n", ["auth.k"]),
    (CARD % "", "IMSI,Ki,OPc\n<ONE>,<K>,<OPC2>\n", ["auth.opc"]),
    (CARD % "", "IMSI,Ki,OPc\n<TWO>,<K>,<OPC>\n", ["imsi"]),
    (CARD % "", "IMSI,ICCID,PIN1,PUK1\n<ONE>,8988211000000007776,1234,11111111\n", ["iccid", "pins.puk1"]),
    (CARD % ", algorithm: xor", "ue,mil,<ONE>,<K>,opc,<OPC2>,8000,000000000001,9,dynamic\n", ["auth.algorithm"]),
    (CARD % ", algorithm: xor", "<ONE> <K> <OPC> 8000 000000000000\n", ["auth.algorithm"]),
    (CARD % ", algorithm: xor", "imsi,security.k,security.opc\n<ONE>,<K>,<OPC>\n", ["auth.algorithm"]),
    (CARD % ", sqn: 000000001234", "IMSI,SQN\n<ONE>,000000009999\n", []),
    (CARD % ", sqn: 000000001234", "IMSI,SQN\n<ONE>,000000001234\n", ["auth.sqn"]),
    (CARD % "", "IMSI,SQN\n<ONE>,16f3b3f70fc2\n", []),
    ("IMSI,SQN\n<ONE>,000000001234\n", "IMSI,SQN\n<ONE>,000000001235\n", ["auth.sqn"]),
    (CARD % "", CARD % ", r1: 8", ["auth.r1 to auth.c5"]),
    ("base: default", "pins: {pin1_enabled: true, adm1: '11111111'}", ["pins.pin1_enabled", "pins.adm1"]),
    ("base: default", "mnc_length: 2\nservices: {disable: [2]}", ["services"]),
    ("base: default", "suci: {routing_indicator: '0'}", ["suci.routing_indicator"]),
    ("base: default", f"IMSI,Protection scheme,HN key id,HN key\n001010123456789,B,27,02{KEY_B}\n", []),
    ("base: default", f"IMSI,Protection scheme,HN key id,HN key\n001010123456789,B,28,02{KEY_B}\n", ["suci.schemes"]),
    ("base: default", "IMSI,Protection scheme\n001010123456789,null\n", ["suci.schemes"]),
    ("base: default", "files: {ADF.USIM/EF.FPLMN: {size: 30}, ADF.USIM/EF.ACM: {records: 9}}", []),
    ("base: default", "files: {ADF.USIM/EF.SPN: {value: {name: Lab}}}", ["ADF.USIM/EF.SPN"]),
    (OTA.format(K), OTA.format(K2), ["ota.keys[version 1].kic"]),
    (TARGET.format("MF"), TARGET.format("ADF.USIM"), ["ota.targets[tar B00140]"]),
])
def test_only_what_both_give_is_compared_and_by_value(vusim, a, b, expected):
    assert whats(vusim, a, b) == expected


def test_an_op_that_was_entered_as_opc_is_named(vusim):
    report = diff(vusim, filled("IMSI,Ki,OP\n<ONE>,<K>,<OP>\n"), filled("IMSI,Ki,OPc\n<ONE>,<K>,<OP>\n"))
    assert [(d["what"], d["secret"], d["remark"]) for d in report["differences"]] == [
        ("auth.opc", True, "one side has as OP what the other has as OPc")]
    assert "the ICCID" in report["not_compared"]


def test_a_file_that_holds_keys_is_not_printed(vusim):
    report = diff(vusim, "base: default", f"files: {{ADF.USIM/EF.Keys: 01{K}{K2}}}")
    assert [(d["what"], d["a"], d["b"]) for d in report["differences"]] == [("ADF.USIM/EF.Keys", None, None)]


def test_an_export_without_secrets_says_nothing_of_them(vusim):
    vusim("new", "card.db", "--count", 1)
    assert "Not given by both sides: K" in vusim("diff", "card.db", "-", input=vusim("export", "card.db").stdout).stderr


def test_subscribers_are_paired_in_any_order(vusim):
    rows = [f"00101{n:010},{n + 1:032x},{OPC}\n" for n in range(500)]
    other = rows[:3] + random.Random(1).sample(rows[3:], 497)
    other.remove(rows[40])
    other[other.index(rows[77])] = f"001010000000077,{K},{OPC}\n"
    other += [f"00101000000007,{K},{OPC}\n", rows[99]]
    report = diff(vusim, "IMSI,Ki,OPc\n" + "".join(rows), "IMSI,Ki,OPc\n" + "".join(other))
    assert {(d["imsi"], d["only_in"], d["what"]) for d in report["differences"]} == {
        ("001010000000040", "a", None), ("001010000000077", None, "auth.k"), ("00101000000007", "b", None),
        ("001010000000099", "b", None)}
    assert [report[name] for name in ("compared", "different", "only_in_a", "only_in_b")] == [499, 1, 1, 2]


def test_whole_cards_survive_being_put_aside(vusim):
    vusim("new", "a.db", "--count", 70)
    packages = [vusim("export", "a.db", "--for", "saip", "--secrets", "--imsi", f"{1010123456789 + n:015}", text=False).stdout
                for n in range(70)]
    vusim("set", "a.db", "--imsi", "001010123456790", "files.ADF.USIM/EF.HPPLMN=05")
    result = vusim("diff", "a.db", "-", input=b"".join(reversed(packages)), text=False, status=1)
    assert result.stdout == b"imsi-001010123456790: ADF.USIM/EF.HPPLMN is 5 in a.db, and 10 in -\n"


def test_only_the_side_that_needs_it_gets_the_transport_key(vusim):
    # FIPS 197 C.1
    encrypted = f"IMSI,eKi\n{ONE},69c4e0d86a7b0430d8cdb78070b4c55a\n"
    clear = f"IMSI,Ki\n{ONE},00112233445566778899aabbccddeeff\n"
    report = diff(vusim, clear, encrypted, "--transport-key", "000102030405060708090a0b0c0d0e0f")
    assert report["differences"] == [] and "K" not in report["not_compared"]


def test_a_side_that_cannot_be_read_is_bad_input(vusim):
    assert "absent.csv" in vusim("diff", "default", "absent.csv", status=2).stderr
    assert "row 3" in vusim("diff", "default", "-", input=f"IMSI,Ki\n{ONE},{K}\n{TWO},12\n", status=2).stderr
