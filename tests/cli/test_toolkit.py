"""The toolkit in scripts and in show, with the example applet. Bytes are after TS 102 223."""

import json

import pytest
from conftest import BUILD

MENU = ("--applet", BUILD / "examples/menu.so")
START = "profile\nrespond\n"


def run(vusim, script, *options, status=0):
    result = vusim("run", "--json", *MENU, *options, "-", input=script, status=status)
    return [json.loads(line) for line in result.stdout.splitlines()], result.stderr


def commands(answer):
    return [exchange["command"] for exchange in answer["exchanges"]]


def test_a_dialogue_in_words_changes_a_name_that_lasts(vusim):
    vusim("new", "card.db", "--from", "default")
    script = START + 'menu settings\nrespond ok "Change name"\nrespond ok "A #1" # a name\nrespond\n'
    answers, _ = run(vusim, script, "--strict", "--card", "card.db")
    assert answers[0]["meaning"] == 'OK: SET UP MENU, "vusim"\nitem 128 "Greet"\nitem 129 "Settings"'
    assert commands(answers[2])[0] == "80C2000009D30782020181900181"
    assert commands(answers[3])[0] == "801400000F810302240082028281830100900101"
    assert commands(answers[4])[0].endswith("8301008D0504" + b"A #1".hex().upper())
    assert answers[5]["sw"] == "9000" and answers[5]["data"] == ""
    answers, _ = run(vusim, START + "menu 128\n", "--card", "card.db")
    assert answers[2]["meaning"] == 'OK: DISPLAY TEXT, "Hello, A #1"'


def test_hex_and_an_expectation_leave_the_fetch_to_the_script(vusim):
    script = "profile => 9125\n8012000025 => D023 * 9000\nrespond unable => 9000\n"
    script += "80C2000009D30782020181900180 => 91XX\nfetch => D0 * 9000\nrespond => 9000\n"
    answers, _ = run(vusim, script)
    assert [len(answer["exchanges"]) for answer in answers] == [1] * 6


def test_a_busy_terminal_gets_the_menu_again_at_a_poll(vusim):
    answers, _ = run(vusim, "profile\nrespond busy\nfetch\n")
    assert commands(answers[1]) == ["801400000D81030125808202828183022000"]
    assert commands(answers[2]) == ["80F2000C00", "8012000025"]


def test_a_terminal_without_menus_is_offered_none(vusim):
    answers, _ = run(vusim, "profile FFFFFFDF\nfetch\n")
    assert [(answer["sw"], answer["data"]) for answer in answers] == [("9000", "")] * 2


def test_file_commands_take_91xx_as_success(vusim):
    script = "profile => 91XX\nverify adm1 88888888\nupdate EF.SPN {name: Lab}\nread EF.SPN\nls\n"
    script += "select EF.UST\nust_service_deactivate 125\n"
    answers, errors = run(vusim, script, "--strict")
    assert errors == "" and answers[3]["data"].startswith("004C6162FF")
    assert "EF.IMSI" in [file["name"] for file in answers[4]["files"]]


@pytest.mark.parametrize(
    "script, cause",
    [
        ("respond", "no proactive command has been fetched"),
        ("menu Greet", "send profile first"),
        (START + "menu Quit", "no item with this text"),
        (START + "menu 129\nrespond", "SELECT ITEM needs an answer"),
        (START + "menu 129\nrespond ok 1\nrespond ok \u0417", "the text cannot be sent"),
        (START + "menu 129\nrespond ok 1\nrespond ok " + "a" * 250, "longer than 255 bytes"),
        (START + "respond perhaps", "respond takes ok, back"),
        (START + 'menu "Greet', "a quote is not closed"),
    ],
)
def test_a_mistake_names_its_line(vusim, script, cause):
    _, errors = run(vusim, script + "\n", status=2)
    assert f"stdin:{script.count(chr(10)) + 1}: " in errors and cause in errors


def test_show_prints_the_menu_and_changes_no_store(vusim):
    vusim("new", "card.db", "--from", "default")
    before = vusim("export", "card.db", "--secrets").stdout
    assert 'item 129 "Settings"' in vusim("show", "card.db", *MENU).stdout
    (menu,) = json.loads(vusim("show", "card.db", *MENU, "--json").stdout)["toolkit"]
    assert menu["command"].startswith("D023810301258082028182")
    assert json.loads(vusim("show", "--json").stdout)["toolkit"] == []
    assert vusim("export", "card.db", "--secrets").stdout == before
