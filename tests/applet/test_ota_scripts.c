/* Remote file management; the clauses are those of TS 102 226. */
#include "tests/support/ota.h"

#define SELECT_ROUTING "00A4090C045FC04F0A"
#define ROUTING_REFRESH "8103010101 82028182 9209 01 3F007FFF5FC04F0A"
#define SHOW_TEXT "8103012180 82028102 8D020441"

enum {
    TAR_NO_RIGHTS = 0xB00002,
    TAR_ALL_RIGHTS = 0xB00004,
};

static const struct {
    uint32_t tar;
    const char *script, *answer;
} scripts[] = {
    /* 5.1 */
    {TAR_USIM, SELECT_ROUTING "00D60000022143 00B0000000", "03 9000 2143FFFF"},
    {TAR_USIM, SELECT_ROUTING "00B0000005", "02 6C04"},
    {TAR_USIM, "00A4000C021234" SELECT_ROUTING, "01 6A82"},
    {TAR_USIM, SELECT_ROUTING "00D6000002 21", "02 6700"},
    {TAR_USIM, SELECT_ROUTING "00D6", "02 6700"},
    {TAR_USIM, "00C0000000", "01 6F00"},
    {TAR_USIM, "00A40004026F07 00C0000001", "02 61?? 62"},
    {TAR_USIM, "00A40004026F07 00C0000000", "02 9000 62*83026F07*"},
    {TAR_USIM, "00A40004026F07 00C00000FF", "02 6C??"},
    {TAR_USIM, "00A4000C026F07 0004000000 00A4000C026F07 0044000000", "04 9000"},
    {TAR_MF, "A0A40000027F20 A0A40000026F07 A0B0000001", "03 9000 08"},
    {TAR_MF, "A0A40000027F20", "01 9F??"},
    {TAR_MF, "A0A40000021234 A0A40000027F20", "01 9404"},
    /* 7.1 to 7.3 */
    {TAR_USIM, "00A4040C07A0000000871004", "01 6A86"},
    {TAR_USIM, "0088008101 00", "01 6D00"},
    {TAR_USIM, "80C2000002 D100", "01 6D00"},
    {TAR_USIM, "00A4000C026F07 01B0000001", "02 6881"},
    {TAR_USIM, "00A4080C022FE2 00B0000001", "02 9000 98"},
    {TAR_MF, "00A4080C047FFF6F07", "01 6A82"},
    {TAR_ALL_RIGHTS, "00E40000027FFF", "01 6985"},
    {TAR_ALL_RIGHTS, "00E0000009 6207 8405A000000001", "01 6985"},
    /* 6.2: that PIN1 is disabled gives a script nothing. */
    {TAR_NO_RIGHTS, "00A4000C026F07 00B0000001", "02 6982"},
    {TAR_NO_RIGHTS, "00A4000C026FAD 00B0000001", "02 9000 ??"},
    {TAR_NO_RIGHTS, VERIFY_ADM1 SELECT_ROUTING "00D600000199", "03 9000"},
    {TAR_ALL_RIGHTS, "00A4080C022FE2 00D600000100", "02 6982"},
    /* 5.2 */
    {TAR_USIM, "AA1B 2209" SELECT_ROUTING "2207 00D60000022143 2205 00B0000000",
     "AB0B 800103 2306 2143FFFF 9000"},
    {TAR_USIM, "AA1B 2209" SELECT_ROUTING "A205 00B0000201 2207 00D60000022143",
     "AB0C 800103 2303 FF9000 2302 9000"},
    {TAR_USIM, "AE80 2209" SELECT_ROUTING "2205 00B0000201 0000",
     "AF80 2302 9000 2303 FF9000 0000"},
    {TAR_USIM, "AA09 2207 00A40004026F07", "AB07 800101 2302 9000"},
    {TAR_USIM, "AA0A 2208 00A40004026F0701", "AB08 800101 2303 62 9000"},
    {TAR_USIM, "AA14 2207 00A4000C021234 2209" SELECT_ROUTING, "AB07 800101 2302 6A82"},
    {TAR_USIM, "AA08 2206 00A4000C026F", "AB07 800101 2302 6700"},
    {TAR_USIM, "AA00", "AB03 800100"},
    {TAR_USIM, "AA0D 2209" SELECT_ROUTING "2400", "AB06 800102 900101"},
    {TAR_USIM, "AA05 2203 00A400", "AB06 800101 900102"},
    {TAR_USIM, "AA03 2209 00", "AB06 800101 900102"},
    {TAR_USIM, "AA01 22", "AB06 800101 900103"},
    {TAR_USIM, "AA02 8100", "AB06 800101 900102"},
    {TAR_USIM, "AA05 22", "AB06 800100 900102"},
    {TAR_USIM, "AE80 2209" SELECT_ROUTING, "AF80 900102 0000"},
    {TAR_USIM, "AA03 830102", "AB06 800101 830101"},
    {TAR_USIM, "AA03 830111", "AB06 800101 830103"},
    {TAR_USIM, "AA02 8300", "AB06 800101 900102"},
    {TAR_USIM, "AA05 8200 830101", "AB06 800102 900101"},
    {TAR_ALL_RIGHTS, "AA00000000", "01 6E00"},
};

TEST_LOOP(a_script_is_answered, COUNT_OF(scripts))
{
    struct test_card *card = ota_card("files: {ADF.USIM/DF.5GS/EF.Routing_Indicator: F0FFFFFF},");
    const char *given = ota_run(card, scripts[_i].tar, scripts[_i].script);
    ck_assert_msg(is_like(given, scripts[_i].answer), "%s is not like %s", given,
                  scripts[_i].answer);
}

TEST(the_terminal_keeps_its_selection_and_gains_no_rights)
{
    struct test_card *card = ota_card(PIN1_ENABLED ",");
    assert_ok(card, SELECT_USIM);
    assert_ok(card, "00A4000C026F07");
    assert_script(card, TAR_USIM, VERIFY_PIN2 SELECT_ROUTING "00D600000199 00A4000C021234",
                  "04 6A82");
    assert_answer(card, "00B0000001", "6982");
    assert_answer(card, "0020008100", "63C3");
    assert_ok(card, VERIFY_PIN1);
    assert_answer(card, "00B0000001", "08 9000");
    assert_script(card, TAR_NO_RIGHTS, "00A4000C026F07 00B0000001", "02 6982");
    assert_script(card, TAR_USIM, SELECT_ROUTING "00B0000001", "02 9000 99");
}

TEST(a_script_is_stored_at_once)
{
    struct test_card *card = ota_card("");
    const size_t stores = card->stores;
    assert_script(card, TAR_USIM, SELECT_ROUTING "00D600000199 00A4080C047FFF6F78 00D60000020400",
                  "04 9000");
    ck_assert_uint_eq(card->stores, stores + 1);
}

TEST(a_chain_keeps_its_selection)
{
    struct test_card *card = ota_card("");
    const char *first = "AA0E 830101 2209" SELECT_ROUTING;
    const char *last = "AA0B 830103 2206 00D600000199";
    assert_script(card, TAR_USIM, first, "AB07 800102 23029000");
    assert_script(card, TAR_USIM, "AA03 830102", "AB03 800101");
    assert_script(card, TAR_USIM, last, "AB07 800102 23029000");
    assert_script(card, TAR_USIM, last, "AB06 800101 830101");
    ota_run(card, TAR_USIM, first);
    assert_script(card, TAR_NO_RIGHTS, last, "AB06 800101 830101");
    ota_run(card, TAR_USIM, first);
    card_reset(card->card);
    assert_script(card, TAR_USIM, last, "AB06 800101 830101");
    ota_run(card, TAR_USIM, first);
    assert_ok(card, SELECT_USIM);
    assert_ok(card, VERIFY_ADM1);
    assert_ok(card, "00E40000025FC0");
    assert_script(card, TAR_USIM, last, "AB06 800101 830101");
}

TEST(objects_are_set_in_blocks_and_retrieved_whole)
{
    struct test_card *card = ota_card(test_format(
        "files: {%s},", file_entry("ADF.USIM/1234", "82023921 83021234" OPEN "80020200", NULL)));
    assert_script(card, TAR_USIM,
                  test_format("00A4000C021234 80DB0080FF 80820100 %s 80DB000005 %s",
                              repeated("11", 251), repeated("11", 5)),
                  "03 9000");
    const char *retrieve = "AA12 2207 00A4000C021234 2207 80CB00800180 00";
    ck_assert(is_like(ota_run(card, TAR_USIM, retrieve), "AB?? 800102 23?? 80820100 11*11 62F1"));
    assert_ok(card, OTA_TERMINAL_PROFILE);
    ota_send(card, ota_packet((struct ota_header){0, 0x21, 0, 0, TAR_USIM}, retrieve));
    ck_assert(is_like(ota_fetch(card), "*AB82010D 800102 23820106 80820100 11*"));
    ota_fetch(card);
    ck_assert(is_like(ota_fetch(card), "*1111 9000"));
}

TEST(a_full_answer_ends_the_script)
{
    struct test_card *card = ota_card("");
    const char *given = ota_run(card, TAR_USIM,
                                test_format("AE80 %s 2209" SELECT_ROUTING "2206 00D600000199 0000",
                                            repeated("2207 00A4000C027FFF", 40)));
    ck_assert(is_like(given, test_format("AF80 %s 0000", repeated("23029000", 26))));
    ck_assert_str_ne(ota_run(card, TAR_USIM, SELECT_ROUTING "00B0000001"), "02900099");
}

static struct test_card *card_in_terminal(const char *settings)
{
    struct test_card *card = ota_card(settings);
    assert_ok(card, OTA_TERMINAL_PROFILE);
    assert_ok(card, SELECT_USIM);
    return card;
}

static const struct {
    const char *script, *command;
} consequences[] = {
    {SELECT_ROUTING "00D600000199 00D600010199", "D014" ROUTING_REFRESH},
    {SELECT_ROUTING "00B0000000", ""},
    {"00A4090C045FD04F01 00D6000001A0", ""},
    {"00A4000C026F78 00D60000020400 0004000000 00A4080C022F05 00D6000002656E",
     "D01C 8103010101 82028182 9211 03 3F007FFF6F78 3F007F206F78 3F002F05"}, /* a link */
    {"00A4000C026F07 00D600080121", "D009 8103010104 82028182"},
    {"00E40000026F78", "D009 8103010100 82028182"},
    {SELECT_ROUTING "0004000000", "D014" ROUTING_REFRESH},
    {"00440900045FC04F0A", "D014" ROUTING_REFRESH},
    {"00040000025FC0", "D009 8103010100 82028182"},
    {"A0A40000027F20 A0A40000026F78 A004000000", "D012 8103010101 82028182 9207 01 3F007F206F78"},
    /* 5.2.1.2, 5.2.1.3 */
    {"AA1E 2209" SELECT_ROUTING "2206 00D600000199 8109 8103550103 82028182",
     "D009 8103010103 82028182"},
    {"AA1E 2209" SELECT_ROUTING "2206 00D600000199 8109 8103011000 82028183",
     "D014" ROUTING_REFRESH},
    {"AA12 810181 810D" SHOW_TEXT, "D00D" SHOW_TEXT},
    {"AA03 810101", "D00D" SHOW_TEXT},
    {"AA03 810102", ""},
    {"AA18 820D" SHOW_TEXT "2207 00A4000C021234", "D00D" SHOW_TEXT},
    {"AA18 820D" SHOW_TEXT "2207 00A4000C026F07", ""},
    {"AA1A 820D" SHOW_TEXT "8200 2207 00A4000C021234", ""},
};

TEST_LOOP(the_terminal_is_told, COUNT_OF(consequences))
{
    struct test_card *card = card_in_terminal("files: {DF.TELECOM/EF.RMA: [0D" SHOW_TEXT "]},");
    ota_run(card, TAR_USIM, consequences[_i].script);
    assert_hex(hex(ota_fetch(card)), consequences[_i].command);
    ck_assert_str_eq(ota_fetch(card), "");
}

TEST(a_refresh_names_an_application_that_is_not_the_terminals)
{
    struct test_card *card = card_in_terminal("");
    assert_ok(card, SELECT_ISIM);
    ota_run(card, TAR_USIM, SELECT_ROUTING "00D600000199");
    ck_assert(is_like(ota_fetch(card), "D0??" ROUTING_REFRESH "2F?? A0000000871002*"));
}

TEST(a_proactive_session_keeps_actions_out)
{
    struct test_card *card = card_in_terminal("");
    ota_run(card, TAR_USIM, SELECT_ROUTING "00D600000199");
    assert_script(card, TAR_USIM, "AA12 810181 810D" SHOW_TEXT, "AB06 800101 810101");
    assert_script(card, TAR_USIM, "AA0F 810D" SHOW_TEXT, "AB03 800101");
    assert_hex(hex(ota_fetch(card)), "D014" ROUTING_REFRESH);
    ck_assert_str_eq(ota_fetch(card), "");
}

TEST(an_early_response_leaves_out_what_follows)
{
    struct test_card *card = ota_card("");
    assert_script(card, TAR_USIM,
                  "AA1D 2209" SELECT_ROUTING "810182 2206 00D600000199 2205 00B0000000",
                  "AB07 800102 23029000");
    assert_script(card, TAR_USIM, SELECT_ROUTING "00B0000001", "02 9000 99");
}
