"""`vusim program` and `vusim export --reader`, on twins through a real pcscd.

VUSIM_KILLS=all kills `program` at every write in turn. VUSIM_TWIN names another card for that test,
such as a pySim export of a sysmoISIM.
"""

import json
import os
import subprocess
from pathlib import Path

import pytest
import yaml
from conftest import ROOT
from cryptography.hazmat.primitives.asymmetric.x25519 import X25519PrivateKey
from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat

VENDOR_CARD = ROOT / "tests/fixtures/vendor-card.yaml"
ADM = "--reader 0 --adm 31415926"
OLD_K, TEST_K = "00112233445566778899aabbccddeeff", "465b5ce8b199b49faa5f0a2ee238a6bc"
K, OP = "0396eb317b6d1c36f19c1c84cd6ffd16", "ff53bade17df5d4e793073ce9d7579fa"  # TS 35.208 4.4, set 2
RAND, RES = "c00d603103dcee52c4478119494202e8", "d3a628ed988620f0"
PRIVATE = bytes(range(1, 33))
PUBLIC = X25519PrivateKey.from_private_bytes(PRIVATE).public_key().public_bytes(Encoding.Raw, PublicFormat.Raw)
PROFILE = f"""imsi: 246081357935793
mnc_length: 3
auth: {{k: {K}, op: {OP}}}
suci:
  routing_indicator: 0017
  schemes: [{{scheme: A, key_id: 5, public_key: {PUBLIC.hex()}}}]
files:
  ADF.USIM/EF.SPN: {{value: {{name: Lab}}}}
  ADF.USIM/EF.OPLMNwAcT: {{value: [{{plmn: 262-01, technologies: [NG-RAN]}}]}}
  ADF.USIM/EF.MSISDN: {{value: [{{number: "12345"}}, {{number: "678"}}]}}
"""
USIM = "00A4040C07A0000000871002"

# Ends the process once the card has taken the write whose number is in KILL_AT.
KILLER = r"""
#define _GNU_SOURCE
#include <dlfcn.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
long SCardTransmit(long card, void *a, unsigned char *command, long len, void *b, void *c, void *d)
{
    static int writes;
    long (*real)(long, void *, void *, long, void *, void *, void *) = dlsym(RTLD_NEXT, "SCardTransmit");
    const long result = real(card, a, command, len, b, c, d);
    if (memchr("\x04\x44\xD6\xDB\xDC", command[1], 5) && ++writes == atoi(getenv("KILL_AT")))
        raise(SIGKILL);
    return result;
}
"""


@pytest.fixture
def on_card(vusim):
    """Runs shell commands with the store card.db in a reader. That starts as the vendor's card."""
    Path("lab.yaml").write_text(PROFILE)
    vusim("new", "card.db", "--from", VENDOR_CARD)

    def run(script, status=0, card="card.db"):
        return vusim("exec", "--card", card, "--", "sh", "-ec", script, status=status)

    return run


def remake(vusim, *settings):
    vusim("new", "card.db", "--force", "--from", VENDOR_CARD, *(f"--set={setting}" for setting in settings))


def state(vusim):
    return vusim("export", "card.db", "--secrets").stdout


def content(vusim, path):
    return json.loads(vusim("show", path, "--card", "card.db", "--json", "--secrets").stdout)["files"][0]["content"].lower()


def authenticate(vusim, application=USIM):
    """With an AUTN from osmo-auc-gen, for the first SQN that a core sends."""
    vector = subprocess.run(["osmo-auc-gen", "-3", "-a", "milenage", "-k", K, "-O", OP, "-r", RAND, "-s", "32", "-f", "8000"],
                            capture_output=True, text=True, check=True).stdout
    autn = next(line.split()[1] for line in vector.splitlines() if line.startswith("AUTN:"))
    out = vusim("run", "--card", "card.db", "--json", "-", input=f"{application}\n008800812210{RAND}10{autn}\n").stdout
    return json.loads(out.splitlines()[-1])["data"].lower()


def assert_programmed(vusim):
    assert vusim("diff", "lab.yaml", "back.yaml").stdout == ""
    suci = vusim("suci", "conceal", "--card", "card.db").stdout.strip()
    assert suci.startswith("suci-0-246-081-0017-1-5-")
    assert "imsi-246081357935793" in vusim("suci", "reveal", suci, "--key", PRIVATE.hex()).stdout
    assert authenticate(vusim).startswith("db08" + RES)


def test_without_write_it_shows_the_changes_and_no_key(vusim, on_card):
    before = state(vusim)
    result = on_card(f"vusim program lab.yaml {ADM} --json; vusim program lab.yaml {ADM} >plan.txt")
    changes = {change["file"]: change for change in json.loads(result.stdout)["changes"]}
    assert changes["ADF.USIM/EF.IMSI"] == {"action": "write", "file": "ADF.USIM/EF.IMSI", "done": False,
                                           "from": "999700000000042", "to": "246081357935793"}
    assert "ADF.USIM/AF20" in changes and "EF.ICCID" not in changes and "ADF.USIM/EF.ARR" not in changes
    shown = (result.stdout + result.stderr + Path("plan.txt").read_text()).lower()
    assert not any(key in shown for key in (K, OP, OLD_K))
    assert state(vusim) == before


def test_a_profile_is_written_in_the_cards_own_sizes(vusim, on_card):
    result = on_card(f"vusim program lab.yaml {ADM} --write --json; vusim export {ADM} --secrets >back.yaml;"
                     f"vusim program lab.yaml {ADM} >again.txt")
    report = json.loads(result.stdout)
    assert report["read_back"] and report["keys_proved"] and all(change["done"] for change in report["changes"])
    assert "There is nothing to write." in Path("again.txt").read_text()
    assert_programmed(vusim)
    # TS 31.102 4.2.53, 4.2.26 and 4.2.8; the key file as pySim's sysmocom_sja2.py decodes it.
    assert content(vusim, "ADF.USIM/EF.OPLMNwAcT") == "62f2100800" + "ffffff0000" * 11
    assert content(vusim, "ADF.USIM/EF.MSISDN")[:68] == "ff" * 20 + "04812143f5" + "ff" * 9
    assert content(vusim, "ADF.USIM/EF.UST")[-4:] == "0000"
    for path in ("ADF.USIM/AF20", "ADF.USIM/AF22", "ADF.ISIM/AF20", "ADF.ISIM/AF22", "A515/6F20"):
        assert content(vusim, path)[:66] == "04" + K + OP
    assert content(vusim, "EF.ICCID") == "989444000000000024f9"


def test_running_it_again_finishes_the_job_wherever_it_was_killed(vusim, on_card):
    subprocess.run(["cc", "-shared", "-fPIC", "-o", "killer.so", "-x", "c", "-", "-ldl"], input=KILLER, text=True, check=True)
    program = f"vusim program lab.yaml {ADM} --write"
    step = 1 if os.environ.get("VUSIM_KILLS") == "all" else 6
    for write in range(1, 1000, step):
        vusim("new", "card.db", "--force", "--from", os.environ.get("VUSIM_TWIN", VENDOR_CARD), "--set=pins.adm1=31415926")
        result = on_card(f"KILL_AT={write} LD_PRELOAD=./killer.so {program} >first.txt || echo $?;"
                         f"{program} >second.txt; vusim export {ADM} --secrets >back.yaml")
        assert_programmed(vusim)
        if not result.stdout:
            break
        assert result.stdout == "137\n"
        assert write == 1 or "activated ADF.USIM/" in Path("first.txt").read_text()
    print("killed at", write - 1, "writes")
    assert 20 < write < 900


@pytest.mark.parametrize("setting, cause", [
    ("files.ADF.USIM/EF.SPN.value.name=A name of more than sixteen", "EF.SPN: it does not fit the card's 17 bytes"),
    ("files.ADF.USIM/6F99=01", "ADF.USIM/6F99: the card lacks it"),
    ("services.enable=[132]", "though service 132 needs it"),
    ("files.ADF.USIM/EF.FDN={value: [{number: \"1\"}]}", "EF.FDN: the card wants PIN2"),
    ("auth.res_bits=48", "key file cannot hold milenage"),
    ("auth.sqn.ind_bits=6", "room for 32 sequence numbers"),
])
def test_nothing_is_written_unless_all_fits(vusim, on_card, setting, cause):
    before = state(vusim)
    result = on_card(f"vusim program lab.yaml {ADM} --write --set '{setting}'", status=2)
    assert "nothing was written" in result.stderr and cause in result.stderr
    assert state(vusim) == before


def test_partial_leaves_out_any_file_but_the_identitys(vusim, on_card):
    partial = f"vusim program lab.yaml {ADM} --write --partial --set files.ADF.USIM/6F99=01"
    assert "EF.SUPI_NAI: the card lacks it" in on_card(partial + " --set nai=a@example.org", status=2).stderr
    assert "leave ADF.USIM/6F99" in on_card(f"{partial}; vusim export {ADM} --secrets >back.yaml").stdout
    assert_programmed(vusim)


def test_every_kind_of_file_and_a_deactivated_df(vusim, on_card):
    remake(vusim, "files.ADF.USIM/DF.5GS={active: false}", "services.enable=[132]", "pins.pin1_enabled=true",
           "files.ADF.USIM/DF.5GS/EF.URSP={data: 8001AA8101BB, size: 1024}")
    long_object = "8082012c" + "5a" * 300
    Path("lab.yaml").write_text(PROFILE + f"""  ADF.USIM/EF.ACM: ["000003", "000002", "000001"]
  ADF.USIM/DF.5GS/EF.URSP: {{data: {long_object}, size: 400}}
  ADF.USIM/EF.FDN: {{value: [{{number: "112"}}]}}
  ADF.USIM/EF.GID2: {{active: false}}
""")
    assert "wants PIN1" in on_card(f"vusim program lab.yaml {ADM}", status=2).stderr
    on_card(f"vusim program lab.yaml {ADM} --pin 1234 --pin2 2718 --write; vusim export {ADM} --pin 1234 --secrets >back.yaml")
    files = yaml.safe_load(Path("back.yaml").read_text())["files"]
    assert files["ADF.USIM/EF.ACM"]["data"] == ["000003", "000002", "000001"]
    assert files["ADF.USIM/DF.5GS/EF.URSP"]["data"] == long_object
    assert "8a0104" in files["ADF.USIM/EF.GID2"]["fcp"] and "8a0105" in files["ADF.USIM/DF.5GS"]["fcp"]
    assert files["ADF.USIM/EF.FDN"]["data"] == ["ff" * 14 + "038111f2"]
    assert content(vusim, "ADF.USIM/DF.5GS/EF.Routing_Indicator")[:4] == "0071"


def test_a_last_try_is_never_spent(vusim, on_card):
    remake(vusim, "pins.adm1_tries=2")
    wrong = "vusim program lab.yaml --reader 0 --adm 11111111 --write"
    assert "--adm is wrong; tries left: 1" in on_card(wrong, status=2).stderr
    before = state(vusim)
    assert "one try left" in on_card(wrong, status=2).stderr
    assert "one try left" in on_card("vusim export --reader 0 --adm 11111111", status=2).stderr
    assert state(vusim) == before and "adm1_tries: 1" in before


def test_the_adm_key_does_not_stay_verified(on_card):
    script = f"vusim program lab.yaml {ADM} >/dev/null; printf '{USIM}\\n00A4000C02AF20\\n00B0000001 => 6982\\n' | vusim run --reader 0 -"
    assert "69 82" in on_card(script).stdout


def test_the_same_k_keeps_its_sequence_numbers(vusim, on_card):
    out = on_card(f"vusim program lab.yaml {ADM} --write --set auth.k={OLD_K}").stdout
    assert "has accepted SQN 000000001000" in out
    assert content(vusim, "ADF.USIM/AF30")[28:40] == "000000001000"


def test_a_card_whose_key_files_are_unknown(vusim, on_card):
    vusim("new", "plain.db")
    result = on_card("vusim program lab.yaml --reader 0 --adm 88888888 --write", status=1, card="plain.db")
    assert "does not know where this card keeps its keys" in result.stdout
    assert "not the keys" in result.stderr and "9862" in result.stderr
    assert vusim("suci", "conceal", "--card", "plain.db").stdout.startswith("suci-0-246-081-0017-1-5-")
    vusim("set", "plain.db", f"auth.k={K}", f"auth.op={OP}")
    assert "proves" in on_card("vusim program lab.yaml --reader 0 --adm 88888888 --write", card="plain.db").stdout


def test_a_refusal_half_way_says_what_was_written(vusim, on_card):
    """The card hides its rules, so that nothing foretells the refusal."""
    remake(vusim, "files.MF/EF.ARR={read: never}")
    result = on_card(f"vusim program lab.yaml {ADM} --write --set iccid=8988211000000000029", status=1)
    assert "activated ADF.USIM/EF.EHPLMN" in result.stdout and "wrote ADF.USIM/AF20" not in result.stdout
    assert "EF.ICCID: the card answers 6982" in result.stderr and "changes were made" in result.stderr
    assert "finishes the job" not in result.stderr


def test_a_list_gives_only_its_own_values(vusim, on_card):
    Path("list.csv").write_text(f"imsi,ki,op\n001010000000007,{K},{OP}\n001010000000008,{K},{OP}\n")
    assert "pick one with --imsi" in on_card(f"vusim program list.csv {ADM} --write", status=2).stderr
    report = json.loads(on_card(f"vusim program list.csv --imsi 001010000000008 {ADM} --write --json").stdout)
    assert {change["file"].rpartition("/")[2] for change in report["changes"]} == {"EF.IMSI", "AF20", "AF22", "AF30", "6F20"}
    assert content(vusim, "ADF.USIM/EF.IMSI") == "080910100000000080"


@pytest.mark.parametrize("old, imsi, length", [(2, "310410000000001", 3), (3, "262420000000001", 2),
                                               (3, "999700000000001", 3)])
def test_a_rows_country_tells_the_mnc_length(vusim, on_card, old, imsi, length):
    """ITU-T E.212: three digits in the USA, two in Germany, and either under 999."""
    remake(vusim, f"mnc_length={old}")
    Path("row.csv").write_text(f"imsi,ki,op\n{imsi},{K},{OP}\n")
    assert "published" not in on_card(f"vusim program row.csv {ADM} --write").stderr
    assert content(vusim, "ADF.USIM/EF.AD")[6:8] == f"0{length}"


def test_a_card_from_before_5g(vusim, on_card):
    remake(vusim, "files.ADF.USIM/EF.UST={size: 9, value: [2, 27, 72]}", "files.ADF.USIM/DF.5GS=null",
           "files.ADF.USIM/DF.SAIP=null")
    Path("row.csv").write_text(f"imsi,ki,op\n001010000000007,{K},{OP}\n")
    on_card(f"vusim program row.csv {ADM} --write")
    assert content(vusim, "ADF.USIM/EF.UST") == "020000040000000080"  # TS 31.102 4.2.8
    assert authenticate(vusim).startswith("db08" + RES)
    remedy = "'services.disable=[85,122,123,124,125,126,129,142]'"
    assert remedy in on_card(f"vusim program default {ADM} --write", status=2).stdout
    assert "proves" in on_card(f"vusim program default {ADM} --write --set {remedy}").stdout


def test_a_card_that_cannot_calculate_a_suci(vusim, on_card):
    remake(vusim, "files.ADF.USIM/DF.SAIP=null")
    assert "--set suci.calculated_by=me" in on_card(f"vusim program lab.yaml {ADM} --write", status=2).stderr
    on_card(f"vusim program lab.yaml {ADM} --write --set suci.calculated_by=me")
    assert content(vusim, "ADF.USIM/DF.5GS/EF.SUCI_Calc_Info").startswith("a0020101a125800105" "8120" + PUBLIC.hex())


def test_a_published_home_network_key_is_not_written_in_silence(on_card):
    Path("plain.yaml").write_text(f"auth: {{k: {K}, op: {OP}}}\n")
    for settings in ("", "--set suci.calculated_by=me"):
        assert "anyone can reveal" in on_card(f"vusim program plain.yaml {ADM} {settings}").stderr
    assert "published" not in on_card(f"vusim program lab.yaml {ADM}").stderr


def test_what_could_not_be_read_is_never_taken_for_the_cards(vusim, on_card):
    result = on_card("vusim export --reader 0 --secrets")
    assert "K and OPc" in result.stderr and "--adm" in result.stderr and TEST_K not in result.stdout
    unknown = yaml.safe_load(result.stdout)["unknown"]
    assert {"k", "opc", "pins"} <= set(unknown["values"])
    assert {"ADF.USIM/AF20", "ADF.USIM/DF.SAIP/EF.SUCI_Calc_Info"} <= set(unknown["files"])
    Path("read.yaml").write_text(result.stdout)
    Path("public.yaml").write_text(vusim("export", "card.db").stdout)
    Path("old.yaml").write_text(yaml.safe_dump({k: v for k, v in yaml.safe_load(Path("public.yaml").read_text()).items()
                                                if k != "unknown"}, sort_keys=False))
    vusim("new", "read.db", "--from", "read.yaml")
    before = state(vusim)
    for card in ("read.yaml", "read.db", "public.yaml", "old.yaml"):
        assert "leave K and OPc" in on_card(f"vusim program {card} {ADM} --write").stdout
        assert state(vusim) == before
    Path("no-opc.csv").write_text(f"imsi,ki\n001010000000007,{K}\n")
    for card in (f"public.yaml --set auth.k={K}", "no-opc.csv"):
        assert "a K without its OPc" in on_card(f"vusim program {card} {ADM} --write", status=2).stderr
        assert state(vusim) == before
    for card in ("read.yaml", "read.db", "public.yaml"):
        assert "k-unknown" in vusim("check", card).stdout
        vusim("diff", card, "card.db")
    on_card(f"vusim program read.db {ADM} --write --set auth.k={K} --set auth.op={OP}")
    assert authenticate(vusim).startswith("db08" + RES)


def test_a_reading_has_the_cards_files(vusim, on_card):
    before = state(vusim)
    read, whole = yaml.safe_load(on_card(f"vusim export {ADM} --secrets").stdout), yaml.safe_load(before)
    assert set(read["files"]) == set(whole["files"])
    assert read["unknown"]["files"] == ["ADF.USIM/DF.5GS/EF.5GNSWO_CONF", "ADF.USIM/EF.EHPLMN"]
    for path, file in read["files"].items():
        if "data" in file and path not in whole["links"]:
            assert file == whole["files"][path], path
    assert (read["auth"]["k"], read["auth"]["sqn"]["used"], read["atr"]) == (OLD_K, ["000000001000"], whole["atr"])
    assert state(vusim) == before
