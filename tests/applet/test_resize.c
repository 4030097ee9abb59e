/* RESIZE FILE. Its coding is that of TS 102 222; the limits are those of TS 102 221 8.2.2, 8.8
 * and 11.1.1.4. */
#include "tests/support/commands.h"

#define RESIZE(objects) with_length("80D40000", with_length("62", objects))

static struct test_card *with_file(const char *objects)
{
    struct test_card *card = issuers_card();
    assert_ok(card, create_file(objects));
    return card;
}

TEST(a_transparent_file_grows_and_shrinks_at_its_end)
{
    struct test_card *card = with_file("82024121 83022F11" OPEN "80020002 8800");
    assert_ok(card, "00D6000002AABB");
    assert_ok(card, "00A4000C023F00");
    assert_ok(card, RESIZE("83022F11 80020004"));
    assert_answer(card, "00B0000000", "AABBFFFF 9000");
    assert_ok(card, RESIZE("83022F11 80020001"));
    assert_answer(card, "00B0000000", "AA 9000");
    assert_ok(card, RESIZE("83022F11 80020004 A504C1020102"));
    assert_answer(card, "00B0000000", "AA 010202 9000");
    assert_ok(card, RESIZE("83022F11 80020007 A504C2020304"));
    assert_answer(card, "00B0000000", "AA010202 030403 9000");
    assert_like(card, "00A40004022F11", "62?? 82024121 83022F11" OPEN "80020007 8800 9000");
}

TEST(a_linear_file_gains_and_loses_whole_records)
{
    struct test_card *card = with_file("820442210002 83022F11" OPEN "80020002 8800");
    assert_ok(card, "00DC000202AABB");
    assert_ok(card, RESIZE("83022F11 80020006 A504C10200FF"));
    assert_answer(card, "00B2000402", "6A83");
    assert_answer(card, "00B2010402", "AABB 9000");
    assert_answer(card, "00B2030402", "00FF 9000");
    assert_like(card, "00A40004022F11", "62?? 82054221000203 83022F11" OPEN "80020006 8800 9000");
    assert_like(card, RESIZE("83022F11 80020005"), REFUSED);
    assert_like(card, RESIZE("83022F11 80020000"), REFUSED);
    assert_like(card, RESIZE("83022F11 800201FE"), REFUSED);
    assert_ok(card, RESIZE("83022F11 800201FC"));
    assert_answer(card, "00B2FE0402", "FFFF 9000");
}

TEST(another_channels_pointer_does_not_outlive_its_record)
{
    struct test_card *card = with_file("820442210002 83022F11" OPEN "80020008 8800");
    assert_answer(card, "0070000001", "01 9000");
    assert_ok(card, "01A4000C022F11");
    assert_answer(card, "01B2000302", "FFFF 9000");
    assert_ok(card, RESIZE("83022F11 80020002"));
    assert_answer(card, "01B2000402", "6A83");
    assert_answer(card, "01DC000402AABB", "6A83");
    assert_answer(card, "01A2000501FF", "6A83");
}

TEST(a_ber_tlv_file_keeps_its_objects)
{
    struct test_card *card = with_file("82027921 83022F11" OPEN "80020004 8800");
    assert_ok(card, "80DB0080048002AABB");
    assert_answer(card, "80DB0080028100", "6A84");
    assert_like(card, RESIZE("83022F11 80020003"), REFUSED);
    assert_ok(card, RESIZE("83022F11 80020006"));
    assert_ok(card, "80DB0080028100");
    assert_answer(card, "80CB00800180", "8002AABB 9000");
    assert_like(card, "00A40004022F11", "*A5?? 83020000 840101 85020006 *80020006 8800 9000");
}

static const char *const refusals[][2] = {
    {"83022F1F 80020004", "6A82"},
    {"83022F11", "6A80"},
    {"80020004", "6A80"},
    {"83012F 80020004", "6A80"},
    {"83022F11 8003100001", "6A8[04]"},
    {"83022F12 80020004", "6981"},
    {"83022F13 80020004", "6982"},
    {"83022F14 80020004", "698[45]"},
};

TEST_LOOP(what_cannot_be_resized_is_left, COUNT_OF(refusals))
{
    struct test_card *card = with_file("820446210002 83022F12" OPEN "80020002 8800");
    assert_ok(card, create_file("82024121 83022F13 8A0105 8C020100 80020002 8800"));
    assert_ok(card, create_file("82024121 83022F14 8A0104" OPEN_RULE "80020002 8800"));
    assert_ok(card, create_file("82024121 83022F11" OPEN "80020002 8800"));
    assert_like(card, RESIZE(refusals[_i][0]), refusals[_i][1]);
    assert_answer(card, "00B0000000", "FFFF 9000");
}

TEST(a_standard_file_is_resized_by_the_issuer_alone)
{
    struct test_card *card = test_card("");
    assert_ok(card, SELECT_USIM);
    assert_answer(card, RESIZE("83026F7B 8002001E"), "6982");
    assert_ok(card, VERIFY_ADM1);
    assert_ok(card, RESIZE("83026F7B 8002001E"));
    assert_answer(card, "00B0001D00", "FF 9000");
}

/* 11.1.1.4.2: the contents, and here 16 bytes of structure. */
TEST(the_total_size_follows_the_contents)
{
    struct test_card *card = test_card(
        test_format("files: {%s}",
                    file_entry("2F11", "82024121 83022F11" OPEN "80020004 81020014 8800", NULL)));
    assert_ok(card, RESIZE("83022F11 80020100"));
    assert_like(card, "00A40004022F11", "*80020100 81020110 8800 9000");
    assert_ok(card, RESIZE("83022F11 8002FFFF"));
    assert_like(card, "00A40004022F11", "*8002FFFF 810301000F 8800 9000");
    assert_ok(card, RESIZE("83022F11 80020001"));
    assert_like(card, "00A40004022F11", "*80020001 81020011 8800 9000");
}
