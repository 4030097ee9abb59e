/* RETRIEVE DATA and SET DATA, by TS 102 221 11.3 and annex L. */
#include "tests/support/commands.h"

#define SET(data) with_length("80DB0080", data)
#define SET_NEXT(data) with_length("80DB0000", data)
#define SET_AGAIN(data) with_length("80DB0040", data)
#define GET(tag) with_length("80CB0080", tag)
#define SELECT_FILE "A4000C022F11"

/* Channels 0 and 1 are on a file of this size, with SFI 20. */
static struct test_card *with_room(unsigned size)
{
    struct test_card *card = test_card(test_format(
        "files: {2F11: {type: ber-tlv, size: %u, sfi: 20, read: always, update: always}}", size));
    assert_answer(card, "0070000001", "01 9000");
    assert_ok(card, "00" SELECT_FILE);
    assert_ok(card, "01" SELECT_FILE);
    return card;
}

/* An object 80 of 600 bytes in all. */
static struct test_card *with_a_long_object(void)
{
    struct test_card *card = with_room(700);
    assert_answer(card, SET("80820254"), "63F1");
    assert_answer(card, SET_NEXT(repeated("11", 252)), "63F1");
    assert_answer(card, SET_NEXT(repeated("22", 255)), "63F1");
    assert_ok(card, SET_NEXT(repeated("22", 89)));
    return card;
}

static const char *const good_tags[] = {"80", "9E", "9F1F", "9F7F", "9F8100", "9FFF7F",
                                        "A0", "BE", "BF1F", "BF7F", "BF8100", "BFFF7F"};

TEST_LOOP(every_range_of_tags_is_kept, COUNT_OF(good_tags))
{
    struct test_card *card = with_room(16);
    const char *tag = good_tags[_i];
    assert_answer(card, GET(tag), "6A88");
    assert_ok(card, SET(tag));
    assert_ok(card, SET(test_format("%s00", tag)));
    assert_answer(card, GET(tag), test_format("%s009000", tag));
    assert_answer(card, GET("5C"), test_format("%s9000", with_length("5C", tag)));
    assert_ok(card, SET(tag));
    assert_answer(card, GET("5C"), "5C00 9000");
}

static const char *const bad_tags[] = {"00",   "30",   "5F20",   "7E",     "C0",      "FF20",
                                       "9F00", "9F1E", "BF801F", "BF8001", "9F818100"};

TEST_LOOP(no_other_tag_is_taken, COUNT_OF(bad_tags))
{
    struct test_card *card = with_room(16);
    assert_answer(card, GET(bad_tags[_i]), "6A80");
    assert_answer(card, SET(bad_tags[_i]), "6A80");
    assert_answer(card, SET(test_format("%s0100", bad_tags[_i])), "6A80");
}

static const char *const refusals[][2] = {
    {"80DB0080025C00", "6A80"},       {"80DB0080019F", "6A80"},
    {"80DB008004808101AA", "6A80"},   {"80DB00800480820080", "6A80"},
    {"80DB0080028080", "6A80"},       {"80DB0080028081", REFUSED},
    {"80DB0080058083010000", "6A84"}, {"80DB0080048001AABB", "6700"},
    {"80DB000001AA", "6A86"},         {"80DB004001AA", REFUSED},
    {"80DB00C0028000", "6A86"},       {"80DB00A0028000", "6A86"},
    {"80DB0180028000", "6A86"},       {"80CB000000", "6A86"},
    {"80CB0080028000", REFUSED},      {"80CB001400", "6A86"},
};

TEST_LOOP(a_malformed_command_stores_nothing, COUNT_OF(refusals))
{
    struct test_card *card = with_room(300);
    assert_like(card, refusals[_i][0], refusals[_i][1]);
    assert_answer(card, GET("5C"), "5C00 9000");
}

/* 11.1.1.4.1, 11.1.1.4.6.4 */
TEST(space_is_counted_to_the_byte_and_freed_again)
{
    struct test_card *card = with_room(8);
    assert_answer(card, SET("8007"), "6A84");
    assert_ok(card, SET("8003AABBCC"));
    assert_like(card, "00A40004022F11", "*A5?? 83020003 840101 85020008 * 80020005 8801A0 9000");
    assert_answer(card, SET("8102"), "6A84");
    assert_answer(card, SET("8007"), "6A84");
    assert_answer(card, GET("80"), "8003AABBCC 9000");
    assert_ok(card, SET("8006010203040506"));
    assert_ok(card, SET("80"));
    assert_ok(card, SET("8106010203040506"));
}

TEST(an_unfinished_object_holds_its_space_against_other_channels)
{
    struct test_card *card = with_room(8);
    assert_answer(card, SET("8004AA"), "63F1");
    assert_answer(card, "81DB0080038101AA", "6A84");
    assert_like(card, "01A40004022F11", "*A5?? 83020002 * 80020006 8801A0 9000");
    assert_ok(card, "81DB0080028100");
    assert_ok(card, SET_NEXT("BBCCDD"));
    assert_answer(card, GET("80"), "8004AABBCCDD 9000");
}

/* What comes between two blocks, and whether the transfer outlives it. */
static const struct {
    const char *command;
    bool goes_on;
} interruptions[] = {
    {"80F2000C", true},         {VERIFY_PIN2, true},     {"01B0820001", true},
    {"00A4000C022F1F", true},   {"80CB00800185", true},  {"80DB008002857F", true},
    {"80DB000003010203", true}, {"00B0000001", true},    {"00" SELECT_FILE, false},
    {"00A4000C023F00", false},  {"00B0820001", false},   {"80DB0080028100", false},
    {"80DB00940181", false},    {"80CB0080015C", false}, {SELECT_USIM, false},
};

TEST_LOOP(a_transfer_ends_with_its_file_or_tag_pointer, COUNT_OF(interruptions))
{
    struct test_card *card = with_room(16);
    assert_ok(card, SET("8001EE"));
    assert_answer(card, SET("8003AA"), "63F1");
    answer(card, interruptions[_i].command);
    assert_like(card, SET_NEXT("BBCC"), interruptions[_i].goes_on ? "9000" : "6[9A]86");
    assert_ok(card, "00A4080C022F11");
    assert_answer(card, GET("80"), interruptions[_i].goes_on ? "8003AABBCC 9000" : "6A88");
}

/* Table L.2 */
TEST(a_next_block_after_another_file_has_wrong_parameters)
{
    struct test_card *card = with_room(16);
    assert_answer(card, SET("8003AA"), "63F1");
    assert_like(card, "00B0820001", "??9000");
    assert_answer(card, SET_NEXT("BBCC"), "6A86");
}

TEST_LOOP(a_reset_or_a_closed_channel_frees_an_unfinished_object, 2)
{
    struct test_card *card = with_room(8);
    assert_answer(card, "81DB0080038006AA", "63F1");
    if (_i)
        card_reset(card->card);
    else
        assert_ok(card, "00708001");
    assert_answer(card, "80CB0094015C", "5C00 9000");
    assert_ok(card, SET("8106010203040506"));
}

TEST(a_block_is_sent_again_with_the_same_length)
{
    struct test_card *card = with_room(16);
    assert_answer(card, SET("8005AA"), "63F1");
    assert_answer(card, SET_NEXT("0000"), "63F1");
    assert_answer(card, SET_AGAIN("BBCC"), "63F1");
    assert_answer(card, SET_AGAIN("BB"), "6985");
    assert_ok(card, SET_NEXT("0000"));
    assert_ok(card, SET_AGAIN("DDEE"));
    assert_answer(card, SET_NEXT("00"), "6A86");
    assert_answer(card, GET("80"), "8005AABBCCDDEE 9000");
}

/* Table L.4 */
TEST(a_long_object_is_read_in_blocks_of_256)
{
    struct test_card *card = with_a_long_object();
    assert_exchange(card, GET("80"), "62F1");
    assert_exchange(card, "00C0000000", test_format("80820254%s9000", repeated("11", 252)));
    assert_exchange(card, "80CB000000", test_format("%s62F1", repeated("22", 256)));
    assert_exchange(card, "80CB004000", test_format("%s62F1", repeated("22", 256)));
    assert_ok(card, "80F2000C");
    assert_exchange(card, "80CB000000", "6C58");
    assert_exchange(card, "80CB000058", test_format("%s9000", repeated("22", 88)));
    assert_exchange(card, "80CB004058", test_format("%s9000", repeated("22", 88)));
    assert_exchange(card, "80CB000000", "6A86");
}

TEST(reading_goes_on_while_another_object_is_removed)
{
    struct test_card *card = with_a_long_object();
    assert_ok(card, SET("8101AA"));
    assert_exchange(card, GET("80"), "62F1");
    assert_ok(card, "81DB00800181");
    assert_answer(card, "80CB000000", test_format("%s62F1", repeated("22", 256)));
    assert_answer(card, SET_NEXT("00"), "6A86");
    assert_answer(card, "80CB000000", test_format("%s9000", repeated("22", 88)));
}

/* 11.3.1.1 and 11.3.2.1, with their first notes. */
TEST(a_tag_pointer_guards_its_object_even_after_the_transfer)
{
    struct test_card *card = with_room(16);
    assert_ok(card, SET("8001AA"));
    assert_answer(card, "81CB00800180", "6985");
    assert_answer(card, "81DB00800180", "6985");
    assert_answer(card, "81DB0080028000", "6985");
    assert_answer(card, GET("80"), "8001AA 9000");
    assert_answer(card, "81DB00800180", "6985");
    assert_answer(card, "81CB00800180", "8001AA 9000");
    assert_answer(card, SET("80"), "6985");
    assert_ok(card, "01" SELECT_FILE);
    assert_ok(card, SET("80"));
}

TEST(the_list_has_top_level_tags_once_and_not_the_channels_own_aborted_one)
{
    struct test_card *card = with_room(32);
    assert_ok(card, SET("A0028100"));
    assert_answer(card, SET("A004"), "63F1");
    assert_answer(card, "81CB0080015C", "5C01A0 9000");
    assert_answer(card, GET("5C"), "5C00 9000");
}

/* Annex L stores 45 KiB. */
TEST(an_object_may_be_as_large_as_its_file)
{
    struct test_card *card = with_room(0xB404);
    assert_answer(card, SET("A182B400"), "63F1");
    for (unsigned block = 1; block <= 0xB400 / 240; block++)
        assert_answer(card, SET_NEXT(repeated("5A", 240)), block < 0xB400 / 240 ? "63F1" : "9000");
    assert_exchange(card, GET("A1"), "62F1");
    for (unsigned block = 1; block < 0xB4; block++)
        assert_exchange(card, "80CB000000", test_format("%s62F1", repeated("5A", 256)));
    assert_answer(card, "80CB000000", "5A5A5A5A 9000");
}

TEST(two_channels_set_objects_block_by_block)
{
    struct test_card *card = with_room(10);
    assert_answer(card, SET("8003A1"), "63F1");
    assert_answer(card, "81DB0080038103B1", "63F1");
    assert_answer(card, SET_NEXT("A2"), "63F1");
    assert_ok(card, "81DB000002B2B3");
    assert_ok(card, SET_NEXT("A3"));
    assert_answer(card, GET("80"), "8003A1A2A3 9000");
    assert_answer(card, "81CB00800181", "8103B1B2B3 9000");
}
