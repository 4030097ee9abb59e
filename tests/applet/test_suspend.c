/* SUSPEND UICC, by TS 102 221 11.1.22. */
#include "tests/support/commands.h"

#define FILES                                                                                      \
    "files: {2F11: {data: [A1, A2, A3], read: pin1},"                                              \
    " 2F12: {type: ber-tlv, size: 700, read: always, update: always}}\n"
#define SUSPEND "8076000004 0101 0201"

/* Suspends the card and cuts its power; with `anew`, only its files are left. Returns the command
 * that resumes it. */
static const char *suspend(struct test_card *card, bool anew)
{
    const bytes_t response = hex(answer(card, SUSPEND));
    ck_assert_uint_eq(response.len, 12);
    assert_hex(bytes_from(response, 10), "9000");
    if (anew)
        reopen(card);
    else
        card_reset(card->card);
    return with_length("80760100", hex_text(bytes_slice(response, 2, 8)));
}

TEST_LOOP(channels_pins_and_pointers_come_back, 2)
{
    struct test_card *card = test_card(FILES PIN1_ENABLED);
    assert_ok(card, SELECT_USIM);
    assert_ok(card, VERIFY_PIN1);
    assert_ok(card, "00A4000C026F07");
    assert_answer(card, "0070000001", "01 9000");
    assert_ok(card, "01A4000C022F11");
    assert_answer(card, "01B2000301", "A3 9000");
    const char *resume = suspend(card, _i);
    assert_ok(card, resume);
    assert_answer(card, "00B0000001", "08 9000");
    assert_like(card, "8078000100", "A1*9000");
    assert_answer(card, "01B2000301", "A2 9000");
    assert_answer(card, "01A4000C027FFF", "6A82");
    assert_answer(card, "02A4000C023F00", "6881");
    assert_answer(card, "00D600000108", "6982");
    assert_answer(card, resume, "6985");
}

TEST_LOOP(transfers_go_on_where_they_were, 2)
{
    struct test_card *card = test_card(FILES);
    assert_ok(card, "00A4000C022F12");
    assert_answer(card, "80DB00800480820100", "63F1");
    assert_answer(card, with_length("80DB0000", repeated("11", 252)), "63F1");
    assert_answer(card, "80DB0000020000", "63F1");
    assert_ok(card, suspend(card, _i));
    assert_answer(card, "80DB004002AABB", "63F1");
    assert_ok(card, "80DB000002CCDD");
    assert_exchange(card, "80CB00800180", "62F1");
    assert_ok(card, suspend(card, _i));
    assert_answer(card, "80CB000004", "AABBCCDD 9000");
}

TEST_LOOP(extended_channels_come_back, 2)
{
    struct test_card *card = test_card("atr: 3B9796801FC78031E073FE211FBB");
    assert_ok(card, "80AA000004A9028100");
    for (unsigned channel = 1; channel < 19; channel++)
        assert_like(card, "0070000001", "??9000");
    assert_ok(card, "4EA4040C07A0000000871002");
    const char *resume = suspend(card, _i);
    assert_ok(card, "80AA000004A9028100");
    assert_ok(card, resume);
    assert_answer(card, "4EB0870001", "08 9000");
    assert_answer(card, "0070000001", "13 9000");
}

TEST_LOOP(each_channel_gets_its_own_blocks_and_tag_pointer_back, 2)
{
    struct test_card *card = test_card(FILES);
    assert_ok(card, SELECT_USIM);
    assert_answer(card, "0070000001", "01 9000");
    assert_ok(card, "00A4080C022F12");
    assert_ok(card, "01A4080C022F12");
    assert_answer(card, "80DB0080038003A1", "63F1");
    assert_answer(card, "81DB0080038102B1", "63F1");
    assert_ok(card, "81DB00000100");
    assert_ok(card, suspend(card, _i));
    assert_answer(card, "80CB00800181", "6985");
    assert_ok(card, "81DB004001B2");
    assert_ok(card, "80DB000002A2A3");
    assert_answer(card, "80CB00800180", "8003A1A2A3 9000");
    assert_answer(card, "81CB00800181", "8102B1B2 9000");
}

/* 11.1.22.2.2 lets a card refuse for reasons of its own. */
TEST(blocks_too_long_to_store_keep_the_card_awake)
{
    struct test_card *card =
        test_card("files: {2F12: {type: ber-tlv, size: 65535, update: always}}");
    assert_ok(card, "00A4000C022F12");
    assert_exchange(card, test_format("80DB0080 00FFFE 8082FFFB %s", repeated("11", 0xFFFA)),
                    "63F1");
    assert_answer(card, SUSPEND, "6985");
    assert_ok(card, "80DB00000111");
}

/* 11.1.22.3.2: a command before the resumption, and the answer to that. */
static const char *const before[][2] = {
    {"00A4000C022FE2", "9000"},
    {"00A40804022F00", "9000"},
    {"00B082000A", "9000"},
    {"00B201F400", "9000"},
    {"00A4000C022F1F", "9000"},
    {"80AA000002A900", "9000"},
    {SELECT_USIM, "6985"},
    {"80F2000C", "6985"},
    {VERIFY_PIN2, "6985"},
    {"0070000001", "6985"},
    {"00D682000100", "6985"},
    {"00EE0000", "6985"},
    {"80760100080000000000000000", "6985"},
    {"807601000100", "6985"},
    {"A0F2000016", "6985"},
    {"0084000008", "6985"},
};

TEST_LOOP(only_reading_keeps_the_stored_state, COUNT_OF(before))
{
    struct test_card *card = test_card(FILES);
    assert_ok(card, "00A4000C022F11");
    const char *resume = suspend(card, false);
    answer(card, before[_i][0]);
    card_reset(card->card);
    assert_answer(card, resume, before[_i][1]);
    assert_like(card, "00B2010401", is_like(before[_i][1], "9000") ? "A19000" : "6986");
}

TEST(what_was_selected_meanwhile_is_lost)
{
    struct test_card *card = test_card("");
    const char *resume = suspend(card, false);
    assert_ok(card, "00A4000C022FE2");
    assert_ok(card, resume);
    assert_answer(card, "00B0000001", "6986");
}

TEST(a_token_is_fresh_and_a_wrong_one_restores_nothing)
{
    struct test_card *card = test_card(PIN1_ENABLED);
    assert_answer(card, "80760100080000000000000000", "6985");
    const char *first = suspend(card, false);
    assert_ok(card, VERIFY_PIN1);
    ck_assert_str_ne(suspend(card, false), first);
    assert_answer(card, first, "6982");
    assert_ok(card, SELECT_USIM);
    assert_answer(card, "00B0870001", "6982");
}

static const char *const requests[][2] = {
    {"8076000004 003C 0101", "0[01][03][1C] ???????????????? 9000"},
    {"8076000004 0205 0205", "0205 ???????????????? 9000"},
    {"8076000004 0201 0101", REFUSED},
    {"8076000004 0001 0501", REFUSED},
    {"8076000003 000100", "6700"},
    {"8076000104 0001 0002", "6A86"},
    {"8076020004 0001 0002", "6A86"},
    {"0076000004 0001 0002", "6[DE]00"},
};

TEST_LOOP(the_duration_is_within_what_was_asked, COUNT_OF(requests))
{
    assert_like(test_card(""), requests[_i][0], requests[_i][1]);
}

/* Table 10.5: the class is 80 alone. */
TEST(only_the_basic_channel_suspends)
{
    struct test_card *card = test_card("");
    assert_answer(card, "0070000001", "01 9000");
    assert_like(card, "8176000004 0101 0201", REFUSED);
}

TEST(a_state_that_cannot_be_stored_gives_no_token)
{
    struct test_card *card = test_card("");
    card->stores_left = 0;
    assert_answer(card, SUSPEND, "6581");
}
