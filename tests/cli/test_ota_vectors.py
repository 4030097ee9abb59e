"""The packets of physical cards and other programs, from both ends."""

import json
from pathlib import Path

import pytest
from conftest import ROOT

VECTORS = {v["name"]: v for v in json.loads((ROOT / "vectors/ota.json").read_text())["vectors"]}
ALGORITHMS = {0: "3des", 1: "des", 2: "aes", 5: "3des", 9: "3des"}
# What the sources do not give: these answers are to a SELECT of the MF.
SELECT_MF = {"016132": "00A40004023F00", "01612F": "00A40004023F00",
             "AB0780010123029000": "AA09220700A4000C023F00"}


def having(field):
    return pytest.mark.parametrize("name", [name for name, v in VECTORS.items() if field in v])


def algorithm(vector):
    return ALGORITHMS[int(vector["kid"][1], 16)]


def ota(vusim, vector, *options, script=None, **more):
    return vusim("ota", "-", "--tar", vector["tar"], "--spi", vector["spi"], "--counter", vector["counter"],
                 "--key-version", int(vector["kid"][0], 16), "--algorithm", algorithm(vector),
                 "--kic", vector["kic_key"], "--kid", vector["kid_key"], "--mac-bits", 8 * vector.get("cmac_len", 8),
                 *(["--implicit"] if vector["kid"][1] == "0" else []), *options,
                 input=script or vector.get("command") or SELECT_MF[vector["response_data"]], **more)


def fcp(objects, size=None):
    """Filled up to `size` bytes with a proprietary object."""
    body = bytes.fromhex(objects)
    if size:
        body += bytes([0xA5, size - len(body) - 4, 0xD1, size - len(body) - 6]).ljust(size - len(body) - 2, b"\0")
    return (bytes([0x62, len(body)]) + body).hex()


def like_the_card_of(vector):
    """Its keys, and the two folders that the scripts look at, as that card describes them."""
    mf_size = 0x2F if vector.get("response_data") == "01612F" else 0x32
    profile = {
        "files": {"MF": {"fcp": fcp("82027821 83023F00 8A0105 8B032F0601", mf_size)},
                  "DF.GSM": {"fcp": fcp("82027821 83027F20 A519 DF7016 0000FFFF7F2002000000000009B106350400838A838A"
                                        "8A0105 8B032F0601")}},
        "ota": {"keys": [{"version": int(vector["kid"][0], 16), "algorithm": algorithm(vector),
                          "kic": vector["kic_key"], "kid": vector["kid_key"],
                          "mac_bits": 8 * vector.get("cmac_len", 8),
                          "counter": vector["counter"] if vector.get("status") else 0}],
                "targets": [{"tar": vector["tar"], "root": "MF" if vector["tar"] == "B00010" else "ADF.USIM",
                             "minimum_security": vector["spi"][:2], "bare_refusals": True}]}}
    Path("card.yaml").write_text(json.dumps(profile))
    return "card.yaml"


def run(vusim, card, *commands):
    lines = vusim("run", "--json", "--card", card, "-", input="\n".join(commands)).stdout.splitlines()
    return [json.loads(line) for line in lines]


@having("packet")
def test_the_packet_is_reproduced(vusim, name):
    vector = VECTORS[name]
    tpdus = [envelope[envelope.index("820283818B") + 12:] for envelope in vector["envelopes"]]
    assert ota(vusim, vector, "--print", "--format", "raw").stdout.split() == tpdus
    if vector["command"].startswith(("00A4", "A0A4", "AA")):
        assert ota(vusim, vector, "--print").stdout.split() == tpdus


@having("response")
def test_the_proof_of_receipt_is_decoded(vusim, name):
    vector = VECTORS[name]
    result = ota(vusim, vector, "--json", "--receipt", vector["response"], status=int(vector["status"] != 0))
    receipt = json.loads(result.stdout)["receipt"]
    assert (receipt["status"], receipt["counter"], receipt["data"]) == (
        vector["status"], vector["response_counter"], vector["response_data"])


@having("response")
def test_the_card_gives_the_same_proof_of_receipt(vusim, name):
    vector = VECTORS[name]
    if "envelopes" in vector:
        given = run(vusim, like_the_card_of(vector), *vector["envelopes"])[-1]["data"]
    else:
        result = ota(vusim, vector, "--json", "--card", like_the_card_of(vector))
        given = json.loads(result.stdout)["receipt"]["packet"]
    assert given == vector["response"]


@pytest.mark.parametrize("name", [name for name, v in VECTORS.items() if "response" not in v and v["spi"][2:] == "01"])
def test_the_card_accepts_a_packet_whose_answer_is_not_known(vusim, name):
    vector = VECTORS[name]
    receipt = run(vusim, like_the_card_of(vector), *vector["envelopes"])[-1]["data"]
    assert receipt[10:32] == f"0A{vector['tar']}{vector['counter']:010X}0000"


@pytest.mark.parametrize("name, path, content, refresh", [
    ("routing-indicator-update", "EF.Routing_Indicator", "0055", "D0148103010101820281821209013F007FFF5FC04F0A"),
    ("steering-of-roaming", "EF.OPLMNwAcT", "52340080005244000080", "D015810301010782028182720A52340080005244000080"),
])
def test_a_packet_without_a_receipt_has_its_effect(vusim, name, path, content, refresh):
    vector = VECTORS[name]
    *_, envelope, fetch, read = run(vusim, like_the_card_of(vector), "8010000020" + "FF" * 32, *vector["envelopes"],
                                    f"80120000{len(refresh) // 2:02X}", f"read {path}")
    assert (envelope["data"], envelope["sw"], fetch["data"]) == ("", f"91{len(refresh) // 2:02X}", refresh)
    assert read["data"].startswith(content)
