"""vusim run: pySim-shell's scripts and a modem's log."""

import json

import pytest

ADM = "verify_adm 88888888\n"
IN_5GS = ADM + "select ADF.USIM\nselect DF.5GS\n"
KEY_A = "5A8D38864820197C3394B92613B20B91633CBD897119273BF8E4A6F4EEC0A650"  # TS 33.501 C.4.3
CALC_INFO = {
    "prot_scheme_id_list": [
        {"priority": 1, "identifier": 0, "key_index": 0},
        {"priority": 0, "identifier": 1, "key_index": 1},
    ],
    "hnet_pubkey_list": [{"hnet_pubkey_identifier": 30, "hnet_pubkey": KEY_A}],
}
FILES = """files:
  MF/2F71: {type: linear, record_length: 3, records: 2, data: [010101, 020202]}
  ADF.USIM/EF.MSISDN: {records: 1}
"""


@pytest.fixture(params=["file", "pipe"])
def run(vusim, tmp_path, request):
    def run_script(text, *options, status=0):
        (tmp_path / "s").write_text(text)
        (tmp_path / "card.yaml").write_text(FILES)
        source = "s" if request.param == "file" else "-"
        arguments = ("run", "--json", "--card", "card.yaml", *options, source)
        result = vusim(*arguments, input=text, status=status)
        return [json.loads(line) for line in result.stdout.splitlines()], result.stderr

    return run_script


def sent(answers, instruction):
    commands = [exchange["command"] for answer in answers for exchange in answer["exchanges"]]
    return [command for command in commands if command[2:4] == instruction]


def test_the_suci_is_provisioned_as_the_guides_do(run):
    script = f"""set echo true
        {IN_5GS}
        select EF.SUCI_Calc_Info
        update_binary_decoded '{json.dumps(CALC_INFO)}'
        read_binary => A00401010000 A125 80011E 8120{KEY_A} FFFF * FF 9000
        select EF.Routing_Indicator
        pySIM-shell (00:MF/ADF.USIM/DF.5GS)> update_binary_decoded '{{"routing_indicator": "123"}}'
        read_binary_decoded --oneline => 21F3 0000 9000
        select MF
        select ADF.USIM
        select EF.UST
        ust_service_activate 125
        read_binary --offset 15 --length=1 => 3E 9000
        ust_service_deactivate 125
        read_binary --offset 15 --length=1 => 2E 9000
        get_identity => 6985
        echo "that's it; now reset the modem"
        quit
    """
    assert len(run(script, "--strict", "--set", "suci.calculated_by=me")[0]) == 17


@pytest.mark.parametrize(
    "selections, start",
    [
        ("ADF.ISIM EF.AD", "000000"),
        ("ADF.USIM EF.AD", "00000002"),
        ("ADF.USIM DF.5GS EF.UAC_AIC .. .. EF.AD", "00000002"),
        ("ADF.USIM/DF.5GS 7fff 6fad", "00000002"),
        ("a0000000871004 EF.AD", "000000"),
        ("ADF.USIM /EF.PL", "FFFFFFFF"),
    ],
)
def test_a_name_is_looked_for_where_the_card_is(run, selections, start):
    script = "".join(f"select {name}\n" for name in selections.split())
    assert run(script + "read_binary\n", "--strict")[0][-1]["data"] == start


def test_the_two_suci_files_are_told_apart(run):
    for df, fid in ("DF.5GS", "5FC04F07"), ("DF.SAIP", "5FD04F01"):
        answers, _ = run(f"{ADM}select ADF.USIM\nselect {df}\nselect EF.SUCI_Calc_Info\n")
        assert sent(answers, "A4")[-1].endswith(fid)


def test_without_pysims_commands_a_name_stays_the_usims(run):
    assert sent(run("select ADF.ISIM\nselect EF.AD\n")[0], "A4")[-2].endswith("1002")


@pytest.mark.parametrize("name, tag", [  # TS 31.102 4.4.11.10
    ("network_specific_identifier", "80"), ("global_line_identifier", "81"), ("global_cable_identifier", "82"),
])
def test_a_nai_is_written_over_a_longer_one(run, name, tag):
    run(f"""{IN_5GS}select EF.SUPI_NAI
        update_binary_decoded '{{"network_specific_identifier": "someone@example.com"}}'
        update_binary_decoded '[{{"{name}": "\\u00e9@b.c"}}]'
        read_binary --length 21 => {tag}06 C3A940622E63 {"FF" * 13} 9000
    """, "--set", f"files.ADF.USIM/DF.5GS/EF.SUPI_NAI={'FF' * 30}")


@pytest.mark.parametrize("digits, coded", [  # TS 102 221 13.2
    ("8988211000000467343", "988812010000407643F3"), ("89445310150011013678", "98443501510011106387"),
])
def test_an_iccid_is_written(run, digits, coded):
    updatable = "62168202412183022FE28A01058C030300008002000A8800"  # the standard rule allows no update
    run(f"""{ADM}select EF.ICCID
        update_binary_decoded '{{"iccid": "{digits}"}}'
        read_binary => {coded} 9000
    """, "--set", f"files.MF/EF.ICCID={{fcp: {updatable}}}")


def test_records_and_fields_are_written(run):
    script = f"""{ADM}select 2f71
        update_record 2 AB
        read_records => 010101 ABFFFF 9000
        read_record 2 => ABFFFF 9000
        select ADF.USIM/EF.AD
        update_binary_decoded --json-path mnc_len 3
        read_binary => 00000003 9000
        update_binary --offset 0x3 02
        read_binary => 00000002 9000
        select EF.IMSI
        update_binary_decoded '{{"imsi": "001010000000102"}}'
        read_binary => 080910100000001020 9000
        select EF.SPN
        update_binary_decoded '{{"rfu": 0, "hide_in_oplmn": false, "show_in_hplmn": true, "spn": "GSM-R CH"}}'
        read_binary => 0147534d2d52204348ffffffffffffffff 9000
        deactivate_file
        read_binary => 6283
        activate_file EF.SPN
        read_binary => 01 * 9000
        select /DF.GSM/EF.SST
        update_binary 0000
        sst_service_allocate 2
        sst_service_activate 5
        read_binary --length 2 => 0402 9000
        apdu --expect-sw 6a82 00a4000c021234
    """
    assert len(run(script, "--strict")[0]) == 26


def test_a_short_msisdn_is_filled_from_the_left(run):
    answers, _ = run(ADM + "select ADF.USIM/EF.MSISDN\nupdate_record 1 4142\n", "--strict")
    assert sent(answers, "DC")[0].endswith("FFFF4142")


def test_keys_are_coded_as_pysim_codes_them(run):
    script = "verify_adm --pin-is-hex --adm-type ADM2 0102\nverify_chv --pin-type 2PIN1 5678\n"
    assert sent(run(script)[0], "20") == ["0020000B080102" + "FF" * 6, "002000810835363738FFFFFFFF"]


def test_nothing_is_written_to_the_file_before_one_that_is_missing(run):
    answers, errors = run(ADM + "select ADF.USIM/EF.SPN\nselect EF.USIM_AUTH_KEY\nupdate_binary 00\n")
    assert sent(answers, "D6") == [] and ":4: SELECT file AF20 was refused with 6A82" in errors


@pytest.mark.parametrize(
    "lines, cause",
    [
        ("aram_delete_all", "no command 'aram_delete_all'"),
        ("update_record_decoded 1 '{}'", "no command 'update_record_decoded'"),
        ("export --json", "no command 'export'"),
        ("verify_adm", "verify_adm: give the key"),
        ("verify_adm XXXXXXXX", "must be digits"),
        ("verify_adm 0102030405060708", "--pin-is-hex"),
        ("update_binary 00", "DF.5GS is selected, which is no EF"),
        ("select EF.UAC_AIC\nust_service_activate 1", "select EF.UST first"),
        ("select EF.UAC_AIC\nupdate_binary_decoded '{}'", "no update_binary_decoded for EF.UAC_AIC"),
        ("select EF.SUCI_Calc_Info\nupdate_binary_decoded '{\"a\":'", "JSON is malformed"),
        ("select EF.SUCI_Calc_Info\nupdate_binary_decoded '{}'", "prot_scheme_id_list"),
        ("select EF.UAC_AIC\nread_binary --binary", "the option '--binary'"),
        ("00A4000C024F0A\nread_binary", "select the file by its path first"),
        ("AT+CSIM=12,\"0070000001\"", "a length of 12, and 10 hex digits"),
        ("AT+CSIM=10,\"0070000001\"\nAT+CRSM=176,28423,0,0,9", "AT+CRSM reaches the card"),
        ("AT+CSIM=10,\"0070000001\"\nselcet MF", "no command 'selcet'"),
    ],
)
def test_what_we_lack_is_refused_before_anything_is_sent(vusim, tmp_path, lines, cause):
    (tmp_path / "s").write_text(IN_5GS + lines + "\n")
    result = vusim("run", "s", status=2)
    assert result.stdout == ""
    assert f"s:{4 + lines.count(chr(10))}: " in result.stderr and cause in result.stderr


def test_what_does_not_fit_is_not_written(run):
    answers, errors = run(IN_5GS + "select EF.Routing_Indicator\nupdate_binary 0000000000\n", status=2)
    assert sent(answers, "D6") == [] and "takes 5 bytes, and the file has 4" in errors


@pytest.mark.parametrize("title", ["Profile of the lab card", "Status test, part 2", "AT&T test card"])
def test_a_title_may_start_with_a_commands_word(run, title):
    answers, errors = run(f"{title}\n00:A4:00:0C:02:3F:00\n")
    assert len(answers) == 1 and "title" in errors


OPEN, READ = "0070000001", "00B0870009"
LOGS = [
    f'AT+CSIM=10,"{OPEN}"\n+CSIM: 6,"019000"\n\nOK\nAT+CSIM=10,"{READ}"\nERROR\n',
    f"at+csim=10,{OPEN}\nat+csim=10, {READ.lower()}\n",
    f'ATE0\nOK\nAT+CIMI\n001010123456789\nOK\nAT+CSIM=?\nOK\nAT+CSIM=10,"{OPEN}"\n'
    f'AT+CSIM=10,"{OPEN}"\nOK\n+CREG: 2\nmodem reset\nAT+CSIM=10,"{READ}"\n',
    f"[ttyUSB2/at] --> 'AT+CSIM=10,\"{OPEN}\"<CR>'\n[ttyUSB2/at] <-- '<CR><LF>OK<CR><LF>'\n"
    f'12:00:01 ofonod[7]: Modem: > AT+CSIM=10,\\"{READ}\\"\\r\n',
]


@pytest.mark.parametrize("log", LOGS)
def test_a_log_gives_its_apdus_to_the_usim(run, log):
    answers, errors = run(log, "--strict")
    assert [(answer["command"], answer["data"]) for answer in answers] == [
        (OPEN, "01"),
        (READ, "080910101032547698"),
    ]
    assert answers[1]["name"].startswith("READ BINARY EF.IMSI") and errors == ""


def test_a_command_is_sent_again_unless_it_is_an_echo(run):
    line = f'AT+CSIM=10,"{OPEN}"\n'
    for log in line * 2, (line + "OK\n") * 2:
        assert [answer["data"] for answer in run(log)[0]] == ["01", "02"]
