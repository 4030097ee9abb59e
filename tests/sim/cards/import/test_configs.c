#include "applet/usim/sqn.h"
#include "fs/calc_info.h"
#include "tests/sim/cards/import/imported.h"

static const char *const profiles[] = {
    "{}",
    "imsi: 001010000000777\n",
    "imis: 001010000000777\n",
    "supi: imsi-001010000000777\n",
    "supi: imsi-001010000000777\nmcc: 001\nmnc: 01\nkey: " K "\n",
    "supi: imsi-001010000000777\nkey: " K "\nop: " OP "\npins: {pin1: 1234}\n",
    "# imsi, k, opc\nimis: 001010000000777\n",
    "# IMSI,Ki,OPc\nauht: {algorithm: milenage, k: " K ", opc: " OPC "}\n",
    "auht: {algorithm: milenage, k: " K ", opc: " OPC "}\n",
    "IMSI: 001010000000777\nICCID: 8988211000000007776\n",
    "IMSI:\n  001010000000777\n",
    "imsi 001010000000777\niccid 8988211000000007776\n",
    "imsi = 001010000000777\n",
    "{\"imsi\": \"001010000000777\", \"iccid\": \"8988211000000007776\"}",
    "{\"imis\":\"001010000000777\",\"k\":\"" K "\",\"opc\":\"" OPC "\"}",
    "# from [usim], as in\n# directory: MF (3f00)\nauth:\n  k: " K "\n",
    "fiels:\n  EF.DIR:\n    - " K "\n    - " K "\n",
    "ue: {msin: 777}\n",
};

TEST_LOOP(no_profile_is_claimed, COUNT_OF(profiles))
{
    const struct imported *in = import_text(profiles[_i]);
    ck_assert_msg(!in->claimed, "%s", in->error);
}

TEST(an_empty_file_is_not_silently_the_default_card)
{
    assert_contains(import_text("")->error, "in: it is empty");
    assert_contains(import_text("# Name,Auth,IMSI,Key\n\n")->error, "in: it is empty");
    assert_contains(import_text("---\n")->error, "in: it is empty");
    ck_assert_str_eq(import_text("imsi: 001010000000777\n")->notes, "");
}

TEST(a_workbook_gets_advice)
{
    assert_contains(import_text("PK\3\4\x14")->error, "save the sheet as CSV");
    assert_contains(import_text("\xD0\xCF\x11\xE0\xA1")->error, "save the sheet as CSV");
}

static struct scheme_choice scheme_of(const struct fs *fs)
{
    struct calc_info info;
    ck_assert_ptr_null(calc_info_parse(content_at(fs, "ADF.USIM/5FD0/4F01"), &info));
    ck_assert_uint_eq(info.scheme_count, 1);
    return calc_info_choose(&info);
}

static bytes_t routing_of(const struct fs *fs)
{
    return bytes_slice(content_at(fs, "ADF.USIM/5FC0/4F0A"), 0, 2);
}

static const char *const ueransim_forms[][2] = {
    {"\n", "\r\n"},
    {"'", ""},
    {"# TS", "# Caf\xE9 TS"},
    {"key: ", "key:\xC2\xA0"},
    {"# TS", "```yaml\n# TS"},
    {"gnbSearchList: [127.0.0.1]\n", ""},
    {"opType: 'OP'", "optype: op"},
    {"DBC59ADCB6F9A0EF735477B7FADF8374'\nopType: 'OP'", OPC "'\nopType: 'OPC'"},
};

TEST_LOOP(ueransim_gives_identity_keys_and_scheme, COUNT_OF(ueransim_forms))
{
    const struct imported *in = import_cards(
        replaced(fixture("ueransim.yaml"), ueransim_forms[_i][0], ueransim_forms[_i][1]), NULL, 1);
    assert_contains(describe(in->cards), "imsi=310041000000777 mnc=3");
    assert_contains(describe(in->cards), "milenage k=" K " opc=" OPC);
    assert_hex(routing_of(in->cards), "0024");
    ck_assert_int_eq(scheme_of(in->cards).scheme, SCHEME_PROFILE_A);
    ck_assert_int_eq(scheme_of(in->cards).key.id, 9);
    assert_hex(scheme_of(in->cards).key.value,
               "5a8d38864820197c3394b92613b20b91633cbd897119273bf8e4a6f4eec0a650");
    ck_assert(!strstr(in->notes, "MNC") && !strstr(in->notes, "test key"));
}

TEST(ueransim_without_a_scheme_sends_the_supi_in_clear_and_says_so)
{
    const char *text = replaced(fixture("ueransim.yaml"), "protectionScheme", "#");
    const struct imported *in = import_cards(replaced(text, "routingIndicator", "#"), NULL, 1);
    ck_assert_int_eq(scheme_of(in->cards).scheme, SCHEME_NULL);
    assert_hex(routing_of(in->cards), "0000");
    assert_contains(in->notes, "the null scheme sends the SUPI in clear");
}

TEST(settings_change_a_part_of_the_files_own_values)
{
    const struct imported *in =
        import_cards(fixture("ueransim.yaml"), "suci.schemes.0.key_id=4 imsi=310041000000778", 1);
    ck_assert_int_eq(scheme_of(in->cards).scheme, SCHEME_PROFILE_A);
    ck_assert_int_eq(scheme_of(in->cards).key.id, 4);
    assert_contains(describe(in->cards), "imsi=310041000000778 mnc=3");
}

TEST(packetrusher_gives_identity_keys_scheme_and_sqn)
{
    const struct imported *in = import_cards(fixture("packetrusher.yml"), NULL, 1);
    assert_contains(describe(in->cards), "imsi=208930000000777 mnc=2");
    assert_contains(describe(in->cards), "milenage k=" K " opc=" OPC);
    assert_hex(routing_of(in->cards), "0021");
    ck_assert_int_eq(scheme_of(in->cards).scheme, SCHEME_PROFILE_B);
    ck_assert_int_eq(scheme_of(in->cards).key.id, 5);
    struct sqn_state state;
    ck_assert(sqn_read(in->cards, &state));
    ck_assert_int_eq(sqn_judge(&state, 0x9d0277595ffc), SQN_FRESH);
    import_cards(replaced(fixture("packetrusher.yml"), "9d0277595ffc", "0000000"), NULL, 1);
}

static const char *const srsue_forms[][2] = {
    {"\n", "  # remark\r\n"},
    {"op   = " OP, "OPC=\"" OPC "\""},
    {"#opc = 00000000000000000000000000000000", "opc = " OPC},
    {"mode = soft", "mode = pcsc"},
    {"algo = milenage\n", ""},
    {"[nas]", "[pcap]\nimsi = 1\n"},
};

TEST_LOOP(srsue_gives_identity_keys_and_pin, COUNT_OF(srsue_forms))
{
    const struct imported *in =
        import_cards(replaced(fixture("ue.conf"), srsue_forms[_i][0], srsue_forms[_i][1]), NULL, 1);
    assert_contains(describe(in->cards), "imsi=001010000000777 mnc=2");
    assert_contains(describe(in->cards), "milenage k=" K " opc=" OPC " pin1=0420 ");
    assert_contains(in->notes, "2 digits, inferred from MCC 001");
}

TEST(a_set_mnc_length_is_not_inferred)
{
    const struct imported *in = import_cards(fixture("ue.conf"), "mnc_length=3", 1);
    assert_contains(describe(in->cards), "mnc=3");
    ck_assert_ptr_null(strstr(in->notes, "MNC"));
}

TEST(the_test_algorithm_needs_no_op)
{
    const char *text = "[usim]\nalgo = xor\nk = " K "\nimsi = 001010000000777\n";
    assert_contains(describe(import_cards(text, NULL, 1)->cards), "xor k=" K);
}

static const char *const refusals[][4] = {
    {"ueransim.yaml", "'041'", "'41'",
     "in:4: mnc: '41' disagrees with supi on line 2, imsi-310041000000777"},
    {"ueransim.yaml", "'310'", "'311'", "in:3: mcc: '311' disagrees with supi"},
    {"ueransim.yaml", "opType", "#", "in: this UERANSIM file has no opType"},
    {"ueransim.yaml", "supi", "#", "in: this UERANSIM file has no supi"},
    {"ueransim.yaml", "'OP'", "", "in:11: opType: it is empty"},
    {"ueransim.yaml", "'OP'", "[OP]", "in:11: opType: "},
    {"ueransim.yaml", "Scheme: 1", "Scheme: 3", "in:5: protectionScheme: '3': it must be 0 or"},
    {"ueransim.yaml", "Scheme: 1", "Scheme: 2", "in:6: homeNetworkPublicKey: a profile A key"},
    {"ueransim.yaml", "homeNetworkPublicKey:", "#", "in:5: protectionScheme: this scheme needs"},
    {"ueransim.yaml", "Scheme: 1", "Scheme:", "in:5: protectionScheme: it is empty"},
    {"packetrusher.yml", "0000000777", "00000000777", "in:8: ue.msin: "},
    {"packetrusher.yml", "  opc:", "  op:", "in: this PacketRusher file has no ue.opc"},
    {"ue.conf", "#opc", "opc", "in:8: opc: it is not the OPc that K and op give"},
    {"ue.conf", "op  ", "#", "in: srsUE's [usim] section has no op or opc"},
    {"ue.conf", "imei", "imsi", "in:12: imsi: it is also on line 11"},
    {"ue.conf", "imsi =", "imsi", "in:11: expected NAME = VALUE"},
    {"ue.conf", "= 001010", "= 1010", "in:11: imsi: '1010000000777': 13 digits"},
    {"ue.conf", "[usim]", "[usim]\nmode = pcsc\n[x]", "with mode = pcsc that is on the card"},
};

TEST_LOOP(mistakes_are_refused_with_their_place, COUNT_OF(refusals))
{
    const char *const *row = refusals[_i];
    assert_contains(import_text(replaced(fixture(row[0]), row[1], row[2]))->error, row[3]);
}
