/* When GET IDENTITY answers, and with which kind of SUCI, by TS 31.102 7.5 and annex N. */
#include "tests/support/commands.h"

#define SUCI "8078000100"
#define NSWO "8078000200"
#define NULL_SCHEME "suci: {schemes: [{scheme: 'null'}]}\n"

static struct test_card *usim(const char *profile)
{
    struct test_card *card = test_card(profile);
    assert_ok(card, SELECT_USIM);
    return card;
}

/* 7.5.1.1, 7.5.1.2: a profile, and the answers in the two contexts. */
static const char *const conditions[][3] = {
    {"services: {disable: [124]}", "6985", "6985"},
    {"services: {disable: [125]}", "6985", "6985"},
    {"services: {disable: [142]}", "A1??01*9000", "6985"},
    {"nai: a@b\nservices: {disable: [142]}", "A1*9000", "6985"},
    {PIN1_ENABLED, "6982", "6982"},
    /* 7.5.2.1: the first byte has the kind of SUPI. */
    {NULL_SCHEME "nai: a@b", "A1??11*9000", "A1??11*9000"},
    {NULL_SCHEME "nai: a@b\nnai_type: gci", "A1??21*9000", "A1??21*9000"},
    {NULL_SCHEME "nai: a@b\nnai_type: gli", "A1??31*9000", "A1??31*9000"},
    /* 7.5.2.2: the length is in BER. */
    {"", "A1??0100F110*9000", "A181??01*9000"},
    {"files: {ADF.USIM/EF.IMSI: null}", REFUSED, REFUSED},
};

TEST_LOOP(each_context_has_its_conditions, COUNT_OF(conditions))
{
    struct test_card *card = usim(conditions[_i][0]);
    assert_like(card, SUCI, conditions[_i][1]);
    assert_like(card, NSWO, conditions[_i][2]);
}

/* 7.5.1 */
TEST(the_current_df_is_the_usim_or_below_it)
{
    struct test_card *card = usim("");
    assert_ok(card, "00A4000C025FC0");
    assert_like(card, NSWO, "A1*9000");
    assert_ok(card, "00A4080C027F10");
    assert_answer(card, NSWO, "6985");
    assert_ok(card, "00A4000C027FFF");
    assert_like(card, NSWO, "A1*9000");
    assert_ok(card, SELECT_ISIM);
    assert_like(card, NSWO, REFUSED);
}

/* Table 7.5.2-1 */
TEST(other_contexts_are_reserved)
{
    struct test_card *card = usim("");
    assert_answer(card, "8078000000", "6A86");
    assert_answer(card, "8078000300", "6A86");
    assert_answer(card, "8078004100", "6A86");
    assert_answer(card, "8078010200", "6A86");
    assert_answer(card, "807800020100", "6700");
}

/* 7.5.1.2 */
TEST(nswo_without_a_key_uses_the_null_scheme)
{
    const char *nai = "type0.rid17.schid0.userid0123456789@5gc-nswo.mnc001.mcc001.3gppnetwork.org";
    assert_like(usim("suci: {schemes: [{scheme: A}]}"), NSWO,
                test_format("A1??01%s9000", hex_text(bytes_of_text(nai))));
}

/* N.2 */
TEST(a_usim_without_an_imsi_lacks_that_file_and_nothing_else)
{
    struct test_card *card = usim("nai: a@b");
    assert_answer(card, "00A4000C026F07", "6A82");
    assert_answer(card, "00B0870001", "6A82");
    assert_like(card, "008800801110 23553cbe9637a89d218ae64dae47bf35", "0446F8416A*9000");
    card_reset(card->card);
    assert_ok(card, "00A4040D07A000000087100B");
}

static vusim_sw calculate(struct vusim_call *call)
{
    const bytes_t suci = hex("A10D 01 00F110 F0FF 00 00 1032547698");
    vusim_reply(call, suci.data, suci.len);
    return SW_OK;
}

static vusim_sw install(struct vusim_call *call)
{
    return vusim_register_suci_calculator(call, calculate) == VUSIM_SUCI_OK ? SW_OK : SW_WRONG_DATA;
}

static struct test_card *with_calculator(const char *profile)
{
    static const struct vusim_applet applet = {
        VUSIM_APPLET_ABI, "calculator", {(const uint8_t *)"\xF0suci", 5}, .install = install};
    static const struct vusim_applet *const applets[] = {&applet};
    struct test_card *card = test_card_with(profile, applets, 1);
    assert_ok(card, SELECT_USIM);
    return card;
}

/* TS 31.130 9 */
TEST_LOOP(a_calculator_changes_none_of_the_conditions, 5)
{
    struct test_card *card = with_calculator(conditions[_i][0]);
    assert_like(card, SUCI, conditions[_i][1]);
    assert_like(card, NSWO, conditions[_i][2]);
}

/* 7.5.2.2 */
TEST(a_calculators_nai_has_no_nid_without_service_146)
{
    const char *nai = "type0.rid0.schid0.userid0123456789@5gc-nswo.mnc001.mcc001.3gppnetwork.org";
    struct test_card *card =
        with_calculator("files: {ADF.USIM/DF.SNPN: {}, ADF.USIM/DF.SNPN/EF.NID: ['000000E79D5D']}");
    assert_like(card, NSWO, test_format("A1??01%s9000", hex_text(bytes_of_text(nai))));
}
