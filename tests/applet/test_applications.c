/* Selection by partial AID, by TS 102 221 8.5 and TS 31.102 5.1.1.1. */
#include "tests/support/commands.h"

#define FIRST "0C"
#define LAST "0D"
#define NEXT "0E"
#define PREVIOUS "0F"
#define ANY_3GPP(occurrence) "00A404" occurrence "05A000000087"
#define ANY_OWN(occurrence) "00A404" occurrence "04F0010203"
#define OWN(n) "00A4040C05F00102030" #n
#define THREE                                                                                      \
    "files: {7F61: {type: df, aid: F001020301}, 7F62: {type: df, aid: F001020302},"                \
    " 7F63: {type: df, aid: F001020303}}"

#define assert_selects(card, command, aid)                                                         \
    do {                                                                                           \
        assert_ok(card, command);                                                                  \
        assert_like(card, "80F2000100", "84??" aid "*9000");                                       \
    } while (0)

TEST(next_and_previous_walk_the_matches_and_stop_at_the_ends)
{
    struct test_card *card = test_card(THREE);
    assert_selects(card, ANY_OWN(FIRST), "F001020301");
    assert_answer(card, ANY_OWN(PREVIOUS), "6A82");
    assert_selects(card, ANY_OWN(NEXT), "F001020302");
    assert_ok(card, "00A4000C023F00");
    assert_selects(card, ANY_OWN(NEXT), "F001020303");
    assert_answer(card, ANY_OWN(NEXT), "6A82");
    assert_selects(card, ANY_OWN(PREVIOUS), "F001020302");
}

/* 8.5.1.2 */
TEST_LOOP(last_is_the_match_that_was_active_last, 2)
{
    struct test_card *card = test_card(THREE);
    assert_ok(card, OWN(3));
    assert_ok(card, OWN(1));
    assert_ok(card, OWN(2));
    assert_ok(card, SELECT_ISIM);
    assert_ok(card, SELECT_USIM);
    if (_i)
        card_reset(card->card);
    assert_selects(card, ANY_OWN(LAST), "F001020302");
    assert_selects(card, ANY_3GPP(LAST), "A0000000871002");
    assert_ok(card, SELECT_ISIM);
    assert_ok(card, OWN(1));
    if (_i)
        reopen(card);
    assert_selects(card, ANY_3GPP(LAST), "A0000000871004");
    assert_selects(card, ANY_OWN(LAST), "F001020301");
    assert_answer(card, "00A4040D04F0010204", "6A82");
}

TEST(last_counts_other_channels_and_ended_sessions)
{
    struct test_card *card = test_card(THREE);
    assert_ok(card, OWN(1));
    assert_answer(card, "0070000001", "01 9000");
    assert_ok(card, "01A4040C05F001020302");
    assert_ok(card, "00708001");
    card_reset(card->card);
    assert_selects(card, ANY_OWN(LAST), "F001020302");
    assert_ok(card, "00A4044C05F001020302");
    assert_selects(card, ANY_OWN(LAST), "F001020302");
}

/* TS 31.102 5.1.1.1 */
TEST(a_reset_leaves_nothing_to_step_from)
{
    struct test_card *card = test_card("");
    assert_ok(card, SELECT_USIM);
    card_reset(card->card);
    assert_like(card, ANY_3GPP(NEXT), REFUSED);
    assert_ok(card, SELECT_ISIM);
    card_reset(card->card);
    assert_like(card, ANY_3GPP(PREVIOUS), REFUSED);
    assert_answer(card, "00A4000C027FFF", "6A82");
}

/* 8.5.3 */
TEST(only_the_active_application_is_terminated_and_the_mf_follows)
{
    struct test_card *card = test_card(THREE);
    assert_ok(card, OWN(2));
    assert_like(card, "00A4044C05F001020301", REFUSED);
    assert_ok(card, "00A4044C05F001020302");
    assert_like(card, "80F2000000", "62?? 82027821 83023F00 *");
    assert_answer(card, "00A4000C027FFF", "6A82");
    assert_answer(card, "00B0000001", "6986");
}

/* Table 11.2 */
TEST(an_occurrence_goes_only_with_an_aid)
{
    assert_like(test_card(""), "00A4000D023F00", "6[AB][08][06]");
    assert_like(test_card(""), "00A4042C05A000000087", "6[AB][08][06]");
}
