/* SELECT, STATUS and the commands on EFs, after TS 102 221 8.4 and 11. */
#include "tests/support/card.h"

#define USIM_AID "A0000000871002FFFFFFFF8907090000"
#define ISIM_AID "A0000000871004FFFFFFFF8907090000"
#define PIN_STATUS "C60C 900160 830101 830181 83010A"
#define MF_FCP "6226 82027821 83023F00 A506800171870101 8A0105 8B032F0601" PIN_STATUS
#define IMSI "080910101032547698"

#define SMALL_FILES                                                                                \
    "files:\n"                                                                                     \
    "  6F01: {type: linear, record_length: 3, records: 3, sfi: 1, read: always, update: always,\n" \
    "         data: [AA0102, BB0201, CC0102]}\n"                                                   \
    "  6F02: {type: cyclic, record_length: 2, records: 3, sfi: 3, read: always, update: always,\n" \
    "         data: [0001, 0002, 0003]}\n"

TEST(the_fcps_are_those_of_11_1_1_3)
{
    struct test_card *card = test_card("");
    assert_answer(card, "00A40004023F00", MF_FCP "9000");
    assert_answer(card, "00A40000022FE2",
                  "6217 82024121 83022FE2 8A0105 8B032F0602 8002000A 880110 9000");
    assert_answer(card, "00A40004022F00",
                  "621A 82054221003004 83022F00 8A0105 8B032F0603 800200C0 8801F0 9000");
    assert_answer(card, "00A4040410" USIM_AID,
                  "622C 82027821 8410" USIM_AID "8A0105 8B032F0601" PIN_STATUS "9000");
    assert_answer(card, "00A40004026F46",
                  "6216 82024121 83026F46 8A0105 8B036F0603 80020011 8800 9000");
}

static const char *const selections[][3] = {
    /* From ADF.USIM/DF.5GS: the command, its status, and the FID that is current afterwards. */
    {"00A4000C024F0A", "9000", "5FC0"},
    {"00A4000C025FC0", "9000", "5FC0"},
    {"00A4000C025FD0", "9000", "5FD0"},
    {"00A4000C023F00", "9000", "3F00"},
    {"00A4000C", "9000", "3F00"},
    {"00A4000C027FFF", "9000", USIM_AID},
    {"00A4030C", "9000", USIM_AID},
    {"00A4080C047F105F3A", "9000", "5F3A"},
    {"00A4080C067FFF5F3B4F20", "9000", "5F3B"},
    {"00A4090C024F01", "9000", "5FC0"},
    {"00A4000C026F07", "6A82", "5FC0"},
    {"00A4000C027F10", "6A82", "5FC0"},
    {"00A4000C02FFFF", "6A82", "5FC0"},
    {"00A4000C024F07", "6A82", "5FC0"},
    {"00A4010C024F0A", "6A82", "5FC0"},
    {"00A4080C043F002F00", "6A82", "5FC0"},
    {"00A4080C042F002F00", "6A82", "5FC0"},
    {"00A4090C027FFF", "6A82", "5FC0"},
    {"00A4040C05A000000003", "6A82", "5FC0"},
    {"00A4040C", "6A82", "5FC0"},
    {"00A4000C013F", "6A87", "5FC0"},
    {"00A4080C037F105F", "6A87", "5FC0"},
    {"00A4030C023F00", "6A87", "5FC0"},
    {"00A4040C11" USIM_AID "00", "6A87", "5FC0"},
    {"00A4020C023F00", "6A86", "5FC0"},
    {"00A40008023F00", "6A86", "5FC0"},
    {"00A4000D023F00", "6A86", "5FC0"},
    {"00A4000C02", "6700", "5FC0"},
    {"00A4000402", "6700", "5FC0"},
    {"00A4030C01", "6700", "5FC0"},
    {"00A4080404", "6700", "5FC0"},
    {"80A4000C023F00", "6E00", "5FC0"},
    {"00F2000000", "6E00", "5FC0"},
    {"00EE000000", "6D00", "5FC0"},
};

TEST_LOOP(select_reaches_what_8_4_allows, COUNT_OF(selections))
{
    struct test_card *card = test_card("");
    assert_ok(card, SELECT_USIM);
    assert_ok(card, "00A4010C025FC0");
    assert_answer(card, selections[_i][0], selections[_i][1]);
    const char *name = selections[_i][2];
    assert_contains(answer(card, "80F20000"),
                    test_format("820278218%s%s", strlen(name) == 4 ? "302" : "410", name));
}

/* Without data SELECT is of case 2, and is sent again with the Le that 6Cxx gave. */
TEST(the_parent_and_the_mf_give_their_fcp_without_being_named)
{
    struct test_card *card = test_card("");
    assert_ok(card, "00A4080C047F105F3A");
    assert_exchange(card, "00A4030400", "6C20");
    assert_exchange(card, "00A4030420",
                    "621E 82027821 83027F10 8A0105 8B032F0601" PIN_STATUS "9000");
    assert_contains(answer(card, "00A4000400"), "8202782183023F00");
    assert_answer(card, "00A4030400", "6A82");
}

TEST(applications_are_found_by_partial_aid_in_order)
{
    struct test_card *card = test_card("");
    assert_answer(card, "80F2000100", "6A86");
    assert_answer(card, "00A4000C027FFF", "6A82");
    assert_answer(card, "00A4030C", "6A82");
    static const char *const steps[][3] = {
        {"0C", "9000", USIM_AID}, {"0E", "9000", ISIM_AID}, {"0E", "6A82", ISIM_AID},
        {"0F", "9000", USIM_AID}, {"0F", "6A82", USIM_AID}, {"0E", "9000", ISIM_AID},
        {"0D", "9000", ISIM_AID},
    };
    for (size_t i = 0; i < COUNT_OF(steps); i++) {
        assert_answer(card, test_format("00A404%s05A000000087", steps[i][0]), steps[i][1]);
        assert_answer(card, "80F2000100", test_format("8410%s9000", steps[i][2]));
    }
    assert_ok(card, "00A4000C023F00");
    assert_answer(card, "80F2010100", "8410" ISIM_AID "9000");
    assert_answer(card, "00A4044C07A0000000871002", "6A82");
    assert_ok(card, "00A4044C07A0000000871004");
    assert_answer(card, "80F2000100", "6A86");
    assert_ok(card, "80F2020C");
    assert_answer(card, "80F2030C", "6A86");
    assert_answer(card, "80F20002", "6A86");
}

TEST(binary_files_are_read_and_updated_within_their_size)
{
    struct test_card *card = test_card("");
    assert_answer(card, "00B0000001", "6986");
    assert_ok(card, SELECT_USIM);
    assert_exchange(card, "00B0870009", IMSI "9000");
    assert_exchange(card, "00B0000702", "7698 9000");
    assert_exchange(card, "00B0000703", "6C02");
    assert_exchange(card, "00B0000901", "6B00");
    assert_exchange(card, "00B0960001", "6A82");
    assert_exchange(card, "00B09F0001", "6A86");
    assert_exchange(card, "00B0A70001", "6A86");
    assert_exchange(card, "00B0810001", "6981");
    assert_exchange(card, "00B2010409", "6981");
    assert_exchange(card, "00B00000010000", "6700");
    assert_exchange(card, "00D6000001FF", "6982");
    assert_contains(card_reason(card->card), "ADM1");

    assert_ok(card, "00D68D0902AABB");
    assert_exchange(card, "00D6000B02CCDD", "6700");
    assert_exchange(card, "00D6000C01CC", "6B00");
    assert_exchange(card, "00D60000", "6700");
    assert_answer(card, "00B0000800", "FFAABBFF 9000");
}

TEST(the_record_pointer_moves_as_in_11_1_5)
{
    struct test_card *card = test_card(SMALL_FILES);
    assert_answer(card, "00B2000C03", "6A83");
    assert_answer(card, "00B2000A03", "AA0102 9000");
    assert_answer(card, "00B2030403", "CC0102 9000");
    assert_answer(card, "00B2000303", "6A83");
    assert_answer(card, "00B2000203", "BB0201 9000");
    assert_ok(card, "00DC000403112233");
    assert_ok(card, "00DC000203445566");
    assert_answer(card, "00DC000203778899", "6A83");
    assert_answer(card, "00B2000303", "112233 9000");
    assert_answer(card, "00B2040403", "6A83");
    assert_answer(card, "00B2010503", "6A86");
    assert_answer(card, "00DC0104021122", "6700");
    assert_ok(card, "00A4000C026F01");
    assert_answer(card, "00B2000303", "445566 9000");
}

TEST(a_cyclic_file_wraps_and_drops_its_oldest_record)
{
    struct test_card *card = test_card(SMALL_FILES);
    assert_ok(card, "00A4000C026F02");
    assert_answer(card, "00B2000402", "6A83");
    assert_answer(card, "00B2000202", "0001 9000");
    assert_answer(card, "00B2000302", "0003 9000");
    assert_answer(card, "00B2000202", "0001 9000");
    assert_answer(card, "00DC01040200FF", "6981");
    assert_ok(card, "00DC00030200FF");
    assert_answer(card, "00B2000402", "00FF 9000");
    assert_answer(card, "00B2030402", "0002 9000");
}

TEST(increase_adds_to_the_newest_record)
{
    struct test_card *card = test_card("");
    assert_ok(card, SELECT_USIM);
    assert_answer(card, "80329C000201FF", "0001FF 01FF 9000");
    assert_answer(card, "803200000101", "000200 01 9000");
    assert_answer(card, "8032000003FFFE00", "9850");
    assert_answer(card, "803200000400000001", "6700");
    assert_answer(card, "803201000101", "6A86");
    assert_answer(card, "00B2010403", "000200 9000");
    assert_answer(card, "00B2020403", "0001FF 9000");
    assert_answer(card, "803287000101", "6981");
}

static const char *const searches[][3] = {
    /* With the pointer on record 2: the command, its answer, and the current record afterwards. */
    {"00A20104020102", "0103 9000", "AA"}, {"00A20305020102", "0301 9000", "CC"},
    {"00A20004020102", "03 9000", "CC"},   {"00A2010401DD", "6282", "BB"},
    {"00A2010603040201", "02 9000", "BB"}, {"00A2000603060001", "03 9000", "CC"},
    {"00A2000603070001", "01 9000", "AA"}, {"00A20106030C0102", "0103 9000", "AA"},
    {"00A20106030CDD02", "6282", "BB"},    {"00A2040401AA", "6A83", "BB"},
    {"00A20106020400", "6A80", "BB"},      {"00A2010603030001", "6A80", "BB"},
    {"00A2010301AA", "6A86", "BB"},
};

TEST_LOOP(search_record_lists_the_matches, COUNT_OF(searches))
{
    struct test_card *card = test_card(SMALL_FILES);
    assert_answer(card, "00B2000A03", "AA0102 9000");
    assert_answer(card, "00B2000203", "BB0201 9000");
    assert_answer(card, searches[_i][0], searches[_i][1]);
    ck_assert_mem_eq(answer(card, "00B2000403"), searches[_i][2], 2);
}

/* pySim takes EF.URSP for a transparent file, and cannot export one that is as specified. */
TEST(the_default_card_has_no_ursp_but_other_ber_tlv_files)
{
    struct test_card *card = test_card("");
    assert_ok(card, SELECT_USIM);
    assert_answer(card, "00A4090C045FC04F0B", "6A82");
    assert_contains(answer(card, "00A40804067F105F3B4F47"), "82027921");
}

static struct test_card *card_at_ursp(void)
{
    struct test_card *card = test_card("services: {enable: [132]}");
    assert_ok(card, SELECT_USIM);
    assert_ok(card, "00A4090C045FC04F0B");
    assert_answer(card, "80DB0080038001AA", "6982");
    assert_ok(card, VERIFY_ADM1);
    return card;
}

TEST(objects_are_set_listed_replaced_and_deleted)
{
    struct test_card *card = card_at_ursp();
    assert_answer(card, "80CB0080015C", "5C00 9000");
    assert_ok(card, "80DB008B038001AA");
    assert_ok(card, "80DB0080059F2002BBCC");
    assert_ok(card, "80DB0080048002DDEE");
    assert_answer(card, "80CB0080015C", "5C03 9F20 80 9000");
    assert_answer(card, "80CB008B0180", "8002DDEE 9000");
    assert_answer(card, "80CB000000", "6A86");
    assert_ok(card, "80DB0080029F20");
    assert_answer(card, "80CB0080029F20", "6A88");
    assert_answer(card, "80CB0080019F", "6A80");
    assert_answer(card, "80CB0080028000", "6700");
    assert_answer(card, "80DB0080035C0100", "6A80");
    assert_answer(card, "80DB0080028182", "6A80");
    assert_answer(card, "80DB0080048101AABB", "6700");
    assert_answer(card, "80DB00800481820400", "6A84");
    assert_answer(card, "80DB000001AA", "6A86");
    assert_answer(card, "80DB0180028100", "6A86");
    assert_answer(card, "00B0000001", "6981");
}

TEST(a_long_object_travels_in_blocks_and_is_never_half_there)
{
    struct test_card *card = card_at_ursp();
    assert_answer(card, test_format("80DB0080C88082012C%0392d", 1), "63F1");
    assert_answer(card, "80CB00800180", "6A88");
    assert_answer(card, "80DB000001FF", "63F1");
    assert_answer(card, "80DB00400102", "63F1");
    assert_ok(card, test_format("80DB000067%0206d", 3));

    assert_exchange(card, "80CB00800180", "62F1");
    const char *first = test_format("8082012C%0392d02%0110d", 1, 0);
    assert_exchange(card, "00C0000000", test_format("%s9000", first));
    assert_answer(card, "80CB004000", test_format("%s62F1", first));
    assert_exchange(card, "80CB000000", "6C30");
    assert_exchange(card, "80CB000030", test_format("%096d9000", 3));
}

TEST(the_last_block_may_come_again_but_none_may_follow_it)
{
    struct test_card *card = card_at_ursp();
    assert_answer(card, "80DB0080038002AA", "63F1");
    assert_ok(card, "80DB000001BB");
    assert_ok(card, "80DB004001DD");
    assert_answer(card, "80DB000001CC", "6A86");
    assert_answer(card, "80CB00800180", "8002AADD 9000");
}

/* TS 31.102 4.4.11.4, 4.4.11.5 */
TEST(service_136_brings_a_second_record_for_each_nas_context)
{
    struct test_card *one = test_card("");
    struct test_card *two = test_card("services: {enable: [136]}");
    for (unsigned fid = 0x4F03; fid <= 0x4F04; fid++) {
        const char *select = test_format("00A40804067FFF5FC0%04X", fid);
        assert_ok(one, SELECT_USIM);
        assert_contains(answer(one, select), "82054221004001");
        assert_ok(two, SELECT_USIM);
        assert_contains(answer(two, select), "82054221004002");
        assert_ok(two, test_format("00DC020440%0128d", 0));
    }
}

TEST(the_terminal_may_describe_itself_and_ask_for_a_challenge)
{
    struct test_card *card = test_card("");
    assert_ok(card, "8010000003FFFFFF");
    assert_answer(card, "8010010001FF", "6A86");
    assert_ok(card, "80AA000007A9058003043C32");
    assert_answer(card, "80AA000006A9048003043C", "6A80");
    assert_answer(card, "80AA000003A90580", "6A80");
    assert_answer(card, "80AA000102A900", "6A86");
    const char *challenge = exchange(card, "0084000010");
    ck_assert_str_eq(challenge + 32, "9000");
    ck_assert_str_ne(challenge, exchange(card, "0084000010"));
    assert_answer(card, "0084010010", "6A86");
}
