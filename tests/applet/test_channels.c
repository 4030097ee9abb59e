/* Logical channels and the files that they cannot share, by TS 102 221 8.7, 8.8 and 11.1.17. */
#include "tests/support/commands.h"

#define ATR(capabilities, check) "atr: 3B9796801FC78031E073FE21" capabilities check
#define EIGHT_OR_MORE ATR("1F", "BB")
#define EXTENDED_CHANNELS "80AA000004A9028100"

static const char *on(unsigned channel, bool proprietary, const char *command)
{
    const unsigned cla = channel < 4 ? channel : 0x40 + channel - 4;
    return test_format("%02X%s", proprietary ? cla | 0x80 : cla, command);
}

static void open_channels(struct test_card *card, unsigned first, unsigned last)
{
    for (unsigned channel = first; channel <= last; channel++)
        assert_answer(card, "0070000001", test_format("%02X9000", channel));
}

static const struct {
    const char *profile, *capability;
    unsigned last;
} counts[] = {
    {"", NULL, 3},
    {"", EXTENDED_CHANNELS, 3},
    {ATR("19", "BD"), EXTENDED_CHANNELS, 1},
    {ATR("1D", "B9"), NULL, 3},
    {ATR("1D", "B9"), EXTENDED_CHANNELS, 5},
    {EIGHT_OR_MORE, NULL, 3},
    {EIGHT_OR_MORE, "80AA000007A9058003043CFF", 3},
    {EIGHT_OR_MORE, EXTENDED_CHANNELS, 19},
    /* 11.1.19.2.2: a value is ignored. */
    {EIGHT_OR_MORE, "80AA00000AA9088003043CFF810100", 19},
    /* 10.1.1: no channels are offered, or there are no card capabilities. */
    {ATR("00", "A4"), EXTENDED_CHANNELS, 0},
    {"atr: 3B9396801FC78031E00C", EXTENDED_CHANNELS, 0},
};

TEST_LOOP(as_many_channels_open_as_both_sides_announce, COUNT_OF(counts))
{
    struct test_card *card = test_card(counts[_i].profile);
    if (counts[_i].capability)
        assert_ok(card, counts[_i].capability);
    open_channels(card, 1, counts[_i].last);
    assert_like(card, "0070000001", "6[8A]81");
    if (counts[_i].last < 19)
        assert_answer(card, on(counts[_i].last + 1, false, "A4000C023F00"), "6881");
}

TEST(all_twenty_channels_keep_their_own_state)
{
    struct test_card *card = test_card(EIGHT_OR_MORE);
    assert_ok(card, EXTENDED_CHANNELS);
    open_channels(card, 1, 19);
    for (unsigned i = 0; i < 20; i++)
        assert_ok(card, on(i, false, i % 2 ? "A4040C07A0000000871002" : "A4040C07A0000000871004"));
    for (unsigned i = 0; i < 20; i++)
        assert_like(card, on(i, true, "F2000100"),
                    i % 2 ? "8410A0000000871002*" : "8410A0000000871004*");
    assert_like(card, "CF78000100", "A1*9000");
    assert_answer(card, "4FB0870009", "080910101032547698 9000");
    assert_answer(card, "6FB0870009", "6882");
    assert_answer(card, "EFF2000C", "6882");
    assert_like(card, "5FB0870009", "6[8E]??");
}

TEST(the_lowest_free_channel_is_given_and_a_reset_closes_all)
{
    struct test_card *card = test_card(EIGHT_OR_MORE);
    assert_ok(card, EXTENDED_CHANNELS);
    open_channels(card, 1, 19);
    assert_ok(card, "4F708013");
    assert_ok(card, "00708002");
    assert_answer(card, "4FA4000C023F00", "6881");
    assert_like(card, "00708013", REFUSED);
    assert_like(card, "00708014", REFUSED);
    assert_like(card, "00708000", REFUSED);
    assert_answer(card, "4070000001", "02 9000");
    assert_answer(card, "0070000001", "13 9000");
    card_reset(card->card);
    assert_answer(card, "40A4000C023F00", "6881");
    open_channels(card, 1, 3);
    assert_like(card, "0070000001", "6[8A]81");
}

/* Table 8.3 */
TEST(a_channel_inherits_the_df_and_application_except_from_the_basic_one)
{
    struct test_card *card = test_card("");
    assert_ok(card, SELECT_USIM);
    open_channels(card, 1, 1);
    assert_answer(card, "01A4000C027FFF", "6A82");
    assert_ok(card, "01A4040C07A0000000871002");
    assert_ok(card, "01A4090C045FC04F0A");
    assert_answer(card, "0170000001", "02 9000");
    assert_like(card, "82F2000000", "62?? 82027821 83025FC0 *");
    assert_answer(card, "02B0000001", "6986");
    assert_like(card, "8278000100", "A1*9000");
}

/* None of these is shareable. 2F11 to 2F14 have SFIs 20 to 23. */
static struct test_card *with_exclusive_files(void)
{
    struct test_card *card = test_card(
        test_format("files: {%s%s%s%s%s%s%s}",
                    file_entry("2F11", "82020121 83022F11" OPEN "80020001 8801A0", NULL),
                    file_entry("2F12", "82050221000101 83022F12" OPEN "80020001 8801A8", NULL),
                    file_entry("2F13", "82050621000101 83022F13" OPEN "80020001 8801B0", "['00']"),
                    file_entry("2F14", "82023921 83022F14" OPEN "80020010 8801B8", NULL),
                    file_entry("7F66", "82023821 83027F66" OPEN, NULL),
                    file_entry("7F66/6F01", "82024121 83026F01" OPEN "80020001", NULL),
                    file_entry("F001020301", "82023821 8405F001020301" OPEN, NULL)));
    assert_ok(card, VERIFY_ADM1);
    open_channels(card, 1, 1);
    return card;
}

/* What channel 0 selects, and what channel 1 then may not do. */
static const char *const conflicts[][2] = {
    {"00A4000C022F11", "01A4080C022F11"},
    {"00A4000C022F11", "01A4090C022F11"},
    {"00D694000100", "01D694000100"},
    {"00A4000C022F11", "01040000022F11"},
    {"00A4000C022F11", "01440800022F11"},
    {"00A4000C022F11", "01E40000022F11"},
    {"00A4000C022F11", "81D400000A620883022F1180020002"},
    {"00A4000C022F12", "01B201AC01"},
    {"00A4000C022F12", "01DC01AC0100"},
    {"00A4000C022F12", "01A201AC01FF"},
    {"00A4000C022F13", "813296000101"},
    {"00A4000C022F14", "81CB0097015C"},
    {"00A4000C022F14", "81DB0097028000"},
    {"00A4000C027F66", "01A4000C027F66"},
    {"00A4000C027F66", "01A4010C027F66"},
    {"00A4080C047F666F01", "01A4000C027F66"},
    {"00A4000C027F66", "01A4080C047F666F01"},
    {"00A4000C027F66", "01E40000027F66"},
    {"00A4040C05F001020301", "01A4040C05F001020301"},
};

TEST_LOOP(a_file_that_is_not_shareable_is_its_selectors_alone, COUNT_OF(conflicts))
{
    struct test_card *card = with_exclusive_files();
    assert_ok(card, conflicts[_i][0]);
    assert_answer(card, conflicts[_i][1], "6985");
    assert_ok(card, "00A4000C023F00");
    assert_ok(card, SELECT_USIM);
    assert_like(card, conflicts[_i][1], "*9000");
}

TEST(the_holder_may_select_again_and_closing_its_channel_lets_go)
{
    struct test_card *card = with_exclusive_files();
    assert_ok(card, "01A4000C022F11");
    assert_ok(card, "01A4000C022F11");
    assert_answer(card, "01A4000C022F1F", "6A82");
    assert_answer(card, "00B0940001", "6985");
    assert_answer(card, "A0A40000022F11", "9404"); /* TS 51.011 table 11 */
    assert_ok(card, "00708001");
    assert_answer(card, "00B0940001", "FF 9000");
}

/* 8.7 */
TEST(no_channel_is_opened_from_a_df_that_is_not_shareable)
{
    struct test_card *card = with_exclusive_files();
    assert_ok(card, "01A4000C027F66");
    assert_like(card, "0170000001", "69??");
    assert_ok(card, "01A4040C05F001020301");
    assert_like(card, "0170000001", "69??");
    assert_answer(card, "02A4000C023F00", "6881");
}

/* 8.7: 7FFF would lead both channels into the one ADF. */
TEST(an_adf_that_is_not_shareable_is_never_current_twice)
{
    struct test_card *card = with_exclusive_files();
    assert_ok(card, "01A4040C05F001020301");
    assert_ok(card, "01A4000C023F00");
    if (is_like(answer(card, "00A4040C05F001020301"), "9000"))
        assert_answer(card, "01A4000C027FFF", "6985");
}

/* 8.8: what channel 1 is on, what channel 0 deletes, and the DF that channel 1 is left in. */
static const char *const deletions[][4] = {
    {"01A4080C047F106F43", "7F10", "6F43", "7F10"},
    {"01A4080C067F105F3A4F30", "7F10", "5F3A", "7F10"},
    {"01A4080C067F105F3A4F30", "3F00", "7F10", "3F00"},
};

TEST_LOOP(a_shareable_file_is_deleted_under_another_channel, COUNT_OF(deletions))
{
    const char *const *row = deletions[_i];
    struct test_card *card = issuers_card();
    open_channels(card, 1, 1);
    assert_ok(card, row[0]);
    assert_ok(card, with_length("00A4000C", row[1]));
    assert_ok(card, with_length("00E40000", row[2]));
    /* Not even a new file under the same FID takes its place. */
    assert_ok(card, create_file(test_format("82024121 8302%s" OPEN "80020001 8800", row[2])));
    assert_answer(card, "01B0000001", "6986");
    assert_like(card, "81F2000000", test_format("62?? 82027821 8302%s *", row[3]));
}

TEST(deleting_an_adf_ends_its_sessions)
{
    struct test_card *card = issuers_card();
    open_channels(card, 1, 1);
    assert_ok(card, create_file("82027821 83027F66 8405F001020301" OPEN));
    assert_ok(card, "01A4040C05F001020301");
    assert_ok(card, "01A4080C022FE2");
    assert_ok(card, "00E40000027F66");
    assert_answer(card, "01A4000C027FFF", "6A82");
}

TEST(a_df_stays_while_another_channel_has_a_file_in_it_to_itself)
{
    struct test_card *card = issuers_card();
    open_channels(card, 1, 1);
    assert_ok(card, create_file("82027821 83027F66" OPEN));
    assert_ok(card, create_file("82020121 83026F01" OPEN "80020001"));
    assert_ok(card, "00A4000C023F00");
    assert_ok(card, "01A4080C047F666F01");
    assert_answer(card, "00E40000027F66", "6985");
    assert_answer(card, "01B0000001", "FF 9000");
}
