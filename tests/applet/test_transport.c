/* T=0 (TS 102 221 7.3.1), logical channels (8.7) and the transaction. */
#include "tests/support/card.h"

#define ICCID_FCP "6217 82024121 83022FE2 8A0105 8B032F0602 8002000A 880110"

TEST(case_4_data_waits_for_get_response)
{
    struct test_card *card = test_card("");
    assert_exchange(card, "00C0000019", "6F00");
    assert_exchange(card, "00A40004022FE2", "6119");
    assert_exchange(card, "00C0000000", "6C19");
    assert_exchange(card, "00C0000100", "6A86");
    assert_exchange(card, "00C000000100", "6700");
    assert_exchange(card, "00C0000002", "6217 6117");
    assert_exchange(card, "80C0000017", "82024121 83022FE2 8A0105 8B032F0602 8002000A 880110 9000");
    assert_exchange(card, "00C0000001", "6F00");
    assert_exchange(card, "00A40004022FE200", "6119");
    assert_exchange(card, "00C0000019", ICCID_FCP "9000");
}

static const char *const interruptions[] = {"80F2000C", "00", "A1A40000023F00", "02B0000001"};

TEST_LOOP(any_other_command_drops_waiting_data, COUNT_OF(interruptions))
{
    struct test_card *card = test_card("");
    assert_exchange(card, "00A40004022FE2", "6119");
    exchange(card, interruptions[_i]);
    assert_exchange(card, "00C0000019", "6F00");
}

TEST(a_command_answered_6c_has_had_no_effect)
{
    struct test_card *card = test_card("");
    assert_exchange(card, "0070000000", "6C01");
    assert_exchange(card, "81F2000C", "6881");
    assert_exchange(card, "00B0820000", "6C0A");
    assert_exchange(card, "00B0000001", "6986");
    assert_ok(card, "00A4000C022F00");
    assert_exchange(card, "00B2000200", "6C30");
    assert_exchange(card, "00B2000201", "6C30");
    assert_exchange(card, "00C0000030", "6F00");
    assert_contains(exchange(card, "00B2000230"), "A0000000871002");
    assert_contains(exchange(card, "00B2000230"), "A0000000871004");
}

TEST(a_kept_response_is_never_stale)
{
    struct test_card *card = test_card("");
    assert_ok(card, "00A4000C022F05");
    assert_exchange(card, "00B0000000", "6C04");
    assert_ok(card, "00D60000026465");
    assert_exchange(card, "00B0000004", "6465FFFF 9000");
    assert_exchange(card, "00B0000000", "6C04");
    assert_exchange(card, "00B0000103", "65FFFF 9000");
}

TEST(a_command_cut_anywhere_is_refused)
{
    struct test_card *card = test_card("");
    const bytes_t whole = hex("00A4040C07A0000000871002");
    for (size_t len = 0; len < whole.len; len++)
        assert_exchange(card, hex_text(bytes_at(whole.data, len)), len == 4 ? "6A82" : "6700");
}

TEST(channels_have_their_own_selections_and_share_the_pins)
{
    struct test_card *card = test_card(PIN1_ENABLED);
    assert_ok(card, SELECT_USIM);
    assert_ok(card, "00A4000C026F07");
    assert_answer(card, "0070000001", "01 9000");
    assert_answer(card, "81F2000100", "6A86");
    assert_ok(card, "01A4040C07A0000000871004");
    assert_ok(card, "01A4000C026F02");
    assert_ok(card, "012000010831323334FFFFFFFF");
    assert_answer(card, "01B0000003", "803130 9000");
    assert_answer(card, "00B0000003", "080910 9000");

    /* From channel 1, the new channel starts in the ISIM, with no EF. */
    assert_answer(card, "0170000001", "02 9000");
    assert_answer(card, "02B0000001", "6986");
    assert_answer(card, "02B0820003", "803130 9000");
    assert_exchange(card, "02A40004026F02", "6119");
    assert_exchange(card, "00C0000019", "6F00");
}

TEST(channels_are_opened_and_closed)
{
    struct test_card *card = test_card("");
    assert_ok(card, "00700002");
    assert_answer(card, "00700002", "6A86");
    assert_answer(card, "0070000001", "01 9000");
    assert_answer(card, "0070000001", "03 9000");
    assert_answer(card, "0070000001", "6A81");
    assert_answer(card, "00700004", "6881");
    assert_answer(card, "40B0000001", "6881");
    assert_answer(card, "00708000", "6A86");
    assert_answer(card, "00704001", "6A86");
    assert_ok(card, "03708000");
    assert_answer(card, "00708003", "6881");
    card_reset(card->card);
    assert_answer(card, "81F2000C", "6881");
}

TEST(a_change_that_cannot_be_stored_is_undone)
{
    struct test_card *card = test_card("");
    assert_ok(card, "00A4000C022FE2");
    card->stores_left = 0;
    assert_answer(card, "00D68500026465", "6581");
    assert_answer(card, "00B0000002", "9888 9000");
    assert_answer(card, "00B0850002", "FFFF 9000");
    card->stores_left = 1;
    assert_ok(card, "00D68500026465");
    ck_assert_uint_eq(card->stores, 1);
}

/* ISO/IEC 7816-3 8.2.5: once T=15 is named, the bytes after TS xor to zero. */
TEST(the_atr_has_its_check_byte)
{
    const bytes_t atr = card_atr(card_fs(test_card("")->card));
    uint8_t check = 0;
    for (size_t i = 1; i < atr.len; i++)
        check ^= atr.data[i];
    ck_assert(atr.data[0] == 0x3B && check == 0);
    assert_hex(card_atr(card_fs(test_card("atr: 3B00")->card)), "3B00");
}

TEST(get_identity_can_be_set_to_answer_61xx)
{
    struct test_card *card = test_card("t0: {get_identity: 61xx}");
    assert_ok(card, SELECT_USIM);
    assert_exchange(card, "8078000100", "6138");
    ck_assert_uint_eq(hex(exchange(card, "00C0000038")).len, 0x38 + 2);
    assert_exchange(card, "00B0870000", "6C09");
}
