"""Wireshark's reading of the bench's captures, against the values in TS 31.121 5.3."""

import hmac
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from conftest import run_vusim

FIELDS = {
    "comment": "frame.comment",
    "protocols": "frame.protocols",
    "malformed": "_ws.malformed",
    "expert": "_ws.expert.message",
    "time": "frame.time_relative",
    "type": "nas_5gs.mm.message_type",
    "mcc": "e212.mcc",
    "mnc": "e212.mnc",
    "routing": "nas_5gs.mm.suci.routing_indicator",
    "scheme": "nas_5gs.mm.suci.scheme_id",
    "key": "nas_5gs.mm.suci.pki",
    "msin": "nas_5gs.mm.suci.msin",
    "nai": "nas_5gs.mm.suci.nai",
    "tmsi": "nas_5gs.5g_tmsi",
    "tac": "nas_5gs.tac",
    "cause": "nas_5gs.mm.5gmm_cause",
    "rand": "gsm_a.dtap.rand",
    "res": "nas_eps.emm.res",
}

REPEATED_ID = "This packet is a retransmission"  # each case starts EAP's identifiers anew

# Routing indicator, scheme, key id and clear MSIN.
NULL, A, B = ("17", "0", "0", "357935793"), ("17", "1", "30", ""), ("17", "2", "27", "")
SUCIS = {1: NULL, 2: B, 3: B, 4: B, 5: B, 6: B, 7: NULL, 11: A, 12: A, 13: NULL, 14: NULL}
SUCIS |= {15: ("0", "0", "0", "357935793"), 16: A, 17: B}


def decode(capture):
    """The packets, as tshark decodes them with no settings."""
    columns = [word for field in FIELDS.values() for word in ("-e", field)]
    decoded = subprocess.run(
        ["tshark", "-n", "-r", capture, "-T", "fields", *columns],
        env={**os.environ, "WIRESHARK_CONFIG_DIR": str(capture.parent)},
        capture_output=True,
        text=True,
        check=True,
    )
    return [dict(zip(FIELDS, row.split("\t"), strict=True)) for row in decoded.stdout.splitlines()]


@pytest.fixture(scope="module", params=[[], ["--pcsc"]], ids=["in-process", "pcscd"])
def packets(request, tmp_path_factory):
    """Each case's packets."""
    capture = tmp_path_factory.mktemp("tshark") / "all.pcapng"
    run_vusim("conform", "all", "nai", "ota", *request.param, "--pcap", capture)
    cases = {}
    for packet in decode(capture):
        if packet["comment"].startswith("vusim case "):
            case = cases.setdefault(packet["comment"].split(",")[0].split()[2], [])
        case.append(packet)
    return cases


def of_type(case, message_type):
    return [packet for packet in case if packet["type"] == message_type]


def test_every_packet_is_decoded_and_none_is_malformed(packets):
    assert len(packets) == 37
    for name, case in packets.items():
        toolkit = {"etsi_cat", "gsm_sms"} if name.startswith("ota-") else set()
        assert {packet["protocols"].split(":")[-1] for packet in case} ^ toolkit in ({"gsm_sim", "nas-5gs"}, {"gsm_sim", "eap"}, {"gsm_sim", "nas-5gs", "eap"})
        assert [packet for packet in case if packet["malformed"]] == [], name
        assert [packet for packet in case if packet["type"] and packet["expert"] not in ("", REPEATED_ID)] == [], name


def test_the_sucis_have_the_specified_fields(packets):
    for number, expected in SUCIS.items():
        found = {
            tuple(packet[name].split(",")[0] for name in ("mcc", "mnc", "routing", "scheme", "key", "msin"))
            for packet in packets[f"5.3.{number}"]
            if packet["scheme"]
        }
        # Older versions of tshark drop the MNC's leading zero.
        assert found in ({("246", "081", *expected)}, {("246", "81", *expected)}), number
    for case, last in (("5.6.1", "00"), ("5.6.4", "01")):
        assert of_type(packets[case], "0x41")[-1]["nai"] == (
            f"type3.rid17.schid0.userid00-00-5E-00-53-{last}@5gc.mnc012.mcc345.3gppnetwork.org")
    for case, start in (("5.6.2", "1.hnkey30"), ("5.6.3", "2.hnkey27"), ("5.6.5", "1.hnkey30"), ("5.6.6", "2.hnkey27")):
        (request,) = of_type(packets[case], "0x41")
        assert re.fullmatch(rf"type1.rid17.schid{start}.ecckey\w+.cip\w{{34}}.mac\w{{16}}@3gpp.com", request["nai"])
    (request,) = of_type(packets["nai-null"], "0x41")
    assert request["nai"] == "type1.rid17.schid0.useriduserid18@3gpp.com"


def test_the_gutis_and_tais_are_the_specified_ones(packets):
    def requests(case):
        """The whole of each, which is in a container (TS 24.501 4.4.6)."""
        return [
            (f"{int(packet['tmsi'].split(',')[-1]):x}", packet["tac"]) if packet["tmsi"] else "SUCI"
            for packet in packets[case] if packet["type"].endswith(",0x41")
        ]

    assert requests("5.3.8") == [("66436587", "1"), ("66555555", "2")]
    assert requests("5.3.9") == ["SUCI", ("66436587", "1"), ("66434444", "1")]
    assert requests("5.3.10") == ["SUCI", "SUCI"]
    assert [packet["cause"] for packet in of_type(packets["5.3.15"], "0x44")] == ["13"]


def test_virtual_time_is_in_the_time_stamps(packets):
    _, stored, fresh = (float(packet["time"]) for packet in of_type(packets["5.3.5"], "0x5c"))
    assert fresh - stored >= 70


def test_the_authentication_response_is_res_star(packets):
    """TS 33.501 A.4 over the test algorithm of TS 34.108 8.1.2."""
    challenge, answer = (of_type(packets["5.3.6"], kind)[0] for kind in ("0x56", "0x57"))
    rand = bytes.fromhex(challenge["rand"])
    res = bytes(k ^ r for k, r in enumerate(rand))
    parts = (b"5G:mnc083.mcc244.3gppnetwork.org", rand, res)
    text = b"\x6b" + b"".join(part + len(part).to_bytes(2, "big") for part in parts)
    key = res[1:] + res[:1] + res[2:] + res[:2]
    assert answer["res"] == hmac.digest(key, text, "sha256")[16:].hex()
    assert of_type(packets["5.3.6"], "0x58")


@pytest.mark.parametrize(
    "case, command",
    [
        ("5.3.3", ["vusim", "conform", "--reader", "0"]),
        ("5.3.8", [sys.executable, Path(__file__).with_name("pyscard_terminal.py"), "5.3.8"]),
    ],
)
def test_captures_of_other_programs_are_sound_too(vusim, tmp_path, case, command):
    capture = tmp_path / "run.pcapng"
    vusim("exec", "--card", f"ts31121-{case}", "--pcap", capture, "--", *command, status=None)
    decoded = decode(capture)
    assert len(decoded) > 20
    assert {(p["protocols"].split(":")[-1], p["malformed"]) for p in decoded} == {("gsm_sim", "")}
