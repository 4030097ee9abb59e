"""vusim conform, in process."""

import json
import re
import stat
from datetime import datetime, timedelta, timezone
from pathlib import Path
from xml.etree import ElementTree

import pytest

CASES = [f"5.3.{number}" for number in range(1, 18)]
MORE = [f"5.6.{n}" for n in range(1, 7)] + ["5.7.1", "5.7.2"] + [f"15.{m}.{n}" for m in (1, 2) for n in (1, 3, 4)]
PRIVATE_A = "C53C22208B61860B06C62E5406A7B330C2B577AA5558981510D128247D38BD1D"
PRIVATE_B = "F1AB1074477EBCC7F554EA1C5FC368B1616730155E0041AC447D6301975FECDA"

# For each fault, a criterion that the specification's text makes it break.
BREAKS = {
    "null-scheme-on-retransmission": ("5.3.2", "2"),
    "null-scheme-in-container": ("5.3.11", "2"),
    "old-guti-in-container": ("5.3.8", "2"),
    "imsi-suci-as-nai": ("5.3.2", "2"),
    "pads-msin": ("5.3.11", "2"),
    "reads-only-at-first-start": ("5.3.15", "1"),
    "skips-routing-indicator": ("5.3.1", "1"),
    "skips-calc-info": ("5.3.13", "1"),
    "caches-imsi": ("5.3.15", "1"),
    "ignores-service-125": ("5.3.12", "1"),
    "assumes-2-digit-mnc": ("5.3.2", "2"),
    "ignores-priority": ("5.3.1", "2"),
    "stops-at-unknown-scheme": ("5.3.16", "2"),
    "refuses-compressed-key": ("5.3.17", "2"),
    "mislabels-null-scheme": ("5.3.7", "2"),
    "key-index-as-id": ("5.3.11", "2"),
    "swaps-msin-nibbles": ("5.3.2", "2"),
    "swaps-routing-nibbles": ("5.3.14", "2"),
    "blank-routing-indicator": ("5.3.15", "2"),
    "fixed-ephemeral-key": ("5.3.6", "b"),
    "never-stores-suci": ("5.3.4", "b"),
    "reuses-suci-after-t3519": ("5.3.5", "c"),
    "keeps-suci-after-accept": ("5.3.4", "c"),
    "keeps-guti-after-reject": ("5.3.6", "b"),
    "keeps-guti-after-supi-change": ("5.3.10", "2"),
    "skips-loci-update": ("5.3.8", "2"),
    "forgets-guti": ("5.3.9", "2"),
    "omits-last-tai": ("5.3.9", "3"),
    "ignores-nswo-context": ("5.7.1", "2"),
    "alters-challenge": ("15.2.1", "3"),
    "alters-response": ("15.1.1", "4"),
    "hides-synch-failure": ("15.2.3", "2"),
    "skips-auth-keys": ("15.2.1", "6"),
    "skips-context-update": ("15.1.1", "7"),
    "keeps-context-after-supi-change": ("15.2.4", "4"),
    "ignores-refresh": ("ota-routing-indicator", "1"),
    "keeps-home-keys": ("ota-home-key", "1"),
}


def cases_of(result):
    return json.loads(result.stdout)["cases"]


def verdicts(result):
    return {case["id"]: case["verdict"] for case in cases_of(result)}


def test_the_17_cases_pass(vusim):
    result = vusim("conform")
    assert [line.split()[:2] for line in result.stdout.splitlines()[:-1]] == [
        [case, "pass"] for case in CASES
    ]
    assert result.stdout.endswith("\n17 passed, 0 failed\n")
    assert result.stderr == ""


def test_all_are_the_31(vusim):
    result = vusim("conform", "all", "--json")
    assert list(verdicts(result).items()) == [(case, "pass") for case in CASES + MORE] and result.stderr == ""


@pytest.mark.parametrize("case, fault, failed", [
    ("5.6.4", "ignores-service-125", ["1"]), ("5.7.2", "ignores-nswo-context", ["1", "2"]),
    ("15.2.1", "alters-response", ["4"]), ("15.1.1", "skips-auth-keys", ["1", "6"]),
    ("15.1.3", "alters-challenge", ["1"]), ("15.1.3", "hides-synch-failure", ["2"]),
    ("15.1.3", "alters-response", ["3"]), ("15.2.3", "alters-response", ["4"]),
    ("15.1.4", "keeps-context-after-supi-change", ["3", "4"]), ("15.1.4", "keeps-guti-after-supi-change", ["2"]),
])
def test_a_fault_fails_just_the_criteria_that_are_about_it(vusim, case, fault, failed):
    (found,) = cases_of(vusim("conform", case, "--fault", fault, "--json", status=1))
    assert [each["id"] for each in found["criteria"] if each["verdict"] == "fail"] == failed


def test_judge_gives_the_same_from_the_capture(vusim):
    vusim("conform", "all", "--pcap", "all.pcapng", "--html", "report.html")
    for case in CASES + MORE:
        vusim("judge", case, "all.pcapng")
    assert "EAP-Response/Identity" in Path("report.html").read_text()


def test_cases_are_chosen_by_name_or_group(vusim):
    assert list(verdicts(vusim("conform", "5.3.10", "5.3.1", "5.3.10", "--json"))) == [
        "5.3.10",
        "5.3.1",
    ]
    own = verdicts(vusim("conform", "nai", "--json"))
    assert len(own) == 4 and all(name.startswith("nai-") for name in own)
    assert list(verdicts(vusim("conform", "all", "nai", "ota", "--json"))) == [
        line.split()[0] for line in vusim("conform", "--list").stdout.splitlines()
    ]


def test_a_change_over_the_air_shows_in_the_next_suci(vusim):
    found = cases_of(vusim("conform", "ota", "--json", "--pcap", "ota.pcapng"))
    assert [(case["id"], case["verdict"]) for case in found] == [("ota-home-key", "pass"), ("ota-routing-indicator", "pass")]
    for case in found:
        vusim("judge", case["id"], "ota.pcapng")
    assert verdicts(vusim("conform", "ota", "--fault", "keeps-home-keys", "--json", status=1)) == {
        "ota-home-key": "fail", "ota-routing-indicator": "pass"}


@pytest.mark.parametrize("setting", ["ota.targets.0.rights=[]", "ota.service=false", "ota=null"])
def test_no_terminal_is_failed_for_a_packet_that_the_card_did_not_take(vusim, setting):
    assert set(verdicts(vusim("conform", "ota", "--set", setting, "--json", status=1)).values()) == {"inconclusive"}


def test_every_fault_fails_a_case(vusim):
    faults = [line.split()[0] for line in vusim("conform", "--list-faults").stdout.splitlines()]
    assert sorted(faults) == sorted(BREAKS)
    for fault, (case, criterion) in BREAKS.items():
        (found,) = cases_of(vusim("conform", case, "--fault", fault, "--json", status=1))
        assert found["verdict"] == "fail", fault
        assert criterion in [each["id"] for each in found["criteria"] if each["verdict"] == "fail"]


def test_every_case_is_failed_by_a_fault(vusim):
    left = [case["id"] for case in cases_of(vusim("conform", "--list", "--json"))]
    for fault in ("skips-routing-indicator", "ignores-service-125", "caches-imsi", "forgets-guti", "alters-challenge"):
        found = verdicts(vusim("conform", *left, "--fault", fault, "--json", status=1))
        left = [case for case in left if found[case] != "fail"]
    assert left == []


def test_a_failure_shows_criterion_expected_and_observed(vusim):
    lines = vusim("conform", "5.3.11", "--fault", "key-index-as-id", status=1).stdout.splitlines()
    assert lines[1].startswith("    criterion 2, fail: ")
    assert re.match(r" +expected: .*key id 30", lines[2])
    assert re.match(r" +observed: .*key id 1\)", lines[3])
    assert lines[4] == "0 passed, 1 failed"


def test_the_terminal_copes_with_an_enabled_pin(vusim):
    locked = ["conform", "--set", "pins.pin1_enabled=true"]
    vusim(*locked, "--pin", "2468", "--html", "report.html")
    assert "32343638" not in Path("report.html").read_text()
    assert "no PIN was given" in vusim(*locked, "5.3.1", status=1).stderr


def test_the_network_authenticates_with_the_cards_algorithm(vusim):
    vusim("conform", "5.3.6", "--set", "auth.algorithm=milenage", "--set", "auth.opc=" + "11" * 16)


def test_a_changed_card_is_not_the_case(vusim):
    result = vusim("conform", "5.3.1", "--set", "suci.routing_indicator=18", "--json", status=1)
    assert verdicts(result) == {"5.3.1": "inconclusive"}
    assert "EF.Routing_Indicator" in cases_of(result)[0]["problems"][0]


def test_report_files(vusim):
    files = ["--junit", "junit.xml", "--html", "report.html", "--pcap", "run.pcapng"]
    vusim("conform", *files)
    vusim("conform", "5.3.4", "5.3.5", "--fault", "reuses-suci-after-t3519", *files, status=1)
    suite = ElementTree.parse("junit.xml").find("testsuite")
    assert [suite.get(name) for name in ("tests", "failures", "errors")] == ["2", "1", "0"]
    assert [[child.tag for child in case] for case in suite] == [[], ["failure"]]
    assert "criterion c" in suite[1][0].text

    page = Path("report.html").read_text()
    assert not re.search(r"<script|<link|src=|href=|url\(|@import", page)
    for part in ("READ BINARY EF.IMSI", "IDENTITY RESPONSE", "imsi-246081357935793", "c) fail"):
        assert part in page
    assert stat.S_IMODE(Path("run.pcapng").stat().st_mode) == 0o600
    assert len(list(Path().iterdir())) == 3


def test_a_report_replaces_no_other_file(vusim):
    Path("card.yaml").write_text("imsi: 001010123456789\n")
    assert "not overwritten" in vusim("conform", "5.3.1", "--html", "card.yaml", status=2).stderr
    assert Path("card.yaml").read_text() == "imsi: 001010123456789\n"
    assert "no/such.xml" in vusim("conform", "5.3.1", "--junit", "no/such.xml", status=3).stderr


@pytest.mark.parametrize(
    "key, verdict", [([PRIVATE_B], "pass"), ([PRIVATE_A], "fail"), ([], "inconclusive")]
)
def test_a_card_is_checked_against_the_key(vusim, key, verdict):
    options = ["--key", *key] if key else []
    result = vusim(
        "conform", "--card", "ts31121-5.3.3", *options, "--json", status=int(verdict != "pass")
    )
    found = verdicts(result)
    assert found.pop("card-reveal") == verdict
    assert set(found.values()) == {"pass"}
    assert PRIVATE_A.lower() not in result.stdout.lower()


@pytest.mark.parametrize(
    "arguments, message",
    [
        (["5.3.18"], "no case 5.3.18"),
        ([""], "no case"),
        (["--fault", "skips-calcinfo"], "the nearest is skips-calc-info"),
        (["--key", PRIVATE_A], "--reader"),
        (["5.3.1", "--reader", "0"], "do not go with --reader"),
        (["--reader", "0", "--pin", "12"], "4 to 8 digits"),
    ],
)
def test_bad_usage(vusim, arguments, message):
    result = vusim("conform", *arguments, "--pcap", "run.pcapng", status=2)
    assert message in result.stderr
    assert not Path("run.pcapng").exists()


def test_the_page_says_what_was_tested_with_which_card_and_version_and_when(vusim):
    def header(*args):
        vusim("conform", *args, "--html", "report.html")
        text = re.search("<header>(.*)</header>", Path("report.html").read_text(), re.S)[1]
        return dict(re.findall("<dt>(.*?)</dt><dd>(.*?)</dd>", text))

    before = datetime.now(timezone.utc) - timedelta(seconds=2)
    one = header("5.3.1", "--set", "auth.k=" + "5a" * 16)
    assert before <= datetime.strptime(one.pop("Date"), "%Y-%m-%d %H:%M:%S UTC").replace(tzinfo=timezone.utc) <= datetime.now(timezone.utc)
    assert one == {"Under test": "the reference terminal, in process", "Tests": "1 of 3GPP TS 31.121",
                   "Card": "the preset <code>ts31121-5.3.1</code>, with other values for auth.k",
                   "Version": vusim("--version").stdout.strip()}
    several = header("5.3.1", "5.3.2", "nai-null")
    assert (several["Tests"], several["Card"]) == ("2 of 3GPP TS 31.121, and 1 of vusim's own", "the preset that each case names")
    card = header("--card", "default", "--key", "f1ab1074477ebcc7f554ea1c5fc368b1616730155e0041ac447d6301975fecda")
    assert card["Card"] == "default"
