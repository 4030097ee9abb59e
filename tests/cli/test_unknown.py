"""The setting `unknown`, which marks a profile's stand-ins."""

from pathlib import Path

import pytest
import yaml

K, OPC = "0396eb317b6d1c36f19c1c84cd6ffd16", "53c15671c60a4b731c55b4a441c0bde2"


def unknown(vusim, *card):
    return yaml.safe_load(vusim("export", "--secrets", *card).stdout).get("unknown", {})


def test_a_mark_goes_when_its_value_is_given(vusim):
    public = vusim("export", "--set", f"auth.k={K}", "--set", f"auth.opc={OPC}").stdout
    Path("public.yaml").write_text(public)
    Path("edited.yaml").write_text(public.replace("auth:\n", f"auth:\n  k: {K}\n  opc: {OPC}\n"))
    Path("based.yaml").write_text(f"base: public.yaml\nauth: {{k: {K}}}\n")
    assert unknown(vusim, "public.yaml")["values"] == ["k", "opc", "pins"]
    assert unknown(vusim, "edited.yaml")["values"] == ["pins"]
    assert unknown(vusim, "based.yaml")["values"] == ["opc", "pins"]
    assert "is left out" in vusim("export", "based.yaml", "--for", "csv", "--secrets", status=None).stderr
    vusim("new", "card.db", "--from", "based.yaml")
    vusim("set", "card.db", f"auth.opc={OPC}", "pins.pin1=1111", "pins.adm1=22222222")
    assert "values" not in unknown(vusim, "card.db")
    assert OPC in vusim("export", "card.db", "--for", "csv", "--secrets").stdout.lower()


def test_a_batch_from_a_shared_export_has_keys_of_its_own(vusim):
    Path("public.yaml").write_text(vusim("export").stdout)
    vusim("new", "batch.db", "--count", "2", "--from", "public.yaml")
    assert len(vusim("export", "batch.db", "--for", "csv", "--secrets").stdout.splitlines()) == 3


def test_a_file_is_known_once_it_is_filled(vusim):
    Path("card.yaml").write_text("unknown: {files: [ADF.USIM/EF.GID1]}\n")
    assert unknown(vusim, "card.yaml") == {"files": ["ADF.USIM/EF.GID1"]}
    assert unknown(vusim, "card.yaml", "--set", "files.ADF.USIM/EF.GID1=01") == {}


@pytest.mark.parametrize("value, cause", [("{values: [ki]}", "opc"), ("{values: k}", "must be a list"),
                                          ("{files: [ADF.USIM/6F99]}", "the card has no ADF.USIM/6F99"), ("{file: []}", "'files'")])
def test_a_wrong_mark_is_refused(vusim, value, cause):
    Path("card.yaml").write_text(f"imsi: 001010000000001\nunknown: {value}\n")
    stderr = vusim("show", "card.yaml", status=2).stderr
    assert "card.yaml:2" in stderr and cause in stderr
