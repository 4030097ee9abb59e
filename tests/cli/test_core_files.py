"""The cores' and simulators' files as CARDs."""

import csv
import io
import re
from pathlib import Path

import pytest
from core_files import FILES, K, K2, ONE, OP, OPC, OPC2, TWO, filled


def cards_of(vusim, content, *options):
    Path("in").write_bytes(content)
    return list(csv.DictReader(io.StringIO(vusim("export", "in", "--for", "csv", "--secrets", *options).stdout)))


def keys_of(rows):
    return [(row["imsi"], row["ki"], row["opc"]) for row in rows]


def refusal(vusim, text):
    Path("in").write_text(text, "latin-1")
    error = vusim("list", "in", status=2).stderr
    assert not re.search(f"{K[4:20]}|{OPC[4:20]}|{OP[4:20]}", error, re.I)
    return error


@pytest.mark.parametrize("name", FILES)
def test_a_file_gives_its_subscribers(vusim, name):
    text, cards, sqn = FILES[name]
    rows = cards_of(vusim, text.encode("latin-1"))
    assert keys_of(rows) == cards
    assert rows[0]["sqn"] == ("" if sqn is None else f"{sqn:012x}")
    assert keys_of(cards_of(vusim, text.encode("latin-1"), "--imsi", cards[-1][0])) == cards[-1:]


@pytest.mark.parametrize("name", [name for name in FILES if FILES[name][0].isascii()])
def test_a_file_from_windows_or_a_web_page_gives_the_same(vusim, name):
    text, cards, _ = FILES[name]
    assert keys_of(cards_of(vusim, text.replace("\n", "\r\n").encode("utf-16"))) == cards
    assert keys_of(cards_of(vusim, f"\n```\n{text}```\n".replace("\n  ", "\n\u00a0\u00a0").encode())) == cards


@pytest.mark.parametrize("name, old, new, message", [
    ("mongoexport", '"k":', '"secret":', "in:1: this subscriber of Open5GS has no security.k; what looks like a key has "
                                         "a name that vusim does not know: secret"),
    ("mongoexport", f'"opc":"{OPC2}"', f'"derived":"{OPC2}"', "in:2: this subscriber of Open5GS has no security.opc"),
    ("mongoexport", '97}}', '97}', "in:2: the file ends within what starts here"),
    ("mongoexport", '{"imsi":"' + TWO + '","security":', '', "in:2: this is no subscriber that vusim knows, but k holds"),
    ("mongoexport", "97", "-1", "in:2: security.sqn"),
    ("mongoexport as an array, with OP", "}}]", "}}", "in:1: the list that starts here has no end"),
    ("mongoexport as CSV", "security.k", "security.ki2", "in:1: the list gives no K, but there is what looks like keys "
                                                         "in column 3 (security.ki2)"),
    ("mongosh", "1BB44B8F", "1BB44B", "in:10: security.k: 30 hex digits"),
    ("mongosh", "op: null,", "op: null", "in:12: not JSON"),
    ("mongosh", f"'{ONE}'", f"\x93{ONE}\x94", "in:6: a character beyond ASCII"),
    ("free5GC's web console", "permanentKeyValue", "value", "has no permanentKey.permanentKeyValue"),
    ("OAI's UE", "  key =", "  ki =", "in:2: this subscriber of OAI's UE has no key; what looks like a key"),
    ("OAI's UE", f'"{ONE}"', "1010000000777L", "in:3: imsi: it needs quotes"),
    ("OAI's UE", "  opc=", "  opc", "in:5: not as libconfig"),
    ("OAI's 5G core", "(ueid, encPermanentKey,", "(ueid, plainKey,", "in:15: this subscriber of OAI has no encPermanentKey"),
    ("OAI's 5G core", "(ueid, enc", "(ueid, supi, enc", "in:15: this row does not have the 4 values"),
    ("OAI's 5G core", "insert ignore into", "update", "in:14: vusim does not follow an UPDATE"),
    ("OAI's HSS", f"UNHEX('{OPC}')", "NULL", "in:1: this subscriber of OAI has no OPc, and no OP (--set auth.op"),
    ("OAI's HSS", "),\n(", ")\n(", "in:2: a comma is missing"),
    ("OAI's HSS", "),\n(", ");\n(", "in:2: this row follows a ;"),
    ("OAI's HSS", "\x80", "\xc2\x80", "in:2: key: it does not have 16 bytes"),
    ("SD-Core's Helm values", f'end: "{TWO}"', 'end: "001010000000001"', "in:8: ueId-end: it is not an IMSI that follows"),
    ("SD-Core's Helm values", f'end: "{TWO}"', 'end: "001019999999999"', "a range of more than 10000000"),
    ("SD-Core's Helm values", "{ueId-start: 208014567891201, ueId-end:", "{first: 208014567891201, last:",
     "in:15: this is no subscriber that vusim knows, but opc holds"),
    ("SD-Core's Helm values", "\n\n", "\n{% if more %}\n", "in:14: a template's command among the subscribers"),
    ("mongosh", "Long('4660')", "Long(4660, 1)", "in:13: security.sqn: '(an expression)'"),
    ("the mysql client", "'),\n", "');,\n", "in:4: what looks like a key stands outside the rows"),
    ("the mysql client", "INTO Auth", "INTO \x91Auth", "in:2: a character beyond ASCII"),
    ("UERANSIM as a template", "  - {{ gnb.ip }}", "  - [\nuacAic:\n  mps: false", "not YAML"),
    ("UERANSIM as a template", f"'{K}'", "{{ key }}", "in:2: key: "),
    ("Amarisoft", "#if 0", "#if N > 1 && M", "in:12: this stands under an #if that vusim cannot decide"),
    ("Amarisoft", "  ue_db", "#if M\n  ue_db", "in:6: this stands under an #if"),
    ("Amarisoft", "  ],", "  ], ue_db: [],", "in:17: a second list"),
    ("Amarisoft's UE simulator", 'tun_setup_script: "ue-ifup"', "res_len: 4", "in:15: this stands under an #if"),
    ("Amarisoft's UE simulator", "count: UE_COUNT", "count: UE_COUNT * 2", "in:13: ue_count: '(an expression)'"),
    ("Amarisoft", "count: 2", 'r: "4000204060"', "in:9: r: vusim does not read it"),
    ("hostapd", "# IMSI Ki OPc AMF SQN [RES_len]", "a b c d e", "in:2: these are hostapd's columns, but"),
    ("UERANSIM 2", "amf:", "protectionScheme: 0\namf:", "this UERANSIM file has no opType"),
])
def test_damage_is_refused_with_its_place(vusim, name, old, new, message):
    assert old in FILES[name][0]
    assert message in refusal(vusim, FILES[name][0].replace(old, new, 1))


def test_a_key_within_a_cell_is_not_replaced_by_the_test_key(vusim):
    text = filled('imsi,security\n<ONE>,"{""k"":""<K>"",""opc"":""<OPC>""}"\n')
    assert "what looks like keys in column 2 (security)" in refusal(vusim, text)


@pytest.mark.parametrize("name", ["x" * 50, "kic=", "kid{1}"])
def test_keys_under_what_is_no_name_are_not_passed_over(vusim, name):
    assert "what looks like keys in column 3" in refusal(vusim, f"IMSI,ICCID,{name}\n{ONE},8988211000000007776,{K}\n")


def test_a_header_outranks_hostapds_columns(vusim):
    assert keys_of(cards_of(vusim, filled("IMSI Ki OP AMF SQN\n<ONE> <K> <OP> 8000 000000000020\n").encode())) == [(ONE, K, OPC)]


def test_an_entry_of_amarisofts_has_the_test_algorithm_unless_it_names_one(vusim):
    rows = cards_of(vusim, filled('ue_db: [{imsi: "<ONE>", K: "<K>", res_len: 16}]').encode())
    assert [(row["algorithm"], row["ki"], row["res_length"]) for row in rows] == [("xor", K, "16")]


def test_amarisofts_ue_gives_its_suci_settings_and_a_res_of_8_bytes(vusim):
    key = "5a8d38864820197c3394b92613b20b91633cbd897119273bf8e4a6f4eec0a650"  # TS 33.501 C.4.3
    row, = cards_of(vusim, filled(f"""ue_list: [{{imsi: "<ONE>", K: "<K>", mnc_nb_digits: 3, ecc_params: {{
        scheme: "A", home_nw_public_key: "{key}", home_nw_public_key_id: 7, routing_indicator: "12"}}}}]""").encode())
    assert [row[name] for name in ("res_length", "mnc_length", "routing_indicator", "protection_scheme",
                                   "home_network_public_key_id", "home_network_public_key")] == ["8", "3", "12", "1", "7", key]


@pytest.mark.parametrize("name, old, new", [("OAI's HSS", f"0x{K}", "'\xef\xbf\xbd'"), ("mongoexport", '"k":', '"x":')])
def test_a_damaged_subscriber_does_not_keep_another_from_being_picked(vusim, name, old, new):
    text, cards, _ = FILES[name]
    assert keys_of(cards_of(vusim, text.replace(old, new, 1).encode("latin-1"), "--imsi", TWO)) == cards[1:]


def test_keys_in_no_known_form_are_refused_with_their_line(vusim):
    text = filled('ueid: <ONE>\nencPermanentKey: <K>\nsequenceNumber: {"sqn": "000000001234"}\n')
    assert "in:2: what looks like a key stands outside any document" in refusal(vusim, text)


def test_a_directive_may_have_no_break_spaces(vusim):
    text, cards, _ = FILES["Amarisoft's UE simulator"]
    assert keys_of(cards_of(vusim, text.replace(" ", "\u00a0").encode())) == cards


def test_a_paste_that_the_shell_cut_short_gets_a_warning(vusim):
    text = FILES["the old mongo shell"][0].replace("\n>\n", '\nType "it" for more\n')
    assert "stdin:4: the shell had more subscribers" in vusim("list", "-", input=text).stderr


def test_an_array_on_one_line_may_have_any_length(vusim):
    entry = '{"imsi":"00101%010d","security":{"k":"' + K2 + '","opc":"' + OPC2 + '"}}'
    text = "[" + ",".join(entry % n for n in range(3000)) + "]"
    assert len(text) > 256 * 1024 and len(vusim("list", "-", input=text).stdout.splitlines()) == 3000


def test_a_document_has_a_limit(vusim):
    assert "in:1: this document is larger than 1 MiB" in refusal(vusim, '{"security": [' + "1," * 600_000)


def test_a_profile_in_json_stays_a_profile(vusim):
    assert "1 subscriber compared" in vusim("diff", "default", "-", input='{"imsi": "001010123456789"} # _id: 1').stderr
