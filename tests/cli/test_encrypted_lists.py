"""Lists whose keys are encrypted, or stand in columns of unknown names."""

import json
from pathlib import Path

import pytest
from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes

try:
    from cryptography.hazmat.decrepit.ciphers.algorithms import TripleDES
except ImportError:
    TripleDES = algorithms.TripleDES

# TS 35.208 test set 3
K, OP, OPC = "fec86ba6eb707ed08905757b1bb44b8f", "dbc59adcb6f9a0ef735477b7fadf8374", "1006020f0a478bf6b699f15c062e42b3"
RAND, RES = "9f7c8d021accf4db213ccff0c7f71a6a", "8011c48c0c214ed2"
IMSI = "999700000000777"
KEY = bytes(range(64, 160, 3))
AES = KEY[:16].hex()


def encrypt(value, cipher=algorithms.AES, size=16, mode=modes.ECB()):
    key = KEY[:16] + KEY[:8] if (cipher, size) == (TripleDES, 16) else KEY[:size]
    return Cipher(cipher(key), mode).encryptor().update(bytes.fromhex(value)).hex().upper()


def vector(vusim, text, *options, status=0):
    Path("list.txt").write_text(text)
    result = vusim("aka", "vector", "--json", "--rand", RAND, "--card", "list.txt", *options, status=status)
    assert K not in result.stderr.lower() and AES not in result.stderr
    return json.loads(result.stdout)["res"] if status == 0 else None, result.stderr


def vendor_file(title, ki):
    return f"* HEADER\nQuantity: 1\n{title}\n* OUTPUT\nvar_out:IMSI/KI/OPC\n{IMSI} {ki} {OPC}\n"


ENCRYPTED = {
    "transport key 7;": vendor_file("Transport_key: 7", encrypt(K)),
    "transport key 012;": vendor_file("TRANSPORT KEY INDEX : 012", encrypt(K)),
    "transport key 4;": vendor_file("Transport key No. 4", encrypt(K)),
    "transport key LAB_A;": f"Transport key;LAB_A;\nIMSI;Ki;OPc\n{IMSI};{encrypt(K)};{OPC}\n",
    "transport key 2;": f"IMSI,Ki,OPc,Transport key\n{IMSI},{encrypt(K)},{OPC},2\n",
    "transport key 9 (do not share)": vendor_file("Transport_key: 9 (do not share)", encrypt(K)),
    "list.txt:4:": vendor_file("\nDo not share: the keys are encrypted, not plain", encrypt(K)),
    "transport key 5;": vendor_file("Transport\u00a0key:\u00a05", encrypt(K)),
    "list.txt:3:": vendor_file("Ki is encrypted", encrypt(K)),
    "column 2 (eKi) and column 3 (eOPc)": f"IMSI,eKi,eOPc\n{IMSI},{encrypt(K)},{encrypt(OPC)}\n",
    "column 3 (EOP)": f"IMSI,KI,EOP\n{IMSI},{K},{encrypt(OP)}\n",
    "(Ki (encrypted))": f"IMSI,Ki (encrypted),OPc\n{IMSI},{encrypt(K)},{OPC}\n",
    "(Encrypted Ki) and column 3 (OPC_ENC)": f"IMSI,Encrypted Ki,OPC_ENC\n{IMSI},{encrypt(K)},{encrypt(OPC)}\n",
}


@pytest.mark.parametrize("said", ENCRYPTED)
def test_encrypted_keys_are_refused_until_the_transport_key_is_given(vusim, said):
    stderr = vector(vusim, ENCRYPTED[said], status=2)[1]
    assert said in stderr and "--transport-key" in stderr
    assert vector(vusim, ENCRYPTED[said], "--transport-key", AES)[0] == RES


CIPHERS = [
    ("aes:", algorithms.AES, 24, modes.ECB()),
    ("", algorithms.AES, 32, modes.ECB()),
    ("3des:", TripleDES, 16, modes.ECB()),
    ("", TripleDES, 24, modes.ECB()),
    ("AES-CBC:", algorithms.AES, 16, modes.CBC(bytes(16))),
    ("3des-cbc:", TripleDES, 16, modes.CBC(bytes(8))),
    ("3des-cbc:", TripleDES, 24, modes.CBC(bytes(8))),
    ("pysim:", algorithms.AES, 16, modes.CBC(b"\x23" * 16)),
]


@pytest.mark.parametrize("prefix, cipher, size, mode", CIPHERS)
def test_each_cipher(vusim, prefix, cipher, size, mode):
    text = f"IMSI,eKi,eOPc\n{IMSI},{encrypt(K, cipher, size, mode)},{encrypt(OPC, cipher, size, mode)}\n"
    Path("transport.key").write_text(KEY[:size].hex(" ") + "\n")
    for key in [KEY[:size].hex(), "transport.key"]:
        res, stderr = vector(vusim, text, "--transport-key", prefix + key)
        assert res == RES and ("3DES" if cipher is TripleDES else "AES") + " in " + mode.name in stderr


def test_the_header_may_name_the_cipher(vusim):
    text = vendor_file("Transport_key: 1\nEncryption: 3DES", encrypt(K, TripleDES))
    res, stderr = vector(vusim, text, "--transport-key", AES)
    assert res == RES and "column 3 (OPC) is read as it stands" in stderr


CLEAR = [
    vendor_file("Transport_key: 000", K),
    vendor_file("Transport key: none", K),
    vendor_file("Transport_key:", K),
    vendor_file("Transport_key: 0 Date: 2024", K),
    vendor_file("Encrypted keys: no", K),
    vendor_file("No transport key is used", K),
    vendor_file("Keys are not encrypted", K),
    f"IMSI,Ki (not encrypted),OPc\n{IMSI},{K},{OPC}\n",
    f"IMSI,eKi,Ki,eOPc,OP\n{IMSI},{encrypt(K)},{K},{encrypt(OPC)},{OP}\n",
    f"imsi,security.k,security.opc\n{IMSI},{K},{OPC}\n",
    f"imsi,security.k,security.op,security.opc,security.amf\n{IMSI},{K},{OP},,8000\n",
]


@pytest.mark.parametrize("text", CLEAR, ids=range(len(CLEAR)))
def test_keys_in_clear_need_and_take_no_transport_key(vusim, text):
    res, stderr = vector(vusim, text)
    assert res == RES and "warning" not in stderr
    assert "marks no column as encrypted" in vector(vusim, text, "--transport-key", AES, status=2)[1]


@pytest.mark.parametrize("key, cause", [("0011", "4 hex digits"), ("3des:" + KEY.hex(), "3DES 32 or 48"), ("rot13:" + AES, "aes:, 3des:")])
def test_a_bad_transport_key(vusim, key, cause):
    assert cause in vector(vusim, ENCRYPTED["transport key 7;"], "--transport-key", key, status=2)[1]


def test_a_wrong_transport_key_shows_where_op_and_opc_are_both_given(vusim):
    text = f"IMSI,eKi,OP,OPc\n{IMSI},{encrypt(K)},{OP},{OPC}\n"
    assert "not the OPc" in vector(vusim, text, "--transport-key", KEY[16:].hex(), status=2)[1]


def test_one_transport_key_serves_no_list_that_has_two(vusim):
    first = vendor_file("Transport_key: 1", encrypt(K))
    columns = f"IMSI,Ki,OPc,Transport key\n{IMSI},{encrypt(K)},{OPC},1\n{IMSI[:-1]}8,{K},{OPC},0\n"
    for text in [first + vendor_file(f"Transport_key: {other}", K) for other in (0, 2)] + [columns]:
        assert "a file of its own" in vector(vusim, text, "--transport-key", AES, status=2)[1]
    assert "a file of its own" in vector(vusim, vendor_file("Transport_key: 0", K) + first, status=2)[1]


def test_every_command_that_takes_a_card_takes_the_key(vusim):
    Path("list.txt").write_text(ENCRYPTED["transport key 7;"])
    vusim("new", "cards.db", "--from", "list.txt", "--transport-key", AES)
    assert K in vusim("export", "cards.db", "--secrets").stdout
    for command in [["check"], ["export"], ["show", "--card"], ["suci", "conceal", "--card"]]:
        assert "decrypting" in vusim(*command, "list.txt", "--transport-key", AES).stderr
    assert "--transport-key is not used" in vusim("export", "cards.db", "--transport-key", AES).stderr


def test_a_key_that_is_overridden_is_not_read(vusim):
    assert vector(vusim, ENCRYPTED["transport key 7;"], "--set", f"auth.k={K}")[0] == RES


@pytest.mark.parametrize("text, lack, column", [
    (f"IMSI,Shelf,Secret\n{IMSI},A,{K}\n", "K", "column 3 (Secret)"),
    (f"IMSI,ICCID,\n{IMSI},8988211000000007776,0x{K}\n", "K", "column 3 (no name)"),
    (f"IMSI,Geheim\n{IMSI},/shrputwftCJBXV7G7RLjw==\n", "K", "column 2 (Geheim)"),
    (f"var_out:IMSI/PIN1/GEHEIM\n{IMSI} 1234 {K}\n", "K", "column 3 (GEHEIM)"),
    (f"IMSI,Ki,Operator\n{IMSI},{K},{OPC}\n", "OPc", "column 3 (Operator)"),
])
def test_an_unknown_column_of_keys_is_named_and_refused(vusim, text, lack, column):
    error = vusim("list", "-", input=text, status=2).stderr
    assert error.startswith(f"vusim: stdin:1: the list gives no {lack},") and f"keys in {column};" in error
    assert vector(vusim, text, "--set", f"auth.k={K}", "--set", f"auth.opc={OPC}")[0] == RES


def test_ota_keys_are_not_taken_for_a_missing_opc(vusim):
    assert vusim("list", "-", input=f"IMSI,Ki,KIC1,KID1\n{IMSI},{K},{OP},{OP}\n").stdout.startswith(IMSI)


def test_other_keys_beside_k_and_opc_are_no_cause_for_alarm(vusim):
    assert "warning" not in vector(vusim, f"IMSI,Ki,OPc,KIC1\n{IMSI},{K},{OPC},{OP}\n")[1]
