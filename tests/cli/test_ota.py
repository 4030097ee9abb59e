"""vusim ota, and the setting ota."""

import binascii
import json
import zlib
from pathlib import Path

import pytest

KIC, KID = "a0a1a2a3a4a5a6a7a8a9aaabacadaeaf", "b0b1b2b3b4b5b6b7b8b9babbbcbdbebf"
KEYS = f"{{version: 1, algorithm: aes, kic: {KIC}, kid: {KID}}}"
PROFILE = f"""
ota:
  keys:
    - {KEYS}
    - {{version: 2, algorithm: 3des, kic: {KID}, kid: {KIC}, counter: 40}}
  targets:
    - {{tar: B00140, root: ADF.USIM, format: expanded, minimum_security: 16}}
    - {{tar: B00001, format: compact, minimum_security: 1E}}
    - {{tar: B00002, minimum_security: 01, rights: [pin1]}}
    - {{tar: B00000, root: MF}}
"""
ROUTING = "update EF.Routing_Indicator {routing_indicator: 42}"


@pytest.fixture
def ota(vusim):
    Path("card.yaml").write_text(PROFILE)
    vusim("new", "card.db", "--from", "card.yaml")

    def send(script, *options, tar="B00140", **more):
        return vusim("ota", "-", "--tar", tar, "--card", "card.db", *options, input=script, **more)

    return send


def report(result):
    return json.loads(result.stdout)


def content(vusim, path):
    return report(vusim("show", path, "--card", "card.db", "--json"))["files"][0]["content"]


@pytest.mark.parametrize("tar", ["B00140", "B00001"])
@pytest.mark.parametrize("version, counter", [(1, 1), (2, 41)])
def test_a_value_is_one_line(vusim, ota, tar, version, counter):
    first = report(ota(ROUTING, "--key-version", version, "--json", tar=tar))
    assert (first["counter"], first["receipt"]["status"], first["executed"]) == (counter, 0, 2)
    assert "REFRESH" in first["proactive"][0]
    assert content(vusim, "EF.Routing_Indicator") == "24FF0000"
    second = ota("read EF.Routing_Indicator => 24 FF * 9000", "--key-version", version, tar=tar).stdout
    assert f"counter {counter + 1}" in second and "routing indicator 42" in second


def test_the_script_in_the_help_runs(vusim, ota):
    ota(vusim("ota", "--help").stdout.split("echo '")[1].split("'")[0])
    assert content(vusim, "EF.Routing_Indicator") == "24FF0000"


def test_records_objects_and_long_files_are_written_and_read(vusim, ota):
    long = bytes(range(250)).hex().upper() * 3
    vusim("set", "card.db", f"files.ADF.USIM/EF.NETPAR={'00' * 750}", "files.ADF.USIM/1234={type: ber-tlv, size: 50}")
    sent = report(ota(f"update EF.NETPAR {long}\nupdate EF.SMSP 4C6162\nupdate ADF.USIM/1234 8001AA 8100\n"
                      "read EF.NETPAR\nread EF.SMSP", "--json"))
    assert len(sent["tpdus"]) > 5
    assert [c["data"] for c in sent["commands"] if c["data"]] == [long, "4C6162".ljust(80, "F")]
    assert content(vusim, "ADF.USIM/1234").startswith("8001AA8100")


def test_the_receipt_may_come_by_short_message(ota):
    assert report(ota("read EF.ACC", "--spi", "1639", "--json"))["commands"][-1]["data"] == "0200"
    assert "no proof of receipt" not in ota(ROUTING, "--spi", "1600").stderr


@pytest.mark.parametrize("options, tar, words", [
    (["--counter", 0], "B00140", "02, the counter is too low"),
    (["--counter", 5], "B00001", "03, the counter is too high"),
    (["--kid", KIC], "B00140", "01, the checksum is wrong (not secured)"),
    (["--kic", KID], "B00140", "01, the checksum is wrong (not secured)"),
    (["--spi", "1209"], "B00140", "0A, the security level is too low"),
    ([], "B00141", "09, the TAR is unknown"),
    ([], "B00002", "6982"),
    (["--format", "compact"], "B00140", "malformed"),
    (["--format", "expanded"], "B00001", "6E00"),
])
def test_a_refusal_is_told_and_changes_no_file(vusim, ota, options, tar, words):
    result = ota(ROUTING, *options, tar=tar, status=1)
    assert words in result.stdout + result.stderr
    assert content(vusim, "EF.Routing_Indicator") == "71FF0000"


def test_the_line_that_failed_is_named(ota):
    assert "line 2: SELECT" in ota(f"{ROUTING}\nselect 1234\nread EF.IMSI", status=1).stderr
    assert "line 1: READ BINARY EF.ACC was not answered as expected" in ota("read EF.ACC => 0100 9000", status=1).stderr
    ota("select 1234 => 6A82")
    assert "stopped before line 2" in ota("00A4000402123400 => 6A82\nread EF.ACC", status=1).stderr


def test_a_receipt_that_proves_nothing_is_no_success(ota):
    receipt = report(ota(ROUTING, "--json"))["receipt"]["packet"]
    ota(ROUTING, "--receipt", receipt, "--counter", 1)
    assert "another counter" in ota(ROUTING, "--receipt", receipt, status=1).stderr
    forged = receipt[:-2] + f"{int(receipt[-2:], 16) ^ 1:02X}"
    assert "checksum is wrong" in ota(ROUTING, "--receipt", forged, "--counter", 1, status=1).stderr
    assert "not secured" in ota(ROUTING, "--receipt", "027100000B0AB0014000000000010000", "--counter", 1, status=1).stderr


def crc16(data):
    """That of ISO/IEC 13239 is CRC-CCITT with every bit order turned round."""
    turned = bytes(int(f"{byte:08b}"[::-1], 2) for byte in data)
    return int(f"{binascii.crc_hqx(turned, 0xFFFF) ^ 0xFFFF:016b}"[::-1], 2)


@pytest.mark.parametrize("size, crc, example", [(2, crc16, 0x22EC), (4, zlib.crc32, 0x470B99F4)])
def test_crcs_are_those_of_annex_b(ota, size, crc, example):
    assert crc(bytes([1, 2, 3, 4, 5])) == example
    sent = report(ota("read EF.ACC", "--spi", "0105", "--crc-bits", 8 * size, "--json", tar="B00002"))
    for packet in map(bytes.fromhex, (sent["packet"], sent["receipt"]["packet"])):
        assert packet[16:16 + size] == crc(packet[:16] + packet[16 + size:]).to_bytes(size, "big")


def test_parts_are_as_ts_23_048_lays_them_out(ota):
    sent = report(ota("00D60000FF" + "00" * 255, "--print", "--json", "--counter", 0x107))
    data = [bytes.fromhex(tpdu)[16:] for tpdu in sent["tpdus"]]
    assert [part[:9].hex() for part in data[:1]] == ["8c0700030703017000"]
    assert [part[1:7].hex() for part in data[1:]] == ["050003070302", "050003070303"]
    assert (data[0][9:] + data[1][7:] + data[2][7:]).hex().upper() == sent["packet"]
    assert report(ota(ROUTING, "--json"))["counter"] == 1, "--print has left the card alone"


def test_refresh_is_added_on_request(ota):
    packet = report(ota(ROUTING, "--refresh", "--spi", "0000", "--print", "--json"))["packet"]
    assert packet.endswith("81148103010101820281821209013F007FFF5FC04F0A")
    assert len(report(ota(ROUTING, "--refresh", "--json"))["proactive"]) == 1
    assert "reset" in ota('update EF.IMSI "001019876543210"', "--refresh").stdout


@pytest.mark.parametrize("script, options, words", [
    ("", [], "holds no command"),
    ("select EF.ACC\nupdate_binary 0100", [], "stdin:2: pySim-shell's commands"),
    ("reset", [], "stdin:1: a card cannot do this over the air"),
    ("select EF.ACC\nread ADF.ISIM/EF.IMPI", [], "stdin:2: this file is outside the root"),
    ("update EF.ACC 010203", [], "takes 3 bytes, and the file has 2"),
    ("update 6F78 {classes: [1]}", [], "is not known"),
    ("update EF.SUCI_Calc_Info {schemes: []}", [], "it has ADF.USIM/DF.SAIP/EF.SUCI_Calc_Info"),
    (f"{ROUTING}\n{ROUTING}", [], "stdin:2: the script has updated this file before"),
    ("read EF.ACC\nread EF.IMSI", ["--format", "compact"], "stdin:1: in a compact script, only the last"),
    ("00D6000003AA", ["--format", "compact"], "no run of whole commands"),
    ("00D6000003AA", [], "no command with short lengths"),
    ("00C0000000", [], "no GET RESPONSE"),
    ("select 1234 => 6A82\nread EF.ACC", [], "9000 is all that can be expected"),
    ("read EF.ACC", ["--format", "raw"], "only hex"),
    ("read EF.ACC", ["--refresh"], "--refresh needs"),
    ("00A4000C023F00\n" * 256, [], "stdin:256: a packet holds up to 255 commands"),
    (("00D60000FF" + "00" * 255 + "\n") * 40, [], "64 short messages"),
    (ROUTING, ["--spi", "1219"], "--spi: a proof of receipt may be ciphered only"),
    (ROUTING, ["--kic", "0011"], "cannot have 2 bytes"),
    (ROUTING, ["--key-version", 3], "no OTA key is known"),
    (ROUTING, ["--key-version", 3, "--kic", KIC, "--kid", KID], "need --algorithm"),
    (ROUTING, ["--key-version", 3, "--kic", KIC, "--kid", KID, "--algorithm", "aes"], "give --counter"),
], ids=lambda value: value[:30] if isinstance(value, str) else "")
def test_bad_input_sends_nothing(vusim, ota, script, options, words):
    before = vusim("export", "card.db", "--secrets").stdout
    assert words in ota(script, *options, status=2).stderr
    assert vusim("export", "card.db", "--secrets").stdout == before


def test_keys_are_shown_only_on_request(vusim, ota):
    shown = [ota(ROUTING, "--pcap", "ota.pcap"), ota(ROUTING, "--json"), vusim("export", "card.db"),
             vusim("show", "--card", "card.db", "--json"), vusim("diff", "card.db", "default", status=1)]
    for result in shown:
        assert not any(key in (result.stdout + result.stderr).lower() for key in (KIC, KID))
    assert bytes.fromhex(KIC) not in Path("ota.pcap").read_bytes()
    assert "the OTA keys" in shown[2].stderr and "counter: 2" in shown[2].stdout
    whole = vusim("export", "card.db", "--secrets").stdout
    assert KIC in whole and "vault" not in whole
    Path("whole.yaml").write_text(whole)
    assert vusim("export", "whole.yaml", "--secrets").stdout == whole


def test_nothing_stands_in_for_keys_that_an_export_left_out(vusim, ota):
    Path("public.yaml").write_text(vusim("export", "card.db").stdout)
    assert "keys: []" in vusim("export", "public.yaml", "--secrets").stdout
    assert "no OTA key is known" in ota(ROUTING, "--keys", "public.yaml", status=2).stderr


def test_the_setting_turns_service_28_on_and_off(vusim, ota):
    def has_service():
        return bool(bytes.fromhex(content(vusim, "ADF.USIM/EF.UST"))[3] & 0x08)

    assert has_service()
    vusim("set", "card.db", "services.disable=28")
    assert "service: false" in vusim("export", "card.db", "--secrets").stdout
    vusim("set", "card.db", "ota.service=true")
    assert has_service()
    vusim("set", "card.db", "ota=null")
    assert not has_service() and "ota:" not in vusim("export", "card.db").stdout


def test_giving_the_same_keys_again_keeps_their_counter(vusim, ota):
    ota(ROUTING, "--counter", 9)
    vusim("set", "card.db", f"ota.keys=[{KEYS}]", "ota.targets.1=null")
    assert report(ota(ROUTING, "--json"))["counter"] == 10
    ota(ROUTING, tar="B00001", status=1)
    vusim("set", "card.db", "ota.keys.0.counter=3")
    assert report(ota(ROUTING, "--json"))["counter"] == 4


@pytest.mark.parametrize("setting, words", [
    (f"keys: [{KEYS}, {KEYS}]", "two key sets have the version 1"),
    ("keys: [{version: 16, algorithm: aes}]", "version"),
    ("keys: [{version: 1}]", "needs an algorithm"),
    (f"keys: [{{version: 1, algorithm: aes, kic: {KIC}}}]", "needs kid"),
    (f"keys: [{{version: 1, algorithm: 3des, kic: {KIC}{KID}}}]", "has 16 or 24 bytes, not 32"),
    (f"keys: [{{version: 1, algorithm: 3des, kic: {KIC}, kid: {KID}, mac_bits: 32}}]", "only aes"),
    ("keys: 1", "must be a list"),
    ("targets: [{tar: B00140}, {tar: B00140}]", "two targets have the TAR B00140"),
    ("targets: [{tar: B001}]", "6 are needed"),
    ("targets: [{tar: B00140, root: DF.GSM}]", "must be MF or an ADF"),
    ("targets: [{tar: B00140, minimum_security: 22}]", "at most 1F"),
    ("targets: [{tar: B00140, rights: [root]}]", "must name a key"),
    ("targets: [" + ", ".join(f"{{tar: B001{n:02X}}}" for n in range(33)) + "]", "more than 32"),
], ids=lambda value: value[:30])
def test_a_bad_setting_is_named_with_its_line(vusim, setting, words):
    Path("bad.yaml").write_text(f"ota:\n  {setting}\n")
    message = vusim("export", "bad.yaml", status=2).stderr
    assert "bad.yaml:2" in message and words in message and KIC not in message


def test_only_the_presets_of_the_ota_cases_have_keys():
    presets = Path(__file__).parents[2].glob("vectors/presets/*.yaml")
    assert all(path.name.startswith("ota-") for path in presets if "\nota:" in path.read_text())
