/* Files that share their contents, and nothing else. */
#include "tests/support/commands.h"

#define HOLDER "00A4080C022F11"
#define LINK "00A4080C047F106F99"

static struct test_card *linked(const char *holder)
{
    struct test_card *card = test_card(test_format("files: {%s}\nlinks: {DF.TELECOM/6F99: 2F11}",
                                                   file_entry("2F11", holder, NULL)));
    assert_ok(card, VERIFY_ADM1);
    return card;
}

/* A file, a write, and a read that gives it back. */
static const char *const structures[][3] = {
    {"82024121 83022F11" OPEN "80020003 8800", "00D6000003800155", "00B0000003"},
    {"82054221000302 83022F11" OPEN "80020006 8800", "00DC020403800155", "00B2020403"},
    {"82054621000302 83022F11" OPEN "80020006 8800", "00DC000303800155", "00B2010403"},
    {"82027921 83022F11" OPEN "80020010 8800", "80DB008003800155", "80CB00800180"},
};

TEST_LOOP(a_write_through_either_path_shows_through_the_other, 2 * COUNT_OF(structures))
{
    const char *const *row = structures[_i / 2];
    struct test_card *card = linked(row[0]);
    assert_ok(card, _i % 2 ? HOLDER : LINK);
    assert_ok(card, row[1]);
    reopen(card);
    assert_ok(card, VERIFY_ADM1);
    assert_ok(card, _i % 2 ? LINK : HOLDER);
    assert_answer(card, row[2], "800155 9000");
}

TEST(a_write_that_cannot_be_stored_shows_through_neither)
{
    struct test_card *card = linked(structures[0][0]);
    assert_ok(card, LINK);
    card->stores_left = 0;
    assert_answer(card, structures[0][1], "6581");
    assert_answer(card, "00B0000003", "FFFFFF 9000");
    assert_ok(card, HOLDER);
    assert_answer(card, "00B0000003", "FFFFFF 9000");
}

TEST_LOOP(both_paths_have_the_new_size, 2)
{
    struct test_card *card = linked(structures[1][0]);
    assert_ok(card, _i ? HOLDER : LINK);
    assert_ok(card, test_format("80D400000A 6208 8302%s 80020009", _i ? "2F11" : "6F99"));
    assert_like(card, "00A40804022F11", "62?? 82054221000303 *80020009*");
    assert_like(card, "00A40804047F106F99", "62?? 82054221000303 *80020009*");
    assert_answer(card, "00B2030403", "FFFFFF 9000");
}

TEST(a_pointer_on_the_other_path_does_not_outlive_its_record)
{
    struct test_card *card = linked("82054221000304 83022F11" OPEN "8002000C 8800");
    assert_answer(card, "0070000001", "01 9000");
    assert_ok(card, "01A4080C047F106F99");
    assert_answer(card, "01B2000303", "FFFFFF 9000");
    assert_ok(card, "80D400000A 6208 83022F11 80020003");
    assert_answer(card, "01B2000303", "FFFFFF 9000");
}

TEST_LOOP(the_contents_outlive_either_path, 2)
{
    struct test_card *card = linked(structures[0][0]);
    assert_ok(card, _i ? HOLDER : LINK);
    assert_ok(card, structures[0][1]);
    assert_ok(card, _i ? "00E40000022F11" : "00E40000026F99");
    assert_ok(card, _i ? LINK : HOLDER);
    assert_answer(card, "00B0000003", "800155 9000");
}

TEST(each_path_has_its_own_life_cycle)
{
    struct test_card *card = linked(structures[0][0]);
    assert_ok(card, "00040800022F11");
    assert_ok(card, LINK);
    assert_ok(card, structures[0][1]);
}

/* TS 102 221 11.3.2.1: it is one object and one space, by whichever path. */
TEST(a_transfer_is_guarded_through_the_other_path_too)
{
    struct test_card *card = linked(structures[3][0]);
    assert_answer(card, "0070000001", "01 9000");
    assert_ok(card, HOLDER);
    assert_answer(card, "80DB008003800AAA", "63F1");
    assert_like(card, "01A40804047F106F99", "*A5?? 83020004 *");
    assert_answer(card, "81DB0080028000", "6985");
    assert_answer(card, "81DB0080028103", "6A84");
    assert_answer(card, "81CB0080015C", "5C0180 9000");
}

TEST(the_suci_follows_an_imsi_written_in_df_gsm)
{
    struct test_card *card = test_card("suci: {schemes: [{scheme: 'null'}]}");
    assert_ok(card, VERIFY_ADM1);
    assert_ok(card, SELECT_USIM);
    assert_like(card, "8078000100", "*1032547698 9000");
    assert_ok(card, "00A4080C047F206F07");
    assert_ok(card, "00D600080111");
    assert_ok(card, SELECT_USIM);
    assert_like(card, "8078000100", "*1032547611 9000");
}
