/* Class A0, by TS 51.011 clause 9. */
#include "tests/support/card.h"

#define SELECT(fid) "A0A4000002" fid
#define CHV1 "08 31323334FFFFFFFF"
#define WRONG "08 39393939FFFFFFFF"
#define RUN_ALGORITHM "A088000010 23553cbe9637a89d218ae64dae47bf35"
#define RECORDS                                                                                    \
    "files: {2F11: {type: linear, data: [AA01, BB02, AA03], read: always, update: pin1},"          \
    " 2F12: {type: cyclic, data: ['000002', '000001'], read: always, update: always}}"

static void select_file(struct test_card *card, const char *command)
{
    ck_assert_int_eq(strncmp(exchange(card, command), "9F", 2), 0);
}

TEST(select_announces_its_response_with_9f)
{
    struct test_card *card = test_card("");
    assert_exchange(card, SELECT("7F20"), "9F16");
    assert_exchange(card, "A0C0000017", "6716");
    assert_exchange(card, "A0C0000007", "0000 0000 7F20 02 9000");
    assert_exchange(card, "A0C0000007", "6F00");
    /* 10.3.2: read CHV1, update ADM. */
    const bytes_t imsi = hex(answer(card, SELECT("6F07")));
    assert_hex(bytes_slice(imsi, 0, 10), "0000 0009 6F07 04 00 14 FF");
    assert_hex(bytes_from(imsi, 11), "01 02 00 00 9000");
    assert_exchange(card, "A0B0000009", "080910101032547698 9000");
    assert_exchange(card, "A0B000000A", "6709");
    assert_exchange(card, "A0B0000000", "9F09");
    assert_exchange(card, "A0B0000901", "6B00");
}

TEST(get_response_may_be_the_first_command)
{
    struct test_card *card = test_card("");
    assert_exchange(card, "A0C0000007", "0000 0000 3F00 01 9000");
    assert_exchange(card, "A0C0000007", "6F00");
}

static const char *const refusals[][2] = {
    {SELECT("6F07"), "9404"},  {SELECT("7FFF"), "9404"},   {"A0A40004023F00", "6B00"},
    {"A0A40000013F", "6702"},  {"A0B0000001", "9400"},     {"A0B0820001", "6B00"},
    {"A0B2010C01", "6B00"},    {"A0E0000000", "6D00"},     {RUN_ALGORITHM, "9408"},
    {"A0200003" CHV1, "6B00"}, {"A02C0001" CHV1, "6B00"},  {"A0260002" CHV1, "6B00"},
    {"A0200001" CHV1, "9808"}, {"A02000010131", "6708"},   {"A020000100", "6700"},
    {"A0FA000000", "9000"},    {"A0B000000000FF", "6700"},
};

TEST_LOOP(at_the_mf, COUNT_OF(refusals))
{
    assert_exchange(test_card(""), refusals[_i][0], refusals[_i][1]);
}

TEST(a_card_without_df_gsm_has_no_class_a0)
{
    assert_exchange(test_card("files: {DF.GSM: null}"), SELECT("3F00"), "6E00");
}

/* TS 35.208 test set 1 through c2 and c3; osmo-auc-gen gives the same. */
TEST(the_algorithm_is_milenage_with_the_conversion_functions)
{
    struct test_card *card = test_card(PIN1_ENABLED);
    select_file(card, SELECT("7F20"));
    assert_exchange(card, RUN_ALGORITHM, "9804");
    assert_ok(card, "A0200001" CHV1);
    assert_exchange(card, RUN_ALGORITHM, "9F0C");
    assert_exchange(card, "A0C000000C", "46f8416a eae4be823af9a08b 9000");
}

static bytes_t chv_status(struct test_card *card)
{
    return bytes_slice(hex(exchange(card, "A0F2000016")), 18, 4);
}

/* 7.3: a wrong CHV takes no right away until it blocks. */
TEST(chvs_are_counted_blocked_and_unblocked)
{
    struct test_card *card = test_card("pins: {pin1_enabled: true, puk1: '11111111'}");
    select_file(card, SELECT("7F20"));
    select_file(card, SELECT("6F07"));
    assert_exchange(card, "A0B0000001", "9804");
    assert_ok(card, "A0200001" CHV1);
    assert_exchange(card, "A0200001" WRONG, "9804");
    assert_hex(chv_status(card), "828A838A");
    assert_exchange(card, "A0B0000001", "08 9000");
    assert_exchange(card, "A0200001" WRONG, "9804");
    assert_exchange(card, "A0200001" WRONG, "9840");
    assert_exchange(card, "A0B0000001", "9804");
    assert_exchange(card, "A0200001" CHV1, "9840");
    assert_ok(card, "A02C000010 3131313131313131 31323334FFFFFFFF");
    assert_hex(chv_status(card), "838A838A");
    ck_assert(!(hex(exchange(card, "A0F2000016")).data[13] & 0x80));
    assert_ok(card, "A0260001" CHV1);
    ck_assert(hex(exchange(card, "A0F2000016")).data[13] & 0x80);
    assert_exchange(card, "A0260001" CHV1, "9808");
    assert_ok(card, "A0200002 08 35363738FFFFFFFF");
}

TEST(seek_moves_the_pointer_only_when_it_finds)
{
    struct test_card *card = test_card(RECORDS);
    select_file(card, SELECT("2F11"));
    assert_answer(card, "A0A2001001AA", "01 9000");
    assert_answer(card, "A0A2001201AA", "03 9000");
    assert_answer(card, "A0A2001201AA", "9404");
    assert_answer(card, "A0B2000402", "AA03 9000");
    assert_exchange(card, "A0A2000301BB", "9000");
    assert_answer(card, "A0B2000402", "BB02 9000");
    assert_answer(card, "A0A200110102", "9404");
    assert_answer(card, "A0A2001101AA", "03 9000");
    assert_answer(card, "A0B2040402", "9402");
    assert_answer(card, "A0B2010401", "6702");
    assert_answer(card, "A0DC010401CC", "6702");
    assert_answer(card, "A0B0000001", "9408");
    select_file(card, SELECT("2F12"));
    assert_answer(card, "A0B2000403", "000002 9000"); /* 6.4.2.1 */
    assert_answer(card, "A0A200100100", "9408");
}

TEST(a_write_shows_in_the_usim_and_an_invalidated_file_is_closed)
{
    struct test_card *card = test_card("");
    select_file(card, SELECT("7F20"));
    select_file(card, SELECT("6F07"));
    assert_exchange(card, "A0D600080111", "9804");
    assert_ok(card, "A020000A083838383838383838");
    assert_ok(card, "A0D600080111");
    assert_exchange(card, "A044000000", "9810");
    assert_ok(card, "A004000000");
    assert_exchange(card, "A0B0000001", "9810");
    ck_assert_uint_eq(hex(answer(card, SELECT("6F07"))).data[11], 0);
    assert_ok(card, "A044000000");
    assert_ok(card, SELECT_USIM);
    assert_answer(card, "00B0870801", "11 9000");
}
