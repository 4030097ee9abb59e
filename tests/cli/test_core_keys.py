"""free5GC's and Open5GS's own configuration as a KEY. Keys and SUCIs are those of TS 33.501 C.4."""

import json
import os
import textwrap
from pathlib import Path

import pytest
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric import ec, x25519

PRIVATE_A = "c53c22208b61860b06c62e5406a7b330c2b577aa5558981510d128247d38bd1d"
PUBLIC_A = "5a8d38864820197c3394b92613b20b91633cbd897119273bf8e4a6f4eec0a650"
PRIVATE_B = "f1ab1074477ebcc7f554ea1c5fc368b1616730155e0041ac447d6301975fecda"
PUBLIC_B = "0272da71976234ce833a6907425867b82e074d44ef907dfb4b3e21c1c2256ebcd1"
OUTPUTS = {
    1: "b2e92f836055a255837debf850b528997ce0201cb82adfe4be1f587d07d8457dcb02352410cddd9e730ef3fa87",
    2: "039aab8376597021e855679a9778ea0b67396e68c66df32c0f41e9acca2da9b9d146a33fc2716ac7dae96aa30a4d",
}
SUPI = "imsi-274012001002086\n"

FREE5GC = f"""\
configuration:
  sbi:
    tls:
      key: cert/udm.key
  SuciProfile: # the id is the place
    - ProtectionScheme: 1
      PrivateKey: {PRIVATE_A}
      PublicKey: {PUBLIC_A}
    - ProtectionScheme: 2
      PrivateKey: {PRIVATE_B.upper()}
      PublicKey: {PUBLIC_B}
logger:
  level: info
"""
HNET = """\
hnet:
- id: 30
  scheme: 1
  key: {0}a.key
- id: 27
  scheme: 2
  key: {0}b.key
"""


def suci(scheme, key_id):
    return f"suci-0-274-012-17-{scheme}-{key_id}-{OUTPUTS[scheme]}"


def write(path, text):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_text(text)
    return path


def open5gs(named="hnet/", found="core/hnet/"):
    a = x25519.X25519PrivateKey.from_private_bytes(bytes.fromhex(PRIVATE_A))
    b = ec.derive_private_key(int(PRIVATE_B, 16), ec.SECP256R1())
    forms = serialization.PrivateFormat
    for name, key, form in ("a", a, forms.PKCS8), ("b", b, forms.TraditionalOpenSSL):
        pem = key.private_bytes(serialization.Encoding.PEM, form, serialization.NoEncryption())
        write(f"{found}{name}.key", pem.decode())
    return write("core/udm.yaml", "udm:\n" + textwrap.indent(HNET.format(named), "  "))


def findings(vusim, *args, status):
    report = json.loads(vusim("check", "--json", *args, status=status).stdout)
    return {f["id"]: f["message"] for f in report["findings"] if f["severity"] == "mistake"}


@pytest.mark.parametrize(
    "text",
    [
        FREE5GC,
        FREE5GC.replace("\n", "\r\n"),
        FREE5GC + "logger:\n  level: debug\n",
        "kind: ConfigMap\ndata:\n  udmcfg.yaml: |\n" + textwrap.indent(FREE5GC, "    ") + "---\na: b\n",
        "name: {{ .Release.Name }}-udm\n" + FREE5GC,
    ],
)
def test_a_free5gc_key_has_its_place_as_its_id(vusim, text):
    key = write("udmcfg.yaml", text)
    result = vusim("suci", "reveal", "--key", key, suci(1, 1), suci(2, 2))
    assert (result.stdout, result.stderr) == (SUPI * 2, "")
    assert "was given id 2" in vusim("suci", "reveal", "--key", key, suci(2, 1), status=1).stderr


def test_keys_without_ids_serve_any(vusim):
    keys = {"udmProfileAHNPrivateKey": PRIVATE_A, "udmProfileBHNPrivateKey": PRIVATE_B}
    key = write("udmcfg.json", json.dumps({"configuration": {"keys": keys}}))
    assert vusim("suci", "reveal", "--key", key, suci(1, 9), suci(2, 1)).stdout == SUPI * 2
    assert findings(vusim, "--key", key, status=0) == {}


@pytest.mark.parametrize("found", ["core/hnet/", "core/"])
def test_copies_of_open5gs_key_files_are_found_and_named(vusim, tmp_path, found):
    key = open5gs(f"{tmp_path}/elsewhere/", found)
    result = vusim("suci", "reveal", "--key", key, suci(1, 30), suci(2, 27))
    assert result.stdout == SUPI * 2 and f"{found}b.key stands in for" in result.stderr


def test_open5gs_keys_serve_every_command(vusim, tmp_path):
    key = open5gs(f"{tmp_path}/keys/", "keys/")
    write("old.yaml", HNET.format("keys/"))
    for each in key, "old.yaml":
        result = vusim("suci", "reveal", "--key", each, suci(1, 30), suci(2, 27))
        assert (result.stdout, result.stderr) == (SUPI * 2, "")
    assert findings(vusim, "--key", key, status=0) == {}
    vusim("conform", "--card", "default", "--key", key)
    made = vusim("suci", "keygen", "--key", key, "--key-id", 27, "--compressed", "--json").stdout
    assert (json.loads(made)["public_key"], json.loads(made)["key_id"]) == (PUBLIC_B, 27)
    assert "ids 30, 27; say which" in vusim("suci", "keygen", "--key", key, status=2).stderr
    assert "no key was given" in vusim("suci", "reveal", "--key", f"30={key}", suci(2, 27), status=1).stderr


def test_a_profile_takes_the_public_key_with_its_key_id(vusim):
    write("core/udmcfg.yaml", FREE5GC)
    profile = "suci:\n  schemes:\n    - {{scheme: {}, key_id: {}, public_key: udmcfg.yaml}}\n"
    for scheme, key_id, public in ("A", 1, PUBLIC_A), ("B", 2, PUBLIC_B):
        assert public in vusim("export", write("core/card.yaml", profile.format(scheme, key_id))).stdout
    wrong = write("core/card.yaml", profile.format("A", 3))
    assert "has no key with id 3; its ids are 1, 2" in vusim("export", wrong, status=2).stderr


def test_check_and_conform_take_only_the_key_with_the_cards_id(vusim):
    key = write("udmcfg.yaml", FREE5GC)
    assert findings(vusim, "--key", key, status=1) == {
        "key-id-differs": "the card's key has id 27, but the core has it under id 2"
    }
    assert "has no key 27" in vusim("conform", "--card", "default", "--key", key, status=1).stdout
    other = write("other.yaml", FREE5GC.replace(PRIVATE_B.upper(), "11" * 32))
    assert list(findings(vusim, "--key", other, status=1)) == ["key-not-a-pair"]
    assert "other.yaml:11: " in vusim("suci", "reveal", "--key", other, suci(1, 1)).stderr


def test_a_missing_key_file_is_named_and_nothing_is_claimed_of_it(vusim):
    key = open5gs()
    os.remove("core/hnet/b.key")
    result = vusim("suci", "reveal", "--key", key, suci(1, 30))
    assert result.stdout == SUPI and "core/udm.yaml:6: " in result.stderr and "b.key is missing" in result.stderr
    assert list(findings(vusim, "--key", key, status=1)) == ["key-not-compared"]
    os.remove("core/hnet/a.key")
    os.mkfifo("core/hnet/a.key")
    assert "a.key is not a regular file" in vusim("suci", "reveal", "--key", key, suci(1, 30), status=2).stderr


@pytest.mark.parametrize(
    "text, cause",
    [
        ("udm:\n  sbi: {}\n#  hnet:\n", "it lists no home network keys"),
        ("udm:\n  hnet: []\n", "is empty"),
        ("hnet: {id: 255, scheme: 1, key: core/hnet/a.key}\n", "its id is not from 1 to 254"),
        ("hnet: {id: 1, scheme: 2, key: core/hnet/a.key}\n", "is a key for scheme 1"),
        ("hnet: {id: 1, scheme: 1, key: bad.yaml}\n", "not a key"),
        (f"SuciProfile:\n- ProtectionScheme: 1\n  PrivateKey: {PRIVATE_A[:-2]}\n", "31 bytes"),
        (f"SuciProfile:\n- ProtectionScheme: 3\n  PrivateKey: {PRIVATE_A}\n", "neither 1"),
        ("a:\n  hnet: []\nb:\n  hnet: []\n", "a second list of keys, after that on line 2"),
        ("SuciProfile:\n" + "- {}\n" * 256, "more than 255 keys"),
        (FREE5GC + "#" * 65536, "larger than 64 KiB"),
    ],
    ids=range(10),
)
def test_a_bad_configuration_is_refused_with_its_cause(vusim, text, cause):
    open5gs()
    error = vusim("suci", "reveal", "--key", write("bad.yaml", text), suci(1, 1), status=2).stderr
    assert "bad.yaml" in error and cause in error and PRIVATE_A[:16] not in error
