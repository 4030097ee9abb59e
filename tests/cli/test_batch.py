"""new --count"""

import csv
import io
from pathlib import Path

import pytest
import yaml
from core_files import K, OP, OPC


def rows_of(vusim, store="batch.db"):
    return list(csv.DictReader(io.StringIO(vusim("export", store, "--for", "csv", "--secrets").stdout)))


def passes_luhn(digits):
    return sum(sum(divmod(int(d) * (1 + i % 2), 10)) for i, d in enumerate(reversed(digits))) % 10 == 0


def test_identities_count_up_and_secrets_are_each_cards_own(vusim):
    vusim("new", "batch.db", "--count", 300, "--set", "imsi=999700000000998", "--set", "iccid=89490200001234567890")
    rows = rows_of(vusim)
    assert [row["imsi"] for row in rows] == [str(999700000000998 + n) for n in range(300)]
    assert [row["iccid"][:-1] for row in rows] == [str(8949020000123456789 + n) for n in range(300)]
    assert all(passes_luhn(row["iccid"]) and row["impi"].startswith(row["imsi"] + "@") for row in rows)
    assert all(int(row["acc"], 16) == 1 << int(row["imsi"][-1]) for row in rows)
    assert len({row[name] for row in rows for name in ("ki", "opc")}) == 600
    for name, digits in (("pin1", 4), ("pin2", 4), ("puk1", 8), ("puk2", 8), ("adm1", 8)):
        assert {len(row[name]) for row in rows} == {digits} and len({row[name] for row in rows}) > 270
        assert all({row[name][place] for row in rows} == set("0123456789") for place in range(digits))
    vusim("new", "again.db", "--count", 1)
    assert rows_of(vusim, "again.db")[0]["ki"] not in {row["ki"] for row in rows}


def test_a_secret_that_is_set_is_common(vusim):
    vusim("new", "batch.db", "--count", 2, "--set", f"auth.k={K}", "--set", f"auth.op={OP}", "--set", "pins.pin1=0007")
    assert [(row["ki"], row["opc"], row["pin1"]) for row in rows_of(vusim)] == [(K, OPC, "0007")] * 2


def test_the_models_secrets_and_past_stay_behind(vusim):
    ota = "00112233445566778899aabbccddeeff"
    Path("model.yaml").write_text(f"""auth: {{k: {K}, op: {OP}, sqn: 000000001234}}
pins: {{pin1: '123456', pin1_tries: 0}}
ota: {{keys: [{{version: 1, algorithm: aes, kic: {ota}, kid: {ota}, counter: 9}}]}}""")
    vusim("new", "batch.db", "--count", 2, "--from", "model.yaml")
    assert not any(bytes.fromhex(key) in Path("batch.db").read_bytes() for key in (K, OP, OPC, ota))
    cards = [yaml.safe_load(vusim("export", "batch.db", "--secrets", "--imsi", row["imsi"]).stdout) for row in rows_of(vusim)]
    assert [(len(c["pins"]["pin1"]), c["pins"]["pin1_tries"], c["auth"]["sqn"]["used"]) for c in cards] == [(6, 3, [])] * 2
    assert cards[0]["ota"]["keys"][0]["kic"] != cards[1]["ota"]["keys"][0]["kic"]


def test_a_model_without_access_classes_gets_them_spread(vusim):
    vusim("new", "batch.db", "--count", 2, "--from", "-", input="IMSI\n001010000000001\n")
    assert [row["acc"] for row in rows_of(vusim)] == ["0002", "0004"]


def test_add_takes_a_batch(vusim):
    vusim("new", "batch.db", "--count", 2)
    vusim("add", "batch.db", "--from", "default", "--count", 2, "--set", "imsi=001010000000001")
    assert [row["imsi"] for row in rows_of(vusim)][2:] == ["001010000000001", "001010000000002"]


@pytest.mark.parametrize("words, message", [
    (["3", "--set", "imsi=001019999999998"], "its network has room for only 2"),
    (["3", "--set", "iccid=8988211999999999989"], "its issuer has room for only 2"),
    (["3", "--set", "nai=a@b.example"], "no IMSI to count up from"),
    (["0"], "--count"),
])
def test_a_batch_that_cannot_be_made_leaves_nothing(vusim, words, message):
    assert message in vusim("new", "batch.db", "--count", *words, status=2).stderr
    assert not Path("batch.db").exists()
