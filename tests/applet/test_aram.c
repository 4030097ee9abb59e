/* The objects are those of GlobalPlatform's Secure Element Access Control, clauses 4 to 6. */
#include "tests/support/card.h"

#define SELECT_ARAM "00A4040009A00000015141434C00"
#define GET_ALL "80CAFF4000"
#define GET_NEXT "80CAFF6000"
#define GET_REFRESH_TAG "80CADF2000"
#define TARGET_A "E10A 4F06FFFFFFFFFFAA C100"
#define RULE_A "E211" TARGET_A "E303 D00101"
#define RULE_A_NEVER "E211" TARGET_A "E303 D00100"
#define RULE_B "E211 E10A 4F06FFFFFFFFFFBB C100 E303 D10101"

static struct test_card *aram(const char *profile)
{
    struct test_card *card = test_card(profile);
    assert_ok(card, SELECT_ARAM);
    return card;
}

TEST(rules_are_stored_replaced_and_deleted)
{
    struct test_card *card = aram("");
    assert_answer(card, GET_ALL, "FF4000 9000");
    const char *empty_tag = answer(card, GET_REFRESH_TAG);
    assert_ok(card, "80E2900015 F013" RULE_A);
    ck_assert_str_ne(answer(card, GET_REFRESH_TAG), empty_tag);
    assert_ok(card, "80E2100003 F013E2");
    assert_ok(card, "80E2900112 11 E10A 4F06FFFFFFFFFFBB C100 E303 D10101");
    assert_answer(card, GET_ALL, "FF4026" RULE_B RULE_A "9000");
    assert_ok(card, "80E2900015 F013" RULE_A_NEVER);
    assert_answer(card, "80CAFF500C" TARGET_A, "FF5005 E303D00100 9000");
    assert_ok(card, "80E290000A F108 4F06FFFFFFFFFFAA");
    assert_answer(card, "80E290000A F108 4F06FFFFFFFFFFAA", "6A88");
    assert_answer(card, GET_ALL, "FF4013" RULE_B "9000");
    assert_ok(card, "80E2900002 F100");
    assert_answer(card, GET_ALL, "FF4000 9000");
}

TEST(many_rules_come_in_blocks)
{
    const char *list = RULE_A;
    for (size_t i = 1; i < 20; i++)
        list = test_format("%s, %s", list, RULE_B);
    struct test_card *card = aram(test_format("aram: {rules: [%s]}", list));
    const bytes_t first = hex(answer(card, GET_ALL));
    assert_hex(bytes_slice(first, 0, 5 + 19), "FF4082017C" RULE_A);
    ck_assert_uint_eq(first.len - 2 + hex(answer(card, GET_NEXT)).len - 2, 5 + 20 * 19);
    assert_answer(card, GET_NEXT, "6985");
}

TEST(a_bad_rule_or_a_locked_aram_changes_nothing)
{
    struct test_card *card = aram("aram: {rules: [" RULE_A "]}");
    assert_answer(card, "80E2900015 F013 E211" TARGET_A "E303 D00102", "6A80");
    assert_answer(card, "80E2900003 F013E2", "6A80");
    assert_answer(card, GET_ALL, "FF4013" RULE_A "9000");
    assert_answer(aram("aram: {locked: true}"), "80E2900002 F100", "6982");
    assert_answer(test_card("aram: null"), SELECT_ARAM, "6A82");
}
