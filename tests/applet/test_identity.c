/* GET IDENTITY */
#include "tests/support/card.h"
#include "tests/support/vectors.h"

#define GET_IDENTITY "8078000100"
#define GET_NSWO_IDENTITY "8078000200"
#define KEY_A "5A8D38864820197C3394B92613B20B91633CBD897119273BF8E4A6F4EEC0A650"
#define KEY_B_X "72DA71976234CE833A6907425867B82E074D44EF907DFB4B3E21C1C2256EBCD1"
#define KEY_B_Y "5A7DED52FCBB097A4ED250E036C7B9C8C7004C4EEDC4F068CD7BF8D3F900E3B4"
#define NULL_SCHEME "suci: {schemes: [{scheme: 'null'}]}\n"
#define NULL_SUCI "A10D 01 00F110 71FF 00 00 1032547698 9000"

static struct test_card *usim(const char *profile)
{
    struct test_card *card = test_card(profile);
    assert_ok(card, SELECT_USIM);
    return card;
}

static const char *nai_response(const char *header, const char *nai)
{
    const size_t len = 1 + strlen(nai);
    return test_format("A1%s%02zX%s%s9000", len > 127 ? "81" : "", len, header,
                       hex_text(bytes_of_text(nai)));
}

enum {
    C4_SETS = 6
};

/* Each set, with the key as it is and compressed, on each backend. */
TEST_LOOP(the_data_sets_of_33_501_come_out_byte_for_byte, C4_SETS * 4)
{
    const json_t *set = vector_set("suci-33501-c4", "sets", _i % C4_SETS, C4_SETS);
    const unsigned scheme = (unsigned)vector_number(set, "scheme");
    const bool compressed = _i / C4_SETS % 2 && vector_has(set, "home_public_key_compressed");
    const char *key = scheme == 0
                          ? ""
                          : test_format(", key_id: 9, public_key: %s",
                                        vector_text(set, compressed ? "home_public_key_compressed"
                                                                    : "home_public_key"));
    const char *supi = vector_has(set, "nai")
                           ? test_format("nai: %s", vector_text(set, "nai"))
                           : test_format("imsi: %s\nmnc_length: 3", vector_text(set, "imsi"));
    struct test_card *card =
        usim(test_format("%s\nsuci: {schemes: [{scheme: %u%s}]}", supi, scheme, key));
    if (_i >= 2 * C4_SETS && curves_available(CURVES_OPENSSL))
        card->crypto = CURVES_OPENSSL;
    if (scheme != 0)
        card->host.test_ephemeral_key = vector_bytes(set, "ephemeral_private_key");

    const char *output = vector_text(set, "scheme_output");
    if (vector_has(set, "nai"))
        assert_answer(card, GET_IDENTITY,
                      nai_response("11", test_format("type1.rid17.schid%u.%s%s@3gpp.com", scheme,
                                                     scheme ? "hnkey9." : "", output)));
    else
        assert_answer(card, GET_IDENTITY,
                      test_format("A1%02zX 01 722410 71FF %02X %02X %s 9000",
                                  8 + strlen(output) / 2, scheme, scheme ? 9 : 0, output));
}

static const char *const imsis[][2] = {
    {"imsi: 246081357935793\nmnc_length: 3", "A10D 01 421680 71FF 0000 53975397F3"},
    {"imsi: 2460813579\nmnc_length: 3", "A10A 01 421680 71FF 0000 5397"},
    {"imsi: 999707\nmnc_length: 2", "A109 01 99F907 71FF 0000 F7"},
};

TEST_LOOP(imsis_of_any_length_are_split_by_ef_ad, COUNT_OF(imsis))
{
    assert_answer(usim(test_format(NULL_SCHEME "%s", imsis[_i][0])), GET_IDENTITY,
                  test_format("%s9000", imsis[_i][1]));
}

/* TS 23.003 28.7.3, 28.15.5, 28.16.5; the card has keys, but a line is never concealed. */
static const char *const nais[][3] = {
    {"nai: bGluZQ==@operator.com\nnai_type: gli", "31",
     "type2.rid17.schid0.useridbGluZQ==@operator.com"},
    {"nai: 00-00-5E-00-53-00@operator.com\nnai_type: gci", "21",
     "type3.rid17.schid0.userid00-00-5E-00-53-00@operator.com"},
    /* U+FB01, U+2460 and e with U+0301 are "fi", "1" and U+00E9 in NFKC. */
    {NULL_SCHEME "nai: a@b\nfiles: {ADF.USIM/DF.5GS/EF.SUPI_NAI: 800BEFAC81E291A065CC814062FF}",
     "11", "type1.rid17.schid0.useridfi1\xC3\xA9@b"},
};

TEST_LOOP(a_nai_is_sent_as_text, COUNT_OF(nais))
{
    assert_answer(usim(nais[_i][0]), GET_IDENTITY, nai_response(nais[_i][1], nais[_i][2]));
}

TEST(nswo_gives_an_imsi_as_a_nai)
{
    struct test_card *card = usim(NULL_SCHEME "imsi: 234150999999999");
    assert_answer(
        card, GET_NSWO_IDENTITY,
        nai_response("01",
                     "type0.rid17.schid0.userid0999999999@5gc-nswo.mnc015.mcc234.3gppnetwork.org"));
    assert_answer(usim("services: {disable: [142]}"), GET_NSWO_IDENTITY, "6985");
}

TEST(a_long_suci_is_chained)
{
    struct test_card *card = usim(test_format("nai: u%0199d@example.org", 0));
    /* 26 + 73 + 404 + 20 + 12 characters of NAI, and five bytes before them. */
    assert_exchange(card, "8078000110", "6C00");
    const char *first = exchange(card, GET_IDENTITY);
    ck_assert_mem_eq(first, "A182021811", 10);
    ck_assert_str_eq(first + 512, "6100");
    ck_assert_str_eq(exchange(card, "80C0000000") + 512, "611C");
    assert_contains(exchange(card, "80C000001C"),
                    test_format("%s9000", hex_text(bytes_of_text("@example.org"))));
    ck_assert_uint_eq(card->curve_uses, 1);
}

TEST(each_suci_is_fresh_and_computed_once)
{
    struct test_card *card = usim("");
    assert_exchange(card, GET_IDENTITY, "6C38");
    const char *first = exchange(card, "8078000138");
    ck_assert_uint_eq(card->curve_uses, 1);
    const char *second = exchange(card, "8078000138");
    ck_assert_mem_eq(first, "A1360100F11071FF021B", 20);
    ck_assert_mem_eq(second, first, 20);
    ck_assert_mem_ne(second + 22, first + 22, 64);
    ck_assert_uint_eq(card->stores, 0);
}

static struct test_card *reprovisioned(const char *calc_info)
{
    struct test_card *card = usim("");
    assert_ok(card, VERIFY_ADM1);
    assert_ok(card, "00A4090C045FD04F01");
    uint8_t buffer[200];
    memset(buffer, 0xFF, sizeof buffer);
    bytes_copy(buffer, hex(calc_info));
    assert_ok(card, test_format("00D60000C8%s", hex_text(BYTES_OF(buffer))));
    return card;
}

TEST(an_update_changes_the_next_suci)
{
    struct test_card *card = reprovisioned("A0040B010102 A12B 8001108101AA 80015A8120" KEY_A);
    assert_ok(card, "00A4000C025FC0");
    assert_ok(card, "00D68A00020021");
    ck_assert_mem_eq(answer(card, GET_IDENTITY), "A1350100F1100021015A", 20);
}

static const char *const keyless[] = {"A000", "A0020200", "A0020101A100", "A0020B00", "FF"};

TEST_LOOP(no_key_gives_the_null_scheme, COUNT_OF(keyless))
{
    struct test_card *card = reprovisioned(keyless[_i]);
    assert_answer(card, GET_IDENTITY, NULL_SUCI);
    assert_contains(card_reason(card->card), "null scheme");
}

static const char *const broken[][2] = {
    {"A00401010000 A105 80011E8100", "wrong length"},
    {"A00402010000 A125 80011E8120" KEY_A, "wrong length"},
    {"A00401010000 A146 80011B814104" KEY_B_X KEY_B_Y, "wrong length"},
    {"A00402010000 A146 80011B814104" KEY_B_X KEY_B_X, "not a point"},
    {"A00402010000 A126 80011B812102 "
     "FFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFF",
     "not a point"},
    {"A00401010000 A125 80011E8120 "
     "E0EB7A7C3B41B8AE1656E3FAF19FC46ADA098DEB9C32B1FD866205165F49B800",
     "low order"},
    {"A00401010000 A124 80011E8120" KEY_A, "key list"},
    {"A003010100", "scheme list"},
};

TEST_LOOP(a_broken_key_never_shows_the_msin, COUNT_OF(broken))
{
    struct test_card *card = reprovisioned(broken[_i][0]);
    assert_answer(card, GET_IDENTITY, "6F00");
    assert_contains(card_reason(card->card), broken[_i][1]);
}

static const char *const unfit[][3] = {
    {"services: {disable: [124]}", "6985", "124"},
    {"suci: {calculated_by: me}", "6985", "125"},
    {PIN1_ENABLED, "6982", "PIN1"},
    {"files: {ADF.USIM/EF.IMSI: FFFFFFFFFFFFFFFFFF}", "6F00", "EF.IMSI"},
    {"files: {ADF.USIM/EF.IMSI: 04011010F1FFFFFFFF, ADF.USIM/EF.AD: 00000003}", "6F00",
     "no digits"},
    {"files: {ADF.USIM/EF.AD: 000000}", "6F00", "EF.AD"},
    {"files: {ADF.USIM/DF.5GS/EF.Routing_Indicator: AAFF0000}", "6F00", "Routing"},
    {"files: {ADF.USIM/DF.SAIP/EF.SUCI_Calc_Info: {active: false}}", "6F00", "deactivated"},
    {"services: {enable: [130]}", "6F00", "EF.SUPI_NAI"},
    {"nai: a@b\nfiles: {ADF.USIM/DF.5GS/EF.SUPI_NAI: 80026162}", "6F00", "username@realm"},
    {"nai: a@b\nfiles: {ADF.USIM/DF.5GS/EF.SUPI_NAI: 8003C34062}", "6F00", "UTF-8"},
    /* U+FDFA is 33 bytes in NFKC. */
    {"nai: a@b\nfiles: {ADF.USIM/DF.5GS/EF.SUPI_NAI: "
     "801AEFB7BAEFB7BAEFB7BAEFB7BAEFB7BAEFB7BAEFB7BAEFB7BA4062}",
     "6F00", "NFKC"},
};

TEST_LOOP(each_unmet_condition_is_named, COUNT_OF(unfit))
{
    struct test_card *card = usim(unfit[_i][0]);
    assert_answer(card, GET_IDENTITY, unfit[_i][1]);
    assert_contains(card_reason(card->card), unfit[_i][2]);
}

TEST(the_usim_must_be_current)
{
    struct test_card *card = test_card(NULL_SCHEME);
    assert_answer(card, GET_IDENTITY, "6985");
    assert_ok(card, SELECT_ISIM);
    assert_answer(card, GET_IDENTITY, "6985");
    assert_ok(card, SELECT_USIM);
    assert_answer(card, "8078010100", "6A86");
    assert_answer(card, "8078000300", "6A86");
    assert_answer(card, "0078000100", "6E00");
    assert_answer(card, "807800010100", "6700");
    assert_ok(card, "00A4000C023F00");
    assert_answer(card, GET_IDENTITY, "6985");
    assert_ok(card, "00A4080C047FFF5FC0");
    assert_answer(card, GET_IDENTITY, NULL_SUCI);
}
