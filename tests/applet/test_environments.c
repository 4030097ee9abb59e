/* Security environments and the universal PIN, by TS 102 221 9.3 to 9.5 and 11.1.11 to 11.1.13. */
#include "tests/support/commands.h"

#define PIN1 "0831323334FFFFFFFF"
#define UNIVERSAL "0839393939FFFFFFFF"
#define REPLACE_PIN1 "00269101" PIN1
#define DISABLE_PIN1 "00260001" PIN1
#define ENABLE_PIN1 "00280001" PIN1
#define VERIFY_UNIVERSAL "00200011" UNIVERSAL
#define UNIVERSAL_OFF "universal_pin: '9999', universal_pin_enabled: false, "
#define READ_IMSI "00B0870001"
#define AUTHENTICATE_GSM "008800801110 23553cbe9637a89d218ae64dae47bf35"

/* Anyone reads 2F10 in SE00 alone, and 2F11 in SE01 alone. */
static struct test_card *with_pins(const char *pins)
{
    struct test_card *card = test_card(test_format(
        "pins: {%s}\nfiles: {2F1A: ['8001019000', '8001019700'], %s%s}", pins,
        file_entry("2F10", "82024121 83022F10 8A0105 8B062F1A00010102 80020001 8801A0", NULL),
        file_entry("2F11", "82024121 83022F11 8A0105 8B062F1A01010002 80020001 8801A8", NULL)));
    assert_ok(card, SELECT_USIM);
    return card;
}

static struct test_card *with_both_pins(void)
{
    return with_pins("pin1_enabled: true, universal_pin: '9999', universal_puk: '99999999'");
}

static void restart(struct test_card *card)
{
    card_reset(card->card);
    assert_ok(card, SELECT_USIM);
}

static int environment(struct test_card *card)
{
    assert_ok(card, "00A4000C023F00");
    const bool in_00 = is_like(answer(card, "00B0940001"), "FF9000");
    assert_answer(card, "00B0950001", in_00 ? "6982" : "FF9000");
    return in_00 ? 0 : 1;
}

/* Table 9.1: up to two commands; then the SE, the usage qualifier, and the PIN that is needed. */
static const struct {
    const char *commands[2];
    int environment;
    const char *usage, *verify;
} states[] = {
    {{NULL}, 1, "00", VERIFY_PIN1},
    {{"00260011" UNIVERSAL}, 1, "00", VERIFY_PIN1},
    {{REPLACE_PIN1}, 0, "08", VERIFY_UNIVERSAL},
    {{REPLACE_PIN1, "00260011" UNIVERSAL}, 0, "0[08]", NULL},
    {{DISABLE_PIN1}, 1, "00", NULL},
    {{DISABLE_PIN1, "00260011" UNIVERSAL}, 0, "00", NULL},
    {{REPLACE_PIN1, ENABLE_PIN1}, 1, "00", VERIFY_PIN1},
    {{REPLACE_PIN1, "002C0001 10 3132333435363738 31323334FFFFFFFF"}, 1, "00", VERIFY_PIN1},
};

TEST_LOOP(the_pins_states_choose_the_environment, COUNT_OF(states))
{
    struct test_card *card = with_both_pins();
    for (size_t i = 0; i < 2 && states[_i].commands[i]; i++)
        assert_ok(card, states[_i].commands[i]);
    ck_assert_int_eq(environment(card), states[_i].environment);
    reopen(card);
    ck_assert_int_eq(environment(card), states[_i].environment);
    assert_ok(card, SELECT_USIM);
    assert_like(card, "80F2000000", test_format("*C6*9501%s830111*", states[_i].usage));
    if (states[_i].verify) {
        assert_answer(card, READ_IMSI, "6982");
        assert_answer(card, AUTHENTICATE_GSM, "6982");
        assert_answer(card, "8078000100", "6982");
        assert_ok(card, states[_i].verify);
    }
    assert_answer(card, READ_IMSI, "08 9000");
    assert_like(card, AUTHENTICATE_GSM, "04*9000");
    assert_like(card, "8078000100", "A1*9000");
}

/* 11.1.12.1 */
TEST(the_universal_pin_opens_nothing_unless_it_replaces)
{
    struct test_card *card = with_both_pins();
    assert_ok(card, REPLACE_PIN1);
    assert_ok(card, ENABLE_PIN1);
    restart(card);
    assert_ok(card, VERIFY_UNIVERSAL);
    assert_answer(card, READ_IMSI, "6982");
    assert_ok(card, DISABLE_PIN1);
    restart(card);
    assert_answer(card, READ_IMSI, "08 9000");
}

/* 11.1.11.1: from then on it is the universal PIN that has to be verified. */
TEST(the_replacement_holds_at_once_and_on_every_channel)
{
    struct test_card *card = with_both_pins();
    assert_answer(card, "0070000001", "01 9000");
    assert_ok(card, "01A4040C07A0000000871002");
    assert_ok(card, REPLACE_PIN1);
    assert_answer(card, READ_IMSI, "6982");
    assert_answer(card, "01B0870001", "6982");
    assert_ok(card, "01200011" UNIVERSAL);
    /* 9.4.1: the end of a session does not undo it. */
    assert_ok(card, "00A4044C07A0000000871002");
    assert_ok(card, SELECT_USIM);
    assert_answer(card, READ_IMSI, "08 9000");
}

/* 14.2.0 */
TEST(a_blocked_replacement_closes_the_files_until_it_is_unblocked)
{
    struct test_card *card = with_both_pins();
    assert_ok(card, REPLACE_PIN1);
    assert_ok(card, VERIFY_UNIVERSAL);
    for (int left = 2; left >= 0; left--)
        assert_answer(card, "00200011" PIN1, test_format("63C%d", left));
    assert_answer(card, READ_IMSI, "6982");
    assert_ok(card, "002C001110 3939393939393939 31313131FFFFFFFF");
    assert_answer(card, READ_IMSI, "08 9000");
}

/* Table 11.16, 14.2.3: the PINs, and a replacement that cannot be. */
static const char *const refusals[][2] = {
    {"pin1_enabled: true", REPLACE_PIN1},
    {UNIVERSAL_OFF "pin1_enabled: true", REPLACE_PIN1},
    {"pin1_enabled: true, universal_pin: '9999'", "0026B101" PIN1},
    {"pin1_enabled: true, universal_pin: '9999'", "00261101" PIN1},
    {"pin1_enabled: true, universal_pin: '9999'", "00268101" PIN1},
    {"pin1_enabled: true, universal_pin: '9999'", "00269111" UNIVERSAL},
    {"pin1_enabled: true, universal_pin: '9999'", "002691810835363738FFFFFFFF"},
    {"pin1_enabled: true, universal_pin: '9999'", "00289101" PIN1},
};

TEST_LOOP(only_an_enabled_universal_pin_replaces_an_application_pin, COUNT_OF(refusals))
{
    struct test_card *card = with_pins(refusals[_i][0]);
    assert_like(card, refusals[_i][1], REFUSED);
    assert_answer(card, "00200001", "63C3");
    assert_answer(card, READ_IMSI, "6982");
}

TEST(a_wrong_pin_replaces_nothing)
{
    struct test_card *card = with_both_pins();
    assert_answer(card, "00269101" UNIVERSAL, "63C2");
    assert_like(card, "80F2000000", "*950100830111*");
    ck_assert_int_eq(environment(card), 1);
}

/* 9.3.1: with no application, any disabled application PIN counts; with one, only its own. */
TEST(another_applications_pin_counts_only_while_none_is_active)
{
    struct test_card *card =
        with_pins(UNIVERSAL_OFF "pin1_enabled: true, pin_02: '2222', pin_02_enabled: false");
    ck_assert_int_eq(environment(card), 1);
    card_reset(card->card);
    ck_assert_int_eq(environment(card), 0);
}

TEST(the_environment_follows_the_pin_that_the_adf_names)
{
    struct test_card *card = with_pins(UNIVERSAL_OFF "pin1_enabled: false, pin_02: '2222'");
    assert_ok(card, VERIFY_ADM1);
    ck_assert_int_eq(environment(card), 0);
    assert_ok(card, create_file("82027821 83027F66 8405F001020301" OPEN "C606900180830102"));
    assert_ok(card, "00A4040C05F001020301");
    ck_assert_int_eq(environment(card), 1);
}

/* 9.5.2: a bit for each key reference, in their order. */
TEST(the_status_template_shows_which_pins_are_enabled)
{
    struct test_card *card = with_both_pins();
    assert_like(card, "80F2000000", "*C612 9001F0 *");
    assert_ok(card, REPLACE_PIN1);
    assert_like(card, "80F2000000", "*C612 900170 830101 *");
}

/* 9.4.2; TS 31.102 6.4, 7.1.1 and 7.5.1 */
TEST(a_usim_asks_for_the_pin_that_its_adf_names)
{
    struct test_card *card = test_card(test_format(
        "pins: {pin_02: '2222'}\nfiles: {%s}",
        file_entry("ADF.USIM",
                   "82027821 8410A0000000871002FFFFFFFF8907090000" OPEN "C606900180830102", NULL)));
    assert_ok(card, SELECT_USIM);
    assert_answer(card, AUTHENTICATE_GSM, "6982");
    assert_answer(card, "8078000100", "6982");
    assert_ok(card, "002000020832323232FFFFFFFF");
    assert_like(card, AUTHENTICATE_GSM, "04*9000");
    assert_like(card, "8078000100", "A1*9000");
}
