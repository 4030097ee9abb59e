"""The two promises. Each folder here holds what a release wrote and printed, and is never edited."""

import json
import shutil
import subprocess
from pathlib import Path

import observe
import pytest
import yaml
from conftest import BUILD

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/interface.json"))


@pytest.fixture(params=RELEASES, ids=lambda path: path.name)
def release(request, vusim, tmp_path):
    return shutil.copytree(request.param, tmp_path, dirs_exist_ok=True)


def frozen(release, name):
    return json.loads((release / name).read_text())


def part_of(now, then):
    """`now` without the fields that are newer than `then`."""
    if isinstance(then, dict) and isinstance(now, dict):
        return {name: part_of(now.get(name, "absent"), value) for name, value in then.items()}
    if isinstance(then, list) and isinstance(now, list) and len(now) == len(then):
        return [part_of(*pair) for pair in zip(now, then)]
    return now


def test_there_is_a_release():
    assert "2a04e6f" in [path.name for path in RELEASES]


def test_stores_and_exports_open_whole(release):
    for words, then in frozen(release, "cards.json").items():
        if words != "profile.yaml":
            now = observe.card(BUILD, release, words)
            assert part_of(now, then) == then, words
            assert now["files"].keys() == then["files"].keys(), words


def test_a_profile_gives_what_it_says(release):
    """What it leaves to the preset `default` may gain files and corrections."""
    then = frozen(release, "cards.json")["profile.yaml"]
    now = observe.card(BUILD, release, "profile.yaml")
    for name in ("imsi", "iccid", "auth", "sqn", "pins"):
        assert part_of(now[name], then[name]) == then[name]
    assert now["files"].keys() >= then["files"].keys()
    listed = yaml.safe_load((release / "profile.yaml").read_text())["files"]
    settled = [*listed, "ADF.USIM/EF.AD", "EF.Routing_Indicator", "DF.5GS/EF.SUCI_Calc_Info"]
    for ending in settled:
        (path,) = [path for path in then["files"] if path.endswith(ending)]
        assert now["files"][path].split()[1] == then["files"][path].split()[1], path


def compile_against(release, *words):
    subprocess.run(["cc", "-std=c11", f"-I{release}/include", *words], check=True)


def test_a_stored_card_goes_on_where_it_stopped(release, vusim):
    compile_against(release, "-shared", "-fPIC", "applet.c", "-o", "applet.so")
    vusim("run", "--card", "cards.db", "--imsi", "999700000000777", "--applet", "applet.so", "resume.apdu")


def test_an_applet_still_runs(release, vusim):
    compile_against(release, "-shared", "-fPIC", "applet.c", "-o", "applet.so")
    vusim("run", "--applet", "applet.so", "applet.apdu")


def test_a_client_of_the_library_still_runs(release):
    compile_against(release, "client.c", "applet.c", f"-L{BUILD}", "-l:libvusim.so.0", f"-Wl,-rpath,{BUILD}")
    subprocess.run(["./a.out", "cards.db"], check=True)


def test_every_option_is_still_there(release):
    for command, then in frozen(release, "interface.json")["options"].items():
        assert set(observe.options(BUILD, command)) >= set(then), command


def test_exit_statuses_and_json_fields_stay(release):
    now = observe.outcomes(BUILD, release)
    for line, then in frozen(release, "interface.json")["outcomes"].items():
        assert now[line]["status"] == then["status"], f"commands.txt, {line}"
        # A field that was null may have gained a value.
        fields = {form for field in now[line]["fields"] for form in (field, field.rsplit(" ", 1)[0])}
        assert not set(then["fields"]) - fields, f"commands.txt, {line}"
