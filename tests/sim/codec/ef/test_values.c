#include "sim/codec/ef/value.h"
#include "tests/support/test.h"

static const struct catalog_entry *row_named(const char *name)
{
    const struct catalog_entry *row = catalog_next(NULL);
    while (row && strcmp(row->name, name) != 0)
        row = catalog_next(row);
    ck_assert_msg(row != NULL, "no %s", name);
    return row;
}

/* The bytes in hex, or the error. */
static const char *encoded(const char *name, const char *text, bytes_t old, struct ef_shape *shape)
{
    struct vusim_error err;
    struct writer w = writer_on(test_alloc(FILE_SIZE_MAX), FILE_SIZE_MAX);
    struct node *value = node_parse_at(bytes_of_text(text), (struct origin){0}, &err);
    const bool ok = value && ef_encode(row_named(name), value, old, shape, &w, &err);
    node_free(value);
    return ok ? hex_text(writer_bytes(&w)) : test_format("%s", err.message);
}

static const char *decoded(const char *name, bytes_t content, size_t record_len)
{
    struct writer w = writer_on(test_alloc(4096), 4096);
    json_t *value = ef_value(row_named(name), content, record_len);
    put_ef_value(&w, value, true);
    json_decref(value);
    return writer_text(&w);
}

/* A transparent file, or one record. Null fields are left out of the values. */
static const struct {
    const char *name, *value, *content;
} pairs[] = {
    /* TS 31.121 4.1.1 to 4.2.1 */
    {"EF.IMSI", "2460813579", "06 21 64 80 31 75 F9 FF FF"},
    {"EF.AD",
     "{mode: normal operation, ciphering_indicator: false, operator_csgs_only: false, "
     "prose_public_safety: false, extended_drx: false, prose_5g: false, mnc_length: 3}",
     "00 00 00 03"},
    {"EF.LOCI", "{plmn: 246-081, lac: 0001, status: updated}", "FFFFFFFF 421680 0001 FF 00"},
    {"EF.ACC", "[7]", "00 80"},
    {"EF.FPLMN", "[234-001, 234-002, 234-003, 234-004, 234-005, 234-006]",
     "321400 322400 323400 324400 325400 326400"},
    {"EF.PLMNwAcT",
     "[{plmn: 244-081, technologies: [UTRAN]}, {plmn: 244-081, technologies: [GSM]}, "
     "{plmn: 244-010, technologies: [E-UTRAN]}]",
     "421480 8000 421480 0080 420410 4000"},
    {"EF.PSLOCI", "{plmn: 246-081, lac: 0001, rac: 05, status: updated}",
     "FFFFFFFF FFFFFF 421680 0001 05 00"},
    {"EF.FDN", "{name: FDN111, number: +1357924680}",
     "46444E313131 06 91 3175296408 FFFFFFFFFF FFFF"},
    {"EF.FDN", "{name: FDN222, number: 24680}", "46444E323232 04 81 4286F0 FFFFFFFFFFFFFF FFFF"},
    {"EF.FDN", "{name: FDN333, number: +12345678901234567890}",
     "46444E333333 0B 91 21436587092143658709 FFFF"},
    {"EF.ECC", "{number: 122, name: TEST, categories: [mountain rescue]}", "21F2FF 54455354 10"},
    /* 4.4 to 4.6 */
    {"EF.EPSLOCI",
     "{guti: {plmn: 246-081, mme_group: 1, mme_code: 2, m_tmsi: 66431122}, plmn: 246-081, "
     "tac: 0001, status: not updated}",
     "0BF6 421680 0001 02 66431122 421680 0001 01"},
    {"EF.ACSGL",
     "[{plmn: 246-081, csgs: [{type_record: 2, name_record: 2, id: 2}, {type_record: 3, "
     "name_record: 3, id: 3}]}, {plmn: 244-081, csgs: [{type_record: 8, name_record: 8, id: 8}]}]",
     "A015 8003421680 810602020000005F 810603030000007F A00D 8003421480 810608080000011F FFFF"},
    {"EF.OCSGL",
     "[{plmn: 244-081, csgs: [{type_record: 7, name_record: 7, id: 7}], operator_csgs_only: "
     "false}]",
     "A010 8003421480 81060707000000FF 820100"},
    {"EF.CSGT", "{text: Group ONE, icons: []}",
     "8913 80 00470072006F007500700020004F004E0045 FFFF"},
    {"EF.HNBN", "Home ONE", "8011 80 0048006F006D00650020004F004E0045 FF"},
    {"EF.EPSNSC",
     "{key_set: 7, kasme: 000102030405060708090A0B0C0D0E0F101112131415161718191A1B1C1D1E1F, "
     "uplink_count: 0, downlink_count: 1, algorithms: {ciphering: 0, integrity: 1}}",
     "A034 800107 8120000102030405060708090A0B0C0D0E0F101112131415161718191A1B1C1D1E1F "
     "820400000000 830400000001 840101"},
    {"EF.DOMAIN", "test.3gpp.com", "800D 746573742E336770702E636F6D FFFFFFFFFF"},
    {"EF.P-CSCF", "pcscf1.anyims.test.3gpp.com",
     "801C 00 7063736366312E616E79696D732E746573742E336770702E636F6D FF"},
    {"EF.SMSP", "{service_centre: +112233445566778}",
     "FD FFFFFFFFFFFFFFFFFFFFFFFF 09 91 11223344556677F8 FFFF FFFFFF"},
    {"EF.SMSS", "{last_message_reference: 0, memory_available: true}", "00 FF"},
    {"EF.PSISMSC", "tel:+112233445566778", "8014 74656C3A2B313132323333343435353636373738 FFFF"},
    /* 4.12, 5.5 */
    {"EF.CAG", "[{plmn: 244-083, cag_only: true, range: true, ids: [00000001, 00000007]}]",
     "000D 0C 423480 03 00000001 00000007"},
    {"EF.PNN", "{full_name: PLMN 5G}", "4308 87 5066D309AA1D01 FFFFFFFFFFFFFFFFFFFF"},
    {"EF.OPL5G", "{plmn: 244-020, first_area: 000003, last_area: 000006, pnn_record: 2}",
     "420420 000003 000006 02"},
    /* 4.7.1.2, 4.9, 4.15.5, 5.3.7, 8.3, 9.1.1, 16.1.1 */
    {"EF.NASCONFIG",
     "{signalling_priority: 0, nmo_i_behaviour: false, attach_with_imsi: false, "
     "minimum_periodic_search_minutes: 0, extended_access_barring: false, "
     "timer_t3245_behaviour: false}",
     "800100 810100 820100 830100 840100 850100"},
    {"EF.5GS3GPPLOCI", "{plmn: 246-081, tac: 000000, status: not updated}",
     "FFFFFFFFFFFFFFFFFFFFFFFFFF 421680 000000 01"},
    {"EF.Routing_Indicator", "{routing_indicator: 17}", "71 FF 00 00"},
    {"EF.SOR-CMCI", "{parameters: 0325FF00}", "8004 0325FF00 FFFF"},
    {"EF.SUCI_Calc_Info", "{schemes: [{scheme: A, key_index: 1}], keys: []}", "A002 0101 A100"},
    {"EF.MMSUP",
     "{implementation: [WAP], name: Greeting cards, "
     "preferences: 1480068010800F8107078005003E122F8008068104"
     "41D5E800}",
     "800101 810E4772656574696E67206361726473 8219 "
     "1480068010800F8107078005003E122F800806810441D5E800"},
    {"EF.ACL", "[test.test, 3gpp.test, 2gpp.test]",
     "03 DD0A04746573740474657374 DD0A04336770700474657374 DD0A04326770700474657374 FF"},
    {"EF.URSP",
     "[{plmn: 246-081, rules: 001C00000C880A06546573744770027273000B0009000006020401010103}]",
     "8022 421680 1E 001C00000C880A06546573744770027273000B0009000006020401010103"},
    /* TS 31.102 4.2.7, 4.2.16, 4.2.39, 4.2.40 */
    {"EF.ACMmax", "48", "000030"},
    {"EF.FPLMN", "[null, null, 246-81]", "FFFFFF FFFFFF 42F618 FFFFFF"},
    {"EF.eMLPP", "{subscribed: [level 0, level 1, level 2], fast_call_setup: [level 0, level 1]}",
     "1C 0C"},
    {"EF.AAeM", "[level A, level 0, level 1]", "0D"},
    /* By hand from TS 102 221 annex A and TS 23.038 6.2.1: whole characters while they fit. */
    {"EF.CMI", "{name: @£ä€, method: 1}", "00 01 7B 1B65 FF 01"},
    {"EF.CMI", "{name: Мир}", "80 041C 0438 0440 FF"},
    {"EF.CMI", "{name: Мир}", "81 03 08 9C B8 C0 FF"},
    {"EF.CMI", "{name: ѿҀҁ1}", "82 04 047F 80 81 82 31 FF"},
    {"EF.CMI", "{name: {text: Мир, coding: 81}}", "81 03 08 9C B8 C0 FF FF"},
    {"EF.CMI", "{name: {text: A, coding: 80}}", "80 0041 FF FF"},
    {"EF.CMI", "{name: {text: -Բփ-1, bytes: 820505302D82D32D31}}", "82 05 0530 2D 82 D3 2D 31 FF"},
    /* By hand from the clauses of TS 31.102. */
    {"EF.SPN", "{show_plmn_at_home: true, hide_name_when_roaming: false, rfu_bits: FC, name: A}",
     "FD 41 FF"},
    {"EF.PUCT", "{currency: EUR, units: 291, negative_exponent: true, exponent: 2}",
     "455552 12 53"},
    {"EF.PLMNwAcT", "[{blank: true}, {plmn: 001-01, technologies: [NG-RAN, 9]}]",
     "FFFFFFFFFF 00F110 0801 FFFFFF0000"},
    {"EF.OCI", "{number: *#06#, time: 24-01-31 12:05:09-03:15, seconds: 48, phone_book: local}",
     "04 81 BA60FB FFFFFFFFFFFFFF FFFF 421013215090 39 000030 01FFFF"},
    {"EF.CPBCCH", "[{arfcn: 513, high_band: true, empty: false}]", "01 06 FFFF"},
    {"EF.NID", "{assignment: self, nid: 0123456789}", "01 1032547698"},
    {"EF.ePDGId", "[192.0.2.1, 2001:db8::1]",
     "8005 01 C0000201 8011 02 20010DB8000000000000000000000001"},
    {"EF.IMSI", "{blank: true}", "FFFFFFFFFFFFFFFFFF"},
};

TEST_LOOP(values_and_bytes_agree_with_the_specifications, COUNT_OF(pairs))
{
    const bytes_t content = hex(pairs[_i].content);
    ck_assert_str_eq(decoded(pairs[_i].name, content, 0), pairs[_i].value);
    /* YAML wants quotes around what starts with one of these. */
    const char *value = pairs[_i].value, *mark = strpbrk(value, "*@");
    if (mark && mark[-1] == ' ')
        value = test_format("%.*s'%.*s'%s", (int)(mark - value), value, (int)strcspn(mark, ","),
                            mark, mark + strcspn(mark, ","));
    ck_assert_str_eq(encoded(pairs[_i].name, value, NO_BYTES, &(struct ef_shape){content.len}),
                     hex_text(content));
}

static const struct {
    const char *name, *content;
} without_value[] = {
    {"EF.FPLMN", "3A1400 FFFFFF"}, {"EF.SPN", "00 41 FF 42"},         {"EF.SPN", "00 C3A9"},
    {"EF.SPN", "00 80 D83D DE00"}, {"EF.IMSI", "08 29 64"},           {"EF.IMPI", "80 02 C3 28"},
    {"EF.IMPI", "80 05 41"},       {"EF.LOCI", "FFFFFFFF 421680 00"}, {"EF.CCP2", "01 A0 FF"},
};

TEST_LOOP(bytes_that_break_the_coding_have_no_value, COUNT_OF(without_value))
{
    ck_assert_str_eq(decoded(without_value[_i].name, hex(without_value[_i].content), 0), "null");
}

static const struct {
    const char *name, *value, *error;
} mistakes[] = {
    {"EF.SPN", "{nmae: Lab}", "unknown key 'nmae'; did you mean 'name'?"},
    {"EF.SPN", "{name: [Lab]}", "name: a list, where a single value is needed"},
    {"EF.SPN", "{name: 😀}", "name: has a character that UCS-2 lacks"},
    {"EF.SPN", "{name: {text: A, bytes: 42}}", "name.bytes: these are not the bytes of the text"},
    {"EF.SPN", "{name: {text: Aя中, coding: 81}}", "name: its characters are too far apart"},
    {"EF.SPN", "{show_plmn_at_home: maybe}", "show_plmn_at_home: must be true or false"},
    {"EF.SPN", "{rfu_bits: 01}", "rfu_bits: has bits that belong to other fields"},
    {"EF.SPN", "Lab", "a single value, where keys"},
    {"EF.SPN", "null", "null is no value"},
    {"EF.FPLMN", "[310-260, 31-260]", "1: a PLMN is MCC-MNC"},
    {"EF.FPLMN", "[310260]", "0: a PLMN is MCC-MNC"},
    {"EF.FPLMN", "[31D-26]", "0: a PLMN is MCC-MNC"},
    {"EF.FPLMN", "310-260", "must be a list"},
    {"EF.PLMNwAcT", "[{technologies: [GSM]}]", "0: needs plmn"},
    {"EF.PLMNwAcT", "[{plmn: 001-01, technologies: [LTE]}]", "0.technologies.0: must be sat"},
    {"EF.ACC", "[16]", "0: "},
    {"EF.UST", "[0]", "0: "},
    {"EF.AD", "{mnc_length: 16}", "mnc_length: "},
    {"EF.IMSI", "12345", "an IMSI has 6 to 15 digits"},
    {"EF.ICCID", "123456789012345678901", "is too long"},
    {"EF.FDN", "{number: 555-1234}", "number: a number has up to 20"},
    {"EF.Keys", "{ck: 0011}", "ck: 4 hex digits, where 32 are needed"},
    {"EF.PUCT", "{currency: РУБ}", "currency: has a character that the GSM alphabet lacks"},
    {"EF.ACL", "[a..b]", "0: an APN is labels"},
    {"EF.ACL", "[null]", "0: this list can have no gaps"},
    {"EF.DIR", "{aid: A0, other: 7305}", "other: is not whole BER-TLV"},
    {"EF.CCP2", "[]", "this file's coding is not known"},
};

TEST_LOOP(a_wrong_value_gets_its_field_and_the_cause, COUNT_OF(mistakes))
{
    assert_contains(
        encoded(mistakes[_i].name, mistakes[_i].value, NO_BYTES, &(struct ef_shape){20}),
        mistakes[_i].error);
}

TEST(a_map_keeps_the_fields_that_it_leaves_out)
{
    ck_assert_str_eq(
        encoded("EF.AD", "{mode: type approval}", hex("00000803"), &(struct ef_shape){4}),
        hex_text(hex("80000803")));
    ck_assert_str_eq(encoded("EF.NASCONFIG", "{attach_with_imsi: true, nmo_i_behaviour: null}",
                             hex("800101 810101 910100"), &(struct ef_shape){10}),
                     hex_text(hex("800101 820101 910100 FF")));
}

TEST(a_file_grows_only_if_it_must)
{
    struct ef_shape shape = {6};
    ck_assert_str_eq(encoded("EF.FPLMN", "[001-01]", NO_BYTES, &shape),
                     hex_text(hex("00F110FFFFFF")));
    encoded("EF.FPLMN", "[001-01, 001-02, 001-03]", NO_BYTES, &shape);
    ck_assert_uint_eq(shape.size, 9);

    shape = (struct ef_shape){6, 3};
    ck_assert_str_eq(encoded("EF.CMI", "[{name: ABC, method: 1}]", NO_BYTES, &shape),
                     hex_text(hex("41424301 FFFFFFFF")));
    ck_assert_str_eq(encoded("EF.CMI", "[null, null, {name: A}]", NO_BYTES, &shape),
                     hex_text(hex("FFFFFFFF FFFFFFFF 41FFFFFF")));
    ck_assert(shape.size == 12 && shape.record_len == 4);
}

TEST(a_record_that_is_left_out_is_free)
{
    ck_assert_str_eq(encoded("EF.SMS", "[]", NO_BYTES, &(struct ef_shape){6, 3}),
                     hex_text(hex("00FFFF 00FFFF")));
    ck_assert_str_eq(decoded("EF.SMS", hex("00FFFF FFFFFF 00FFFF"), 3), "[null, {blank: true}]");
}

TEST(a_value_past_the_limits_is_refused)
{
    char *many = test_alloc(4096);
    struct writer w = writer_on(many, 4096);
    put_byte(&w, '[');
    for (int i = 0; i < 255; i++)
        put_text(&w, "{}, ");
    put_byte(&w, ']');
    assert_contains(encoded("EF.CMI", writer_text(&w), NO_BYTES, &(struct ef_shape){3, 3}),
                    "254: a file holds up to 254 records");
    assert_contains(
        encoded("EF.CMI", test_format("[{name: %0255d}]", 0), NO_BYTES, &(struct ef_shape){3, 3}),
        "0: is too long: a record holds up to 255 bytes");
}
