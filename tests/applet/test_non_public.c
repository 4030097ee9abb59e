/* GET IDENTITY with a NID or a registered calculator, and USIMs without an IMSI. */
#include "tests/support/card.h"

#define GET_IDENTITY "8078000100"
#define GET_NSWO_IDENTITY "8078000200"
#define NULL_SCHEME "suci: {schemes: [{scheme: 'null'}]}\n"
/* The NID 000007ed9d5 of TS 23.003 28.2, coded by TS 31.102 4.4.12.3, with the spare bits set. */
#define NID_FILES "files: {ADF.USIM/DF.SNPN: {}, ADF.USIM/DF.SNPN/EF.NID: [A00000E79D5D]}\n"
#define WITH_NID "services: {enable: [146]}\n" NID_FILES
#define NETWORK "mnc012.mcc345.3gppnetwork.org"
#define USUAL_AID "A0000000871002FFFFFFFF8907090000"
#define NON_IMSI_AID "A000000087100BFFFFFFFF8907090000"

static const char *nai_object(const char *first_byte, const char *nai)
{
    const size_t len = 1 + strlen(nai);
    return test_format("A1%s%02zX%s%s9000", len > 127 ? "81" : "", len, first_byte,
                       hex_text(bytes_of_text(nai)));
}

static const char *const identities[][4] = {
    {WITH_NID "imsi: 345120999999999", GET_NSWO_IDENTITY, "01",
     "type0.rid17.schid0.userid0999999999@5gc-nswo.nid000007ed9d5." NETWORK},
    {NID_FILES "imsi: 345120999999999", GET_NSWO_IDENTITY, "01",
     "type0.rid17.schid0.userid0999999999@5gc-nswo." NETWORK},
    {"services: {enable: [146]}\nimsi: 345120999999999", "8078008200", "01",
     "type0.rid17.schid0.userid0999999999@5gc-nswo." NETWORK},
    {WITH_NID "nai: u@5gc." NETWORK, GET_IDENTITY, "11",
     "type1.rid17.schid0.useridu@5gc.nid000007ed9d5." NETWORK},
    {WITH_NID "nai: u@5gc.NID000007ED9D5." NETWORK, GET_IDENTITY, "11",
     "type1.rid17.schid0.useridu@5gc.NID000007ED9D5." NETWORK},
    {WITH_NID "nai: u@5gc.nid10000000001." NETWORK, GET_NSWO_IDENTITY, "11",
     "type1.rid17.schid0.useridu@5gc.nid000007ed9d5." NETWORK},
    {WITH_NID "nai: u@nidus.example", GET_IDENTITY, "11",
     "type1.rid17.schid0.useridu@nid000007ed9d5.nidus.example"},
};

TEST_LOOP(with_service_146_a_nai_carries_the_nid, COUNT_OF(identities))
{
    const char *const *row = identities[_i];
    struct test_card *card = test_card(test_format(NULL_SCHEME "%s", row[0]));
    assert_ok(card, SELECT_USIM);
    assert_answer(card, row[1], nai_object(row[2], row[3]));
}

TEST(the_nas_form_of_an_imsi_has_no_place_for_the_nid)
{
    struct test_card *card = test_card(NULL_SCHEME WITH_NID);
    assert_ok(card, SELECT_USIM);
    assert_answer(card, GET_IDENTITY, "A10D 01 00F110 71FF 00 00 1032547698 9000");
}

TEST(a_realm_with_no_room_for_the_nid_is_refused)
{
    struct test_card *card = test_card(test_format(WITH_NID "nai: u@%0240d", 0));
    assert_ok(card, SELECT_USIM);
    assert_answer(card, GET_IDENTITY, "6F00");
}

static const char *calculated;

static vusim_sw calculate(struct vusim_call *call)
{
    vusim_reply(call, hex(calculated).data, hex(calculated).len);
    return SW_OK;
}

static vusim_sw install(struct vusim_call *call)
{
    return vusim_register_suci_calculator(call, calculate) == VUSIM_SUCI_OK ? SW_OK : SW_WRONG_DATA;
}

/* What the calculator gives, and the first byte and NAI that come of it; none for a refusal. */
static const char *const conversions[][3] = {
    {"A10D 01 43F521 76F8 00 00 9099999999", "01",
     "type0.rid678.schid0.userid0999999999@5gc-nswo.nid000007ed9d5." NETWORK},
    {"A10A 01 43F521 F0FF 0C 07 ABCD", "01",
     "type0.rid0.schid12.hnkey7.outABCD@5gc-nswo.nid000007ed9d5." NETWORK},
    {"A104 11 614062", "11", "a@b"},
    {"A109 01 43F521 F0FF 00 00 AB"},
    {"A108 01 43F521 F0FF 0C 07"},
    {"A10A 01 4AF521 F0FF 0C 07 ABCD"},
    {"A100"},
    {""},
};

/* TS 31.130 9 */
TEST_LOOP(for_nswo_the_card_makes_a_nai_of_the_calculators_suci, COUNT_OF(conversions))
{
    static const struct vusim_applet applet = {
        VUSIM_APPLET_ABI, "calculator", {(const uint8_t *)"\xF0suci", 5}, .install = install};
    static const struct vusim_applet *const applets[] = {&applet};
    const char *const *row = conversions[_i];
    struct test_card *card = test_card_with(WITH_NID, applets, 1);
    calculated = row[0];
    assert_ok(card, SELECT_USIM);
    assert_answer(card, GET_IDENTITY, test_format("%s9000", row[0]));
    assert_answer(card, GET_NSWO_IDENTITY, row[1] ? nai_object(row[1], row[2]) : "6F00");
}

static void assert_usim(struct test_card *card, const char *aid, const char *mnc_length)
{
    assert_ok(card, "00A4080C022F00");
    assert_contains(answer(card, "00B2010400"), aid);
    assert_ok(card, "00A4040C10" USUAL_AID);
    assert_answer(card, "80F2000100", test_format("8410%s9000", aid));
    assert_answer(card, "00B0830301", test_format("%s9000", mnc_length));
}

/* TS 31.102 4.2.18, N.1 */
TEST(a_usim_without_an_imsi_has_its_own_aid_and_answers_to_the_usual_one_too)
{
    struct test_card *card = test_card("nai: a@b\nfiles: {A0000000871002/6F46: '00'}");
    assert_usim(card, NON_IMSI_AID, "00");
    assert_ok(card, "00A4040C07A000000087100B");
    assert_ok(card, SELECT_USIM);
    assert_ok(card, "00A4044C07A0000000871002");
    assert_answer(card, "00A4040C08A000000087100200", "6A82");
    assert_answer(test_card(""), "00A4040C07A000000087100B", "6A82");
    assert_usim(test_card("nai: a@b\nmnc_length: 3\naids: {usim: " USUAL_AID "}"), USUAL_AID, "03");
}

TEST_LOOP(an_imsi_brings_back_the_usual_aid_and_the_mnc_length, 2)
{
    const char *with_imsi = test_format("imsi: 310260000000001\nmnc_length: %d", 2 + _i);
    const char *without =
        test_format("base: %s\nnai: a@b", test_file("1", bytes_of_text(with_imsi)));
    struct test_card *card = test_card(
        test_format("base: %s\nimsi: 310410000000002", test_file("2", bytes_of_text(without))));
    assert_usim(card, USUAL_AID, _i ? "03" : "02");
    assert_ok(card, SELECT_ISIM);
    assert_contains(answer(card, "00B0820000"),
                    hex_text(bytes_of_text(_i ? "2@ims.mnc410." : "2@ims.mnc041.")));
}
