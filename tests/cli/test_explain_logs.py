"""`explain` and `aka explain` on logs. The lines are made up, in the forms that each program's source prints."""

import base64
import gzip
import hashlib
import json
from pathlib import Path

import pytest
from peer import keys
from peer.keys import Keys
from peer.registration import K, NAME, SET_1

RAND = bytes(range(16))
ONE, TWO = "suci-0-001-01-0-0-0-0123456789", "suci-0-001-01-0-0-0-0000000002"
SUPI = "imsi-001010123456789"


def dump(value):
    return "0000: " + " ".join(value[at:at + 4].hex() for at in range(0, 16, 4)) + "   ................"


def wrong_response(terminals_name, cores_name=NAME):
    given, expected = (keys.res_star(SET_1, RAND, name) for name in (terminals_name, cores_name))
    hashes = [hashlib.sha256(RAND + value).digest()[16:] for value in (given, expected)]
    return "\n".join([f"[gmm] ERROR: [{ONE}] MAC failure", *map(dump, [given, *hashes])]) + "\n"


def open5gs_request(suci):
    return f"[amf] INFO: [{suci}] Unknown UE by SUCI\n[gmm] INFO: Registration request\n[gmm] INFO: [{suci}]    SUCI\n"


def free5gc(number, text):
    return f"\x1b[36m[INFO][AMF][Gmm][amf_ue_ngap_id:RU:{number},AU:{number}(3GPP)][supi:SUPI:] \x1b[0m{text}\n"


def srsue_dump(name, value):
    return f"[NAS5G  ] [I] Authentication request {name}\n    0000: {value.hex(' ')}\n"


LOGS = {
    "open5gs": (
        open5gs_request(ONE) + open5gs_request(TWO)
        + f"[gmm] WARNING: [{ONE}] Authentication failure(Synch failure[count=0])\n"
        + f"[udr] WARNING: [imsi-001010000000002] Cannot find SUPI in DB\n[amf] WARNING: [{TWO}] Registration reject [7]\n"
        + f"[gmm] INFO: [{SUPI}] Registration complete\n[amf] INFO: [{SUPI}] Configuration update command\n",
        [(SUPI, "accepted", ["sqn-resynchronised"]), ("imsi-001010000000002", "rejected", ["subscriber-unknown", "reject-cause"])],
    ),
    "open5gs-mme": (
        "[mme] INFO: [001010123456789] Unknown UE by IMSI\n[emm] INFO: [] Attach request\n[emm] INFO:     IMSI[001010123456789]\n"
        "[emm] INFO: [001010123456789] Attach complete\n",
        [(SUPI, "accepted", [])],
    ),
    "open5gs-response": (wrong_response(b"other"), [(SUPI, "rejected", ["response-wrong"])]),
    "free5gc": (
        "".join(free5gc(n, "Handle Registration Request") + free5gc(n, f"MobileIdentity5GS: SUCI[{suci}]") for n, suci in [(1, ONE), (2, TWO)])
        + free5gc(1, "Authentication Failure Cause: Mac Failure") + free5gc(2, "Send Registration Accept")
        + free5gc(1, "Send Authentication Reject"),
        [(SUPI, "rejected", ["authentication-failure", "reject-cause", "key-needed"]), ("imsi-001010000000002", "accepted", [])],
    ),
    "ueransim": (
        "[nas] [debug] Sending Initial Registration\n[nas] [error] Initial Registration failed [PLMN_NOT_ALLOWED]\n"
        "[nas] [debug] Sending Initial Registration\n[nas] [info] Initial Registration is successful\n",
        [(None, "rejected", ["reject-cause"]), (None, "accepted", [])],
    ),
    "srsue": (
        "[NAS5G  ] [I] Generating registration request\n" + srsue_dump("RAND", RAND)
        + srsue_dump("AUTN", Keys(K, None).autn(RAND, 64, b"\x80\0")) + "[NAS5G  ] [E] Network authentication failure\n"
        + "[NAS5G  ] [I] Handling Authentication Reject\n",
        [(None, "rejected", ["algorithm-differs", "authentication-failure", "reject-cause"])],
    ),
}


@pytest.mark.parametrize("name", LOGS)
def test_each_programs_log(vusim, name):
    text, expected = LOGS[name]
    for data in text.encode(), text.replace("\n", "\r\n").replace(" ", "\xa0").encode("utf-16"), gzip.compress(text.encode()):
        Path("log").write_bytes(data)
        attempts = json.loads(vusim("explain", "log", "--card", "default", "--json", status=None).stdout)["attempts"]
        assert [(a["supi"], a["outcome"], [f["id"] for f in a["findings"]]) for a in attempts] == expected


def test_a_cause_by_name_is_put_into_words(vusim):
    assert "cause 11 (PLMN not allowed)" in vusim("explain", "-", input=LOGS["ueransim"][0], status=1).stdout


def aka_explain(vusim, *options, status, **more):
    return json.loads(vusim("aka", "explain", "--json", *options, status=status, **more).stdout)


def test_a_sip_header_and_base64(vusim):
    autn = SET_1.autn(RAND, 32, b"\x80\0")
    nonce, auts, rand = (base64.b64encode(value).decode() for value in (RAND + autn + b"server", SET_1.auts(RAND, 4000), RAND))
    header = f'Authorization: Digest username="x", cnonce="{rand * 2}", nonce="{nonce}", algorithm=AKAv1-MD5, auts="{auts}"'
    for options, text in [(["-"], header), ([header], ""), (["--nonce", nonce, "--auts", auts], ""), (["--rand", rand, "--auts", auts], "")]:
        result = aka_explain(vusim, *options, input=text, status=None)
        assert (result["sqn_ms_decimal"], result["next_sqn_decimal"]) == (4000, 4032)
    assert "has no nonce" in vusim("aka", "explain", "-", input="REGISTER sip:x SIP/2.0\n", status=2).stderr


@pytest.mark.parametrize(
    "terminal, core, code, words",
    [
        (NAME.replace(b"mnc001", b"mnc01"), NAME, "network_name", "terminal computed RES* for the serving network name 5G:mnc01."),
        (NAME, NAME[3:], "network_name", "core computed XRES* for the serving network name mnc001."),
        (b"other", NAME, "res_star_unverified", "no usual mistake"),
    ],
)
def test_a_wrong_res_star(vusim, terminal, core, code, words):
    result = aka_explain(vusim, "--rand", RAND.hex(), "-", input=wrong_response(terminal, core), status=1)
    (finding,) = result["findings"]
    assert finding["code"] == code and words in finding["message"]
    assert result["res_star"] == keys.res_star(SET_1, RAND, NAME).hex()


def test_a_right_res_star_for_a_visited_network(vusim):
    res_star = keys.res_star(SET_1, RAND, b"5G:mnc260.mcc310.3gppnetwork.org").hex()
    assert aka_explain(vusim, "--rand", RAND.hex(), "--res-star", res_star, "--network", "310-260", status=0)["ok"]
