/* A file's life, after TS 102 221 11.1.14 and 11.1.15 and TS 102 222 6.3 and 6.4. */
#include "tests/support/card.h"

static struct test_card *administered(void)
{
    struct test_card *card = test_card("");
    assert_ok(card, SELECT_USIM);
    assert_ok(card, VERIFY_ADM1);
    return card;
}

static const char *create(struct test_card *card, const char *objects)
{
    const size_t len = hex(objects).len;
    return answer(card, test_format("00E00000%02zX62%02zX%s", len + 2, len, objects));
}

TEST(a_deactivated_file_can_only_be_selected_and_activated)
{
    struct test_card *card = test_card("");
    assert_ok(card, SELECT_USIM);
    assert_answer(card, "00040000", "6986");
    assert_answer(card, "00040000026F46", "6982");
    assert_ok(card, VERIFY_ADM1);
    assert_ok(card, "00040000026F46");
    assert_answer(card, "00B0000001", "6984");
    assert_exchange(card, "00A40004026F46", "6283");
    /* pySim asks with the status word's second byte. */
    assert_exchange(card, "00C0000083", "6C18");
    assert_contains(exchange(card, "00C0000018"), "8A0104");
    assert_ok(card, "00440000");
    assert_answer(card, "00B0000001", "00 9000");
    assert_answer(card, "00040001", "6A86");
    assert_answer(card, "00040000023F00", "6985");
}

TEST(a_deactivated_df_closes_all_below_it)
{
    struct test_card *card = administered();
    assert_ok(card, "00040800047FFF5FC0");
    assert_answer(card, "00B08A0002", "6984");
    assert_ok(card, "00040000027FFF");
    assert_answer(card, "8078000100", "6985");
    assert_answer(card, SELECT_USIM, "6283");
}

TEST(created_files_work_and_can_be_deleted)
{
    struct test_card *card = administered();
    ck_assert_str_eq(create(card, "82027821 83025F77 8A0105 8B036F0601 81020100"), "9000");
    ck_assert_str_eq(create(card, "820442210004 83024F01 8A0105 8B036F0606 8002000C"), "9000");
    assert_ok(card, "00DC030404AABBCCDD");
    assert_answer(card, "00A40004024F01",
                  "621A 82054221000403 83024F01 8A0105 8B036F0606 8002000C 880108 9000");
    ck_assert_str_eq(create(card, "82024121 83024F21 8C03030000 80020002"), "9000");
    assert_answer(card, "00B0000000", "FFFF 9000");
    assert_answer(card, "00B2030C04", "AABBCCDD 9000");
    assert_answer(card, "00E40000024F21", "6982");
    assert_ok(card, "00E40000024F01");
    assert_answer(card, "00B2010404", "6986");
    assert_ok(card, "00E40000025F77");
    assert_answer(card, "00A4090C045F774F21", "6A82");
    assert_answer(card, "00B0870002", "0809 9000");
}

static const char *const refused[][2] = {
    {"82024121 83026F07 8B036F0603 80020001", "6A89"},
    {"82024121 83023F00 8B036F0603 80020001", "6A89"},
    {"82024121 83026F99 8B036F0603 80020001 880138", "6A89"},
    {"82024121 83027FFF 8B036F0603 80020001", "6A80"},
    {"82024121 83026F99 80020001", "6A80"},
    {"82024121 83026F99 8B036F0603 80020001 D00100", "6A80"},
    {"82024121 83026F99 8B036F0603 800200", "6A80"},
    {"82027821 8410A0000000871002FFFFFFFF8907090000 8B032F0601", "6A8A"},
};

TEST_LOOP(create_refuses_what_would_not_work, COUNT_OF(refused))
{
    struct test_card *card = administered();
    const size_t stores = card->stores;
    ck_assert_str_eq(create(card, refused[_i][0]), refused[_i][1]);
    ck_assert_uint_eq(card->stores, stores);
}

TEST(create_needs_adm_and_space)
{
    static const char big[] = "82024121 8302%04X 8B032F0603 8002FFFF 8800";
    struct test_card *card = test_card("");
    ck_assert_str_eq(create(card, test_format(big, 0x2E00)), "6982");
    assert_ok(card, VERIFY_ADM1);
    for (unsigned i = 0; i < 15; i++)
        ck_assert_str_eq(create(card, test_format(big, 0x2E00 + i)), "9000");
    ck_assert_str_eq(create(card, test_format(big, 0x2E10)), "6A84");
    assert_answer(card, "00E00100026200", "6A86");
}

TEST(a_created_adf_is_an_application)
{
    struct test_card *card = administered();
    ck_assert_str_eq(create(card, "82027821 83027F55 8407A0000000871002 8B032F0601"), "9000");
    assert_answer(card, "80F2000100", "8407A0000000871002 9000");
    assert_ok(card, SELECT_ISIM);
    /* TS 102 221 8.4.1: only the active application's ADF has a FID to select it by. */
    assert_answer(card, "00A4080C027F55", "6A82");
    assert_ok(card, "00A4040E07A0000000871002");
    assert_ok(card, "00A4040E07A0000000871002");
    assert_ok(card, "00A4080C027F55");
    assert_answer(card, "8078000100", "6985");
    assert_contains(card_reason(card->card), "service 124");
    assert_ok(card, "00E40000027FFF");
    assert_answer(card, "80F2000100", "6A86");
}

TEST(delete_spares_the_mf_and_the_iccid)
{
    struct test_card *card = administered();
    assert_ok(card, "00A4000C023F00");
    assert_answer(card, "00E40000023F00", "6985");
    assert_answer(card, "00E40000022FE2", "6982");
    assert_answer(card, "00E40000022F77", "6A82");
    assert_answer(card, "00E40100022F05", "6A86");
    assert_ok(card, "00E40000027F10");
}
