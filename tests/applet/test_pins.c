/* TS 102 221 11.1.9 to 11.1.13 */
#include "tests/support/card.h"

#define RIGHT "31323334FFFFFFFF"
#define WRONG "30303030FFFFFFFF"
#define NEW "3938373635FFFFFF"
#define PUK "3132333435363738"
#define READ_IMSI "00B0870001"

static struct test_card *locked(void)
{
    struct test_card *card = test_card(PIN1_ENABLED);
    assert_ok(card, SELECT_USIM);
    assert_answer(card, READ_IMSI, "6982");
    return card;
}

TEST(verification_lasts_until_a_reset_or_a_wrong_try)
{
    struct test_card *card = locked();
    assert_answer(card, "00200001", "63C3");
    assert_answer(card, "0020000108" WRONG, "63C2");
    assert_ok(card, "0020000108" RIGHT);
    assert_answer(card, "0020000100", "63C3");
    assert_answer(card, READ_IMSI, "08 9000");
    assert_answer(card, "0020000108" WRONG, "63C2");
    assert_answer(card, READ_IMSI, "6982");
    assert_ok(card, "0020000108" RIGHT);
    card_reset(card->card);
    assert_ok(card, SELECT_USIM);
    assert_answer(card, READ_IMSI, "6982");
}

static const char *const keys[][2] = {
    {"01", RIGHT}, {"81", "35363738FFFFFFFF"}, {"0A", "3838383838383838"}};

TEST_LOOP(three_wrong_tries_block_a_key_across_resets, COUNT_OF(keys))
{
    struct test_card *card = locked();
    for (int left = 2; left >= 0; left--) {
        assert_answer(card, test_format("002000%s08" WRONG, keys[_i][0]),
                      test_format("63C%d", left));
        card_reset(card->card);
    }
    assert_answer(card, test_format("002000%s08%s", keys[_i][0], keys[_i][1]), "6983");
    assert_answer(card, test_format("002400%s10%s" NEW, keys[_i][0], keys[_i][1]), "6983");
}

TEST(the_puk_unblocks_until_it_is_blocked_itself)
{
    struct test_card *card = test_card("pins: {pin1_enabled: true, pin1_tries: 0}");
    assert_answer(card, "002C0001", "63CA");
    assert_answer(card, "002C000110" WRONG NEW, "63C9");
    assert_ok(card, "002C000110" PUK NEW);
    assert_ok(card, SELECT_USIM);
    assert_answer(card, READ_IMSI, "08 9000");
    assert_answer(card, "0020000108" RIGHT, "63C2");
    assert_ok(card, "0020000108" NEW);
    for (int left = 9; left >= 0; left--)
        assert_answer(card, "002C000110" WRONG NEW, test_format("63C%d", left));
    assert_answer(card, "002C000110" PUK NEW, "6983");
    assert_answer(card, "002C000A10" PUK NEW, "6A88");
}

TEST(a_pin_is_changed_disabled_and_enabled)
{
    struct test_card *card = locked();
    assert_answer(card, "0024000110" WRONG NEW, "63C2");
    assert_ok(card, "0024000110" RIGHT NEW);
    assert_answer(card, "0028000108" NEW, "6984");
    assert_contains(answer(card, "80F2000000"), "C60C9001E0");
    assert_answer(card, "0026000108" RIGHT, "63C2");
    assert_ok(card, "0026000108" NEW);
    assert_contains(answer(card, "80F2000000"), "C60C900160");

    card_reset(card->card);
    assert_ok(card, SELECT_USIM);
    assert_answer(card, READ_IMSI, "08 9000");
    assert_answer(card, "0020000108" NEW, "6984");
    assert_answer(card, "0024000110" NEW RIGHT, "6984");
    assert_answer(card, "0026000108" NEW, "6984");
    assert_ok(card, "0028000108" NEW);
    assert_ok(card, "0024000A10 3838383838383838 00FF00FF00FF00FF");
    assert_ok(card, "0020000A08 00FF00FF00FF00FF");
}

static const char *const malformed[][2] = {
    {"002000010431323334", "6700"},
    {"0020000108", "6700"},
    {"0020010108" WRONG, "6A86"},
    {"0020000208" WRONG, "6A88"},
    {"0024000108" WRONG, "6700"},
    {"00240001", "6700"},
    {"0024000110" WRONG "313233FFFFFFFFFF", "6900"},
    {"0024000110" WRONG "31323334FF35FFFF", "6900"},
};

TEST_LOOP(a_malformed_command_spends_no_try, COUNT_OF(malformed))
{
    struct test_card *card = locked();
    assert_answer(card, malformed[_i][0], malformed[_i][1]);
    assert_answer(card, "00200001", "63C3");
}

TEST(a_try_that_cannot_be_counted_is_not_compared)
{
    struct test_card *card = locked();
    card->stores_left = 0;
    assert_answer(card, "0020000108" WRONG, "6581");
    assert_answer(card, "0020000108" RIGHT, "6581");
    assert_answer(card, "00200001", "63C3");
    /* Cut off between counting and restoring, even the right PIN has cost a try. */
    card->stores_left = 1;
    assert_answer(card, "0020000108" RIGHT, "6581");
    assert_answer(card, "00200001", "63C2");
    assert_answer(card, READ_IMSI, "6982");
}
