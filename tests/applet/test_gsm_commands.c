/* The limits that TS 51.011 6.4, 6.5 and 9 put on each command of class A0. */
#include "tests/support/commands.h"

#define SELECT(fid) "A0A4000002" fid
#define CHV1 "31323334FFFFFFFF"
#define CHV2 "35363738FFFFFFFF"
#define OTHER "39393939FFFFFFFF"

static struct test_card *on_file(const char *fid)
{
    struct test_card *card = test_card(test_format(
        "files: {%s%s%s%s%s}", file_entry("2F11", "82024121 83022F11" OPEN "8002012C 8800", NULL),
        file_entry("2F12", "82054221000203 83022F12" OPEN "80020006 8800", "[A1B1, A2B2, A1B3]"),
        file_entry("2F13", "82054621000302 83022F13" OPEN "80020006 8800", "['000020', '000010']"),
        file_entry("2F14", "82054221000101 83022F14 A503C00140 8A0104" OPEN_RULE "80020001 8800",
                   "[A1]"),
        file_entry("2F15", "82054621000301 83022F15 8A0105 8C030300 00 80020003 8800", NULL)));
    assert_like(card, test_format(SELECT("%s"), fid), "*9000");
    return card;
}

/* 9.2.1, 9.3: bytes 3 to 15, without the RFU half of byte 10. */
static const char *const descriptions[][2] = {
    {"2F11", "012C 2F11 04 00 00 ?? 00 01 02 00 00"},
    {"2F12", "0006 2F12 04 00 00 ?? 00 01 02 01 02"},
    {"2F13", "0006 2F13 04 40 00 0? 00 01 02 03 03"},
    {"2F14", "0001 2F14 04 00 00 ?? 00 04 02 01 01"},
    {"2F15", "0003 2F15 04 00 00 F? FF 01 02 03 03"},
};

TEST_LOOP(an_ef_is_described_in_15_bytes, COUNT_OF(descriptions))
{
    assert_like(on_file("3F00"), test_format(SELECT("%s"), descriptions[_i][0]),
                test_format("0000 %s 9000", descriptions[_i][1]));
}

/* A file, a command and its answer. */
static const char *const commands[][3] = {
    {"2F11", "A0B0012B01", "FF 9000"},
    {"2F11", "A0D6012B020000", "67??"},
    {"2F11", "A0D681000100", "6B00"},
    {"2F11", "A0B2010401", "9408"},
    {"2F11", "A0A2000001FF", "9408"},
    {"2F11", "A0F2000007", "0000 ???? 3F00 01 9000"},
    {"2F11", "A0F2000C00", "6B00"},
    {"2F11", "A0F2010016", "6B00"},
    {"2F11", "A004080000", "6B00"},
    {"2F12", "A0B2000402", "9402"},
    {"2F12", "A0B2000302", "A1B3 9000"},
    {"2F12", "A0B2000202", "A1B1 9000"},
    {"2F12", "A0B2010502", "6B00"},
    {"2F12", "A0DC040402EEEE", "9402"},
    {"2F12", "A0DC010C02EEEE", "6B00"},
    {"2F12", "A0A2001201A1", "01 9000"},
    {"2F12", "A0A2001301A1", "03 9000"},
    {"2F12", "A0A2001002A1B3", "03 9000"},
    {"2F12", "A0A2001001B1", "9404"},
    {"2F12", "A0A2001003A1B1A2", "67??"},
    {"2F12", "A0A2002001A1", "6B00"},
    {"2F12", "A0A2000401A1", "6B00"},
    {"2F12", "A0A2010001A1", "6B00"},
    {"2F12", "A032000003000001", "9408"},
    {"2F13", "A0B2000203", "000010 9000"},
    {"2F13", "A0B2000303", "000010 9000"},
    {"2F13", "A032000003000001", "000021 000001 9000"},
    {"2F13", "A032000003FFFFE0", "9850"},
    {"2F13", "A03200000101", "6703"},
    {"2F13", "A032810003000001", "6B00"},
    {"2F14", "A0B2010401", "A1 9000"},
    {"2F14", "A0DC01040100", "9000"},
    {"2F15", "A032000003000000", "9804"},
    {"2F15", "A004000000", "9804"},
    {"3F00", "A004000000", "9400"},
    {"3F00", "A0A2000001FF", "9400"},
    {"3F00", "A010000002FFFF", "9000"},
    {"3F00", "A0FA010000", "6B00"},
    {"3F00", "A0C0010001", "6B00"},
    {"3F00", "A070000001", "6D00"},
    {"7F20", SELECT("7F10"), "0000 ???? 7F10 02 *9000"},
    {"7F20", SELECT("2FE2"), "9404"},
    {"7F20", "A08800000100", "6710"},
    {"7F20", "A088008010 00000000000000000000000000000000", "6B00"},
    {"7F10", "A088000010 00000000000000000000000000000000", "9408"},
};

TEST_LOOP(each_command_keeps_to_its_clause, COUNT_OF(commands))
{
    assert_like(on_file(commands[_i][0]), commands[_i][1], commands[_i][2]);
}

/* 9.1, case 2a */
TEST(a_length_of_0_reads_256_bytes)
{
    assert_exchange(on_file("2F11"), "A0B0000000", test_format("%s9000", repeated("FF", 256)));
}

/* 9.2.1: bytes 13 to 22. */
TEST(a_df_counts_its_children_and_its_codes)
{
    struct test_card *card = test_card("pins: {pin2: null, puk2: null}\nfiles: {7F66: {type: df},"
                                       " 7F66/5F01: {type: df}, 7F66/6F01: '00', 7F66/6F02: '00'}");
    assert_like(card, SELECT("7F66"),
                "0000 ???? 7F66 02 0000000000 09 ?? 01 02 03 00 838A 0000 9000");
    assert_answer(card, "A020000208" CHV2, "9802");
}

/* 9.2.10 to 9.2.13, 9.4.5 */
TEST(chvs_are_changed_and_enabled_in_keeping_with_their_state)
{
    struct test_card *card = test_card("pins: {puk2_tries: 2}");
    assert_answer(card, "A024000110" CHV1 OTHER, "9808");
    assert_answer(card, "A028000108" OTHER, "9804");
    assert_ok(card, "A028000108" CHV1);
    assert_answer(card, "A028000108" CHV1, "9808");
    assert_answer(card, "A026910108" CHV1, "6B00");
    assert_answer(card, "A028000208" CHV2, "6B00");
    assert_answer(card, "A024000208" CHV2, "6710");
    assert_ok(card, "A024000210" CHV2 OTHER);
    assert_ok(card, "0020008108" OTHER);
    assert_answer(card, "A02C000210" OTHER CHV2, "9804");
    assert_answer(card, "A02C000210" OTHER CHV2, "9840");
    assert_answer(card, "A02C000210 3837363534333231" CHV2, "9840");
}

/* 7.3 */
TEST(chv2_does_not_stand_for_chv1_and_chv1_counts_in_df_telecom)
{
    struct test_card *card = test_card(PIN1_ENABLED);
    assert_like(card, SELECT("7F20"), "*9000");
    assert_ok(card, "A020000208" CHV2);
    assert_like(card, SELECT("6F07"), "*9000");
    assert_answer(card, "A0B0000001", "9804");
    assert_ok(card, "A020000108" CHV1);
    assert_like(card, SELECT("7F10"), "*9000");
    assert_like(card, SELECT("6F43"), "*9000");
    assert_like(card, "A0B0000001", "??9000");
}
