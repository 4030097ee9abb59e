"""vusim export, and profiles as users save them."""

import json
import resource
import stat
import subprocess
from pathlib import Path

import pytest
import yaml
from conftest import VUSIM

K = "0396eb317b6d1c36f19c1c84cd6ffd16"
PROFILE = f"imsi: 001010000000042\nauth:\n  k: {K}\npins:\n  pin1: 0412\n"

# AUTN is for test set 1 of TS 35.208 with SQN 000000000020, as osmo-auc-gen gives it.
LIFE = """
00 A4 04 0C 07 A0000000871002
00 88 00 81 22 10 23553CBE9637A89D218AE64DAE47BF35 10 AA689C6483508000904CBB451B65DEF8
00 20 00 81 08 30303030FFFFFFFF
00 20 00 0A 08 3838383838383838
00 E4 00 00 02 6F46
00 E0 00 00 18 62 16 82024121 83026F99 8A0105 8B036F0603 80020003 8800
00 D6 00 00 02 CAFE
00 04 00 00
"""


def test_a_card_that_has_lived_comes_back(vusim):
    vusim("new", "old.db")
    vusim("run", "--card", "old.db", "-", input=LIFE)
    vusim("export", "old.db", "--secrets", "--output", "card.yaml")
    card = yaml.safe_load(Path("card.yaml").read_text())
    assert card["auth"]["sqn"]["used"] == ["000000000020"]
    assert card["pins"]["pin2_tries"] == 2
    assert "ADF.USIM/EF.SPN" not in card["files"]
    assert card["files"]["ADF.USIM/6F99"]["data"] == "cafe"
    assert "8a0104" in card["files"]["ADF.USIM/6F99"]["fcp"]

    vusim("new", "new.db", "--from", "card.yaml")
    assert vusim("export", "new.db", "--secrets").stdout == Path("card.yaml").read_text()


def test_an_export_survives_another_yaml_library(vusim):
    text = vusim("export", "--secrets", "--set", "files.2E10=[0010, 1e10]").stdout
    Path("card.json").write_text(json.dumps(yaml.safe_load(text), indent="\t"))
    assert vusim("export", "card.json", "--secrets").stdout == text


def test_secrets_come_only_on_request(vusim):
    Path("card.yaml").write_text(PROFILE)
    public = vusim("export", "card.yaml")
    assert K not in public.stdout + public.stderr
    assert "pin1" not in yaml.safe_load(public.stdout)["pins"]
    assert "left out, as secret: K, OPc, pin1" in public.stderr

    Path("public.yaml").write_text(public.stdout)
    whole = vusim("export", "card.yaml", "--secrets")
    assert "left out" not in whole.stderr
    given = ["--set", f"auth.k={K}", "--set", "pins.pin1=0412", "--set", "unknown=null"]
    assert vusim("export", "public.yaml", "--secrets", *given).stdout == whole.stdout


def test_output_is_private_and_overwrites_nothing_unasked(vusim):
    out = Path("out.yaml")
    out.write_text("mine")
    assert "--force" in vusim("export", "--output", out, status=2).stderr
    vusim("export", "--output", out, "--force", "--set", "imsi=x", status=2)
    assert out.read_text() == "mine"

    assert vusim("export", "--output", out, "--force").stdout == ""
    assert stat.S_IMODE(out.stat().st_mode) == 0o600
    assert out.read_text() == vusim("export").stdout
    assert list(Path().iterdir()) == [out]
    assert "nowhere/out" in vusim("export", "--output", "nowhere/out", status=2).stderr


def test_output_never_replaces_a_store(vusim):
    vusim("new", "card.db")
    before = Path("card.db").read_bytes()
    vusim("export", "card.db", "--output", "card.db", "--force", status=2)
    assert Path("card.db").read_bytes() == before


def test_a_full_disk_leaves_no_half_of_a_file(vusim):
    def cap():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

    vusim("export", "--output", "out.yaml", status=3, preexec_fn=cap, restore_signals=False)
    assert not list(Path().iterdir())
    with open("/dev/full", "w") as full:
        assert subprocess.run([VUSIM, "export"], stdout=full, check=False).returncode == 3


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_a_profile_saved_on_windows_is_the_same(vusim, encoding):
    Path("clean.yaml").write_text(PROFILE)
    Path("saved.yaml").write_text(PROFILE, encoding=encoding, newline="\r\n")
    Path("child.yaml").write_text("base: saved.yaml")
    clean = vusim("export", "clean.yaml", "--secrets").stdout
    assert vusim("export", "saved.yaml", "--secrets").stdout == clean
    assert vusim("export", "child.yaml", "--secrets").stdout == clean


def test_a_bad_profile_is_refused_with_file_line_and_cause(vusim):
    Path("bad.yaml").write_text(PROFILE + "iccid: 8.98821E+18\n")
    result = vusim("export", "bad.yaml", status=2)
    assert "bad.yaml:6: iccid: a spreadsheet has rounded" in result.stderr
    assert result.stdout == ""


def test_a_cut_export_is_refused(vusim, tmp_path):
    export = vusim("export", "--secrets").stdout
    start, between_files = export.index("imsi:"), export.index("  ADF.ISIM")
    (tmp_path / "card.yaml").write_text("base: cut.yaml\n")
    for cut in [0, 1, 40, *range(start - 60, start, 7), between_files, export.rindex("#"), len(export) - 2]:
        (tmp_path / "cut.yaml").write_text(export[:cut])
        for card in ["cut.yaml", "card.yaml"]:
            assert ("cut off" if cut > 40 else "empty") in vusim("show", "--card", card, status=2).stderr


def test_an_export_is_refused_wherever_it_is_cut(vusim):
    export = vusim("export", "-", "--secrets", input="base: none\n").stdout
    vusim("show", "--card", "-", input=export)
    for cut in range(len(export.rstrip())):
        vusim("show", "--card", "-", input=export[:cut], status=2)


def test_an_export_that_was_edited_by_hand_loads(vusim, tmp_path):
    export = vusim("export", "--secrets").stdout.replace('imsi: "001010123456789"', "imsi: 001010000000042")
    without_comments = "".join(line for line in export.splitlines(True) if not line.startswith("#"))
    for text in [export.rstrip(), export.replace("\n", "\r\n"), f"# Mine\n{export}  '2F99': '00'\n", without_comments]:
        (tmp_path / "card.yaml").write_bytes(text.encode())
        assert "imsi-001010000000042" in vusim("suci", "conceal", "--json", "--card", "card.yaml").stdout
