/* The toolkit, by TS 102 221 7.4.2, TS 102 223 and TS 102 241. */
#include "applet/toolkit/toolkit.h"
#include "tests/support/commands.h"

#define SELECT_PROBE "00A4040C05F000000001"
#define PROFILE "8010000009 FFFFFFFFFFFF1FFFFF"
#define POLL "80F2000C00"
#define SUSPEND "8076000004 0101 0201"
#define CHOOSE(item) "80C2000009 D307 82020181 9001" item
#define CALL_CONTROL "80C200000A D408 82028281 86028121"

/* What the probe does when it is triggered, and what it was told. */
static struct {
    vusim_sw answer;
    const char *reply, *text;
    size_t triggers;
    struct vusim_toolkit_event event;
} probe;

static vusim_sw display(struct vusim_call *call, bytes_t text)
{
    return vusim_proactive_send(call, CAT_DISPLAY_TEXT, 0x80, CAT_DISPLAY,
                                &(struct vusim_object){0x8D, text}, 1);
}

static vusim_sw handle(struct vusim_call *call, const struct vusim_toolkit_event *event)
{
    probe.triggers++;
    probe.event = *event;
    if (probe.reply)
        vusim_reply(call, hex(probe.reply).data, hex(probe.reply).len);
    if (probe.text && event->event != VUSIM_EVENT_TERMINAL_RESPONSE)
        display(call, hex(probe.text));
    return probe.answer ? probe.answer : SW_OK;
}

/* Each instruction is a function of the interface. */
static vusim_sw process(struct vusim_call *call, const apdu_t *apdu)
{
    uint8_t number = 0;
    vusim_sw sw = SW_OK;
    switch (apdu->ins) {
    case 1:
        sw = display(call, apdu->data);
        return (vusim_sw)(sw == SW_OK && apdu->p1 ? apdu->p1 << 8 | apdu->p2 : sw);
    case 2:
        return toolkit_queue(call, apdu->p1, apdu->p2, CAT_TERMINAL, apdu->data);
    case 3:
        return vusim_event_set(call, apdu->p1, apdu->p2);
    case 4:
        sw = vusim_menu_add(call, apdu->data, apdu->p1, &number);
        return sw == SW_OK && apdu->p2 ? SW_WRONG_DATA : sw;
    case 5:
        return vusim_menu_change(call, apdu->p1, apdu->data, apdu->p2);
    case 6:
        return vusim_poll_interval(call, (unsigned)apdu->p1 << 8 | apdu->p2);
    case 7:
        return apdu->p1 ? vusim_timer_release(call, apdu->p1) : vusim_timer_allocate(call, &number);
    case 8:
        return vusim_proactive_send(call, apdu->p1, 0, CAT_TERMINAL,
                                    &(struct vusim_object){apdu->p2, apdu->data}, 1);
    case 9:
        return vusim_terminal_has(call, apdu->p1, apdu->p2) ? SW_OK : SW_DATA_NOT_FOUND;
    default:
        return SW_INS_NOT_SUPPORTED;
    }
}

static vusim_sw install(struct vusim_call *call)
{
    return vusim_toolkit_register(call, handle);
}

static struct test_card *probed_card(const char *profile)
{
    static const struct vusim_applet first = {VUSIM_APPLET_ABI,
                                              "first",
                                              {(const uint8_t *)"\xF0\0\0\0\1", 5},
                                              .install = install,
                                              .process = process};
    static const struct vusim_applet second = {VUSIM_APPLET_ABI,
                                               "second",
                                               {(const uint8_t *)"\xF0\0\0\0\2", 5},
                                               .install = install,
                                               .process = process};
    static const struct vusim_applet *const applets[] = {&first, &second};
    memset(&probe, 0, sizeof probe);
    struct test_card *card = test_card_with(profile, applets, COUNT_OF(applets));
    assert_exchange(card, SELECT_PROBE, "9000");
    return card;
}

static struct test_card *started_card(void)
{
    struct test_card *card = probed_card("");
    assert_exchange(card, PROFILE, "9000");
    return card;
}

static const char *response(const char *details, const char *rest)
{
    return with_length("80140000", test_format("8103%s 82028281 %s", details, rest));
}

/* Fetches the command with these details and objects, and answers that it is done. */
static const char *perform(struct test_card *card, const char *details, const char *objects)
{
    const char *command = with_length("D0", test_format("8103%s %s", details, objects));
    assert_exchange(card, test_format("80120000%02zX", hex(command).len),
                    test_format("%s 9000", command));
    return exchange(card, response(details, "830100"));
}

TEST(a_card_with_nothing_to_say_never_asks)
{
    struct test_card *card = test_card("");
    assert_exchange(card, PROFILE, "9000");
    assert_exchange(card, POLL, "9000");
    assert_exchange(card, CALL_CONTROL, "9000");
    assert_exchange(card, CHOOSE("01"), "9000");
    assert_exchange(card, "80C200000C D60A 990103 82028281 9B0100", "9000");
    assert_exchange(card, "8012000010", "6985");
    assert_exchange(card, response("012180", "830100"), "6985");
}

static const char *const refusals[][2] = {
    {"80C2000003 D30582", "6A80"},
    {"80C2000005 D303 820581", "6A80"},
    {"80C2000007 D304 82020181 00", "6A80"},
    {"80C2000006 D104 82028381", "6A80"},
    {"80C2010002 D300", "6A86"},
    {"80C2000000", "6700"},
    {"00C2000002 D300", "6E00"},
    {"81C2000002 D300", "6E00"},
    {"8112000010", "6E00"},
    {"8012000100", "6A86"},
    {"8014000005 8103012180", "6A80"},
    {"A0C2000003 D30582", "6F00"},
    {"A012000010", "6F00"},
    {"A014010003 830100", "6B00"},
};

TEST_LOOP(what_is_malformed_is_refused, COUNT_OF(refusals))
{
    struct test_card *card = test_card("");
    assert_answer(card, "0070000001", "01 9000");
    assert_exchange(card, refusals[_i][0], refusals[_i][1]);
}

/* The command is the one that pySim's tests have for this text. */
TEST(a_command_is_announced_until_it_is_fetched)
{
    struct test_card *card = started_card();
    assert_exchange(card, "8001000004 04486921", "9111");
    assert_exchange(card, "00A4000C026FFF", "6A82");
    assert_exchange(card, "00A40004022FE2", "6119");
    assert_like(card, "00C0000019", "62*9111");
    assert_exchange(card, "0070000001", "01 9111");
    assert_exchange(card, "01A4000C022FE2", "9111");
    assert_exchange(card, "8012000010", "6C11");
    assert_exchange(card, "8012000011", "D00F 8103012180 82028102 8D0404486921 9000");
    assert_exchange(card, POLL, "9000");
    assert_exchange(card, "8012000011", "6985");
    assert_exchange(card, response("022180", "830100"), "6A80");
    assert_exchange(card, response("012180", "830112"), "9000");
    ck_assert_int_eq(probe.event.event, VUSIM_EVENT_TERMINAL_RESPONSE);
    ck_assert_uint_eq(probe.event.command, CAT_DISPLAY_TEXT);
    ck_assert_uint_eq(probe.event.result, CAT_NO_RESPONSE);
}

TEST(a_gsm_terminal_has_the_same_dialogue)
{
    struct test_card *card = probed_card("");
    assert_exchange(card, "8003220100", "9000");
    probe.text = "04486921";
    assert_exchange(card, "A010000003 FFFFFF", "9000");
    assert_exchange(card, "A0C200000A D408 82028281 86028121", "9111");
    assert_exchange(card, "A012000011", "D00F 8103012180 82028102 8D0404486921 9000");
    assert_exchange(card, "A01400000C 8103012180 82028281 830100", "9000");
    probe.reply = "0100";
    probe.answer = SW_WARNING;
    assert_exchange(card, "A0C200000A D408 82028281 86028121", "9E02");
    assert_exchange(card, "A0C0000002", "0100 9111");
}

/* TS 102 223 5.2: a type and qualifier, and the shortest profile that offers it. */
static const char *const offers[][2] = {
    {"0101", "000080"},
    {"2180", "000001"},
    {"1300", "00000002"},
    {"2400", "00000001"},
    {"2600", "00000040"},
    {"2603", "0000000000000004"},
    {"0107", "000000000000000000000000000000000000000000000000000000000008"},
};

TEST_LOOP(the_card_asks_only_for_what_is_offered, COUNT_OF(offers))
{
    struct test_card *card = probed_card("");
    const char *queue = test_format("8002%s00", offers[_i][0]);
    const bytes_t profile = hex(offers[_i][1]);
    uint8_t all_else[40];
    memset(all_else, 0xFF, sizeof all_else);
    all_else[profile.len - 1] ^= profile.data[profile.len - 1];
    assert_exchange(card, queue, "6A81");
    assert_ok(card, with_length("80100000", hex_text(BYTES_OF(all_else))));
    assert_exchange(card, queue, "6A81");
    assert_ok(card, with_length("80100000", offers[_i][1]));
    assert_exchange(card, queue, "910B");
    assert_exchange(card, "8010000001 01", "9000");
}

TEST(commands_wait_in_order_and_are_part_of_the_transaction)
{
    struct test_card *card = started_card();
    assert_exchange(card, "80016A8002 0441", "6A80");
    assert_exchange(card, POLL, "9000");
    for (size_t i = 1; i <= TOOLKIT_QUEUE_MAX; i++)
        assert_exchange(card, test_format("8001000002 04%02zX", i), "910F");
    assert_exchange(card, "8001000002 0441", "6A84");
    for (size_t i = 1; i <= TOOLKIT_QUEUE_MAX; i++)
        ck_assert_str_eq(
            perform(card, test_format("%02zX2180", i), test_format("82028102 8D0204%02zX", i)),
            i < TOOLKIT_QUEUE_MAX ? "910F" : "9000");
}

TEST(a_command_has_at_most_255_bytes)
{
    struct test_card *card = started_card();
    assert_exchange(card, with_length("80010000", repeated("04", 241)), "6700");
    assert_exchange(card, with_length("80010000", repeated("04", 240)), "91FF");
    assert_like(card, "80120000FF", "D081FC 8103012180 82028102 8D81F0 04* 9000");
}

TEST(a_reset_forgets_the_profile_and_the_commands)
{
    struct test_card *card = started_card();
    assert_exchange(card, "8009030100", "9000");
    assert_exchange(card, "80090A0100", "6A88");
    assert_exchange(card, "8001000002 0441", "910F");
    card_reset(card->card);
    assert_exchange(card, SELECT_PROBE, "9000");
    assert_exchange(card, "8009030100", "6A88");
    assert_exchange(card, "8001000002 0441", "6A81");
}

/* The command is TS 102 384's, as oFono has it. */
TEST(a_busy_terminal_gets_the_cards_own_command_at_three_more_polls)
{
    struct test_card *card = started_card();
    assert_exchange(card, "8002010107 9205013F002FE2", "9112");
    for (size_t i = 0; i < 4; i++) {
        assert_exchange(card, "8012000012", "D010 8103010101 82028182 9205013F002FE2 9000");
        assert_exchange(card, response("010101", "83022002"), "9000");
        assert_exchange(card, "00A4000C023F00", "9000");
        assert_exchange(card, POLL, i < 3 ? "9112" : "9000");
    }
    ck_assert_uint_eq(probe.triggers, 0);
}

TEST(a_profile_may_overtake_the_response_to_refresh)
{
    struct test_card *card = started_card();
    assert_exchange(card, "8002010300", "910B");
    assert_like(card, "801200000B", "D009*9000");
    assert_exchange(card, PROFILE, "9000");
    assert_exchange(card, response("010103", "830100"), "9000");
    assert_exchange(card, response("010103", "830100"), "6985");
}

/* TS 102 223 6.5.1: the numbers run from 01 to FE, and then start again. */
TEST(a_response_that_never_came_is_not_taken_for_a_later_one)
{
    struct test_card *card = started_card();
    assert_exchange(card, "8002010300", "910B");
    assert_like(card, "801200000B", "D009*9000");
    assert_exchange(card, PROFILE, "9000");
    for (unsigned last = 1; last <= 0xFE; last++) {
        assert_exchange(card, "8002010300", "910B");
        const char *details = test_format("%02X0103", last % 0xFE + 1);
        ck_assert_str_eq(perform(card, details, "82028182"), "9000");
    }
    assert_exchange(card, response("010103", "830100"), "6985");
}

TEST(a_profile_may_come_on_any_channel)
{
    struct test_card *card = probed_card("");
    assert_answer(card, "0070000001", "01 9000");
    assert_exchange(card, "8110000003 000080", "9000");
    assert_exchange(card, "8002010300", "910B");
}

TEST(the_menu_follows_its_items)
{
    struct test_card *card = probed_card("");
    assert_exchange(card, "8004000101 58", "6A80");
    assert_exchange(card, "8004000001 41", "9000");
    assert_exchange(card, "8004010001 42", "9000");
    card_reset(card->card);
    assert_exchange(card, SELECT_PROBE, "9000");
    assert_exchange(card, "8010000003 FFFFFF", "9000");
    assert_exchange(card, PROFILE, "911A");
    assert_exchange(card, CHOOSE("80"), "9300");
    ck_assert_str_eq(perform(card, "012580", "82028182 8505767573696D 8F028041 8F028142"), "9000");
    assert_exchange(card, CHOOSE("81"), "9000");
    ck_assert_int_eq(probe.event.event, VUSIM_EVENT_MENU_SELECTION);
    ck_assert_uint_eq(probe.event.item, 0x81);
    assert_exchange(card, "80C200000B D309 82020181 900180 1500", "9000");
    assert_exchange(card, "80C200000B D309 82020181 900181 1500", "9000");
    ck_assert_int_eq(probe.event.event, VUSIM_EVENT_MENU_HELP);
    ck_assert_uint_eq(probe.triggers, 2);

    assert_exchange(card, "8005810000", "9116");
    assert_exchange(card, "8005800101 43", "9116");
    ck_assert_str_eq(perform(card, "022500", "82028182 8505767573696D 8F028041"), "9116");
    ck_assert_str_eq(perform(card, "032500", "82028182 8505767573696D 8F028043"), "9000");
    assert_exchange(card, CHOOSE("81"), "9000");
    ck_assert_uint_eq(probe.triggers, 2);
    assert_exchange(card, "8005800000", "9114");
    ck_assert_str_eq(perform(card, "042500", "82028182 8505767573696D 8F00"), "9000");
    assert_ok(card, "00A4040C05F000000002");
    assert_exchange(card, "8005800100", "6A88");
}

TEST(the_menu_takes_its_title_from_ef_sume_and_fits_one_command)
{
    struct test_card *card = probed_card("files: {DF.TELECOM/6F54: {data: 85034C6162FFFF}}");
    assert_exchange(card, with_length("80040000", repeated("41", 65)), "6700");
    for (size_t i = 0; i < 3; i++)
        assert_ok(card, with_length("80040000", repeated("41", 64)));
    assert_exchange(card, with_length("80040000", repeated("41", 33)), "6A84");
    assert_ok(card, with_length("80040000", repeated("41", 32)));
    assert_exchange(card, PROFILE, "91FD");
    assert_like(card, "80120000FD", "D081FA 8103012500 82028182 85034C6162 8F4180* 9000");
}

TEST(the_event_list_has_what_is_both_wanted_and_offered)
{
    struct test_card *card = probed_card("");
    assert_ok(card, "8003030100");
    assert_ok(card, "8003070100");
    assert_exchange(card, "8003400100", "6A80");
    assert_exchange(card, "8010000005 00000000FF", "910E");
    ck_assert_str_eq(perform(card, "010500", "82028182 990103"), "9000");
    assert_exchange(card, "80C2000009 D607 990104 82028281", "9000");
    ck_assert_uint_eq(probe.triggers, 0);
    assert_exchange(card, "80C200000C D60A 990103 82028281 9B0100", "9000");
    ck_assert_int_eq(probe.event.event, VUSIM_EVENT_LOCATION_STATUS);
    assert_exchange(card, "8003030000", "910D");
    ck_assert_str_eq(perform(card, "020500", "82028182 9900"), "9000");
}

TEST(a_poll_triggers_who_asked_for_it)
{
    struct test_card *card = started_card();
    assert_exchange(card, "8006FFFF00", "6A80");
    assert_exchange(card, "8006025800", "910F");
    ck_assert_str_eq(perform(card, "010300", "82028182 8402000A"), "9000");
    assert_ok(card, "00A4040C05F000000002");
    assert_exchange(card, "8006001400", "910F");
    ck_assert_str_eq(perform(card, "020300", "82028182 84020114"), "9000");
    probe.text = "0441";
    assert_exchange(card, POLL, "910F");
    ck_assert_int_eq(probe.event.event, VUSIM_EVENT_STATUS);
    ck_assert_uint_eq(probe.triggers, 2);
}

TEST(one_applet_controls_calls_and_its_failure_stays_on_the_card)
{
    struct test_card *card = started_card();
    assert_ok(card, "8003220100");
    assert_ok(card, "00A4040C05F000000002");
    assert_exchange(card, "8003220100", "6985");
    probe.reply = "0100";
    probe.text = "0441";
    probe.answer = SW_TOOLKIT_BUSY;
    assert_exchange(card, CALL_CONTROL, "9300");
    probe.text = NULL;
    probe.answer = SW_TECHNICAL_PROBLEM;
    assert_exchange(card, CALL_CONTROL, "9000");
    probe.text = "0441";
    probe.answer = SW_OK;
    assert_exchange(card, CALL_CONTROL, "6102");
    assert_exchange(card, "00C0000002", "0100 910F");
}

static const struct {
    const char *envelope;
    enum vusim_event event;
} downloads[] = {
    {"D115 82028381 8B0F 04 028121 7FF6 00000000000000 01 41", VUSIM_EVENT_UNFORMATTED_SMS},
    {"D207 82028381 8C0100", VUSIM_EVENT_CELL_BROADCAST},
    {"D504 82028281", VUSIM_EVENT_MO_SMS_CONTROL},
    {"DF09 82028281 7F80010100", VUSIM_EVENT_UNRECOGNIZED_ENVELOPE},
};

TEST_LOOP(each_envelope_has_its_event, COUNT_OF(downloads))
{
    struct test_card *card = started_card();
    assert_ok(card, test_format("8003%02X0100", downloads[_i].event));
    assert_ok(card, with_length("80C20000", downloads[_i].envelope));
    ck_assert_uint_eq(probe.triggers, 1);
    ck_assert_int_eq(probe.event.event, downloads[_i].event);
}

TEST(an_applet_has_its_own_timers_and_none_of_the_cards_commands)
{
    struct test_card *card = started_card();
    const char *expiry = "80C2000009 D707 82028281 A40101";
    assert_exchange(card, "8008258501 41", "6900");
    assert_exchange(card, "800821FF01 41", "6A80");
    assert_exchange(card, "800827A401 01", "6900");
    assert_ok(card, expiry);
    for (size_t i = 0; i <= 8; i++)
        assert_exchange(card, "8007000000", i < 8 ? "9000" : "6A84");
    assert_exchange(card, "800827A401 01", "910E");
    ck_assert_str_eq(perform(card, "012700", "82028182 A40101"), "9000");
    assert_ok(card, expiry);
    ck_assert_int_eq(probe.event.event, VUSIM_EVENT_TIMER_EXPIRATION);
    assert_ok(card, "8007010000");
    assert_exchange(card, "8007010000", "6A88");
    assert_ok(card, expiry);
    ck_assert_uint_eq(probe.triggers, 2);
}

/* TS 102 221 11.1.22.1. The second time, only the card's files are left. */
TEST_LOOP(a_suspension_waits_for_the_session_and_keeps_the_toolkit, 2)
{
    struct test_card *card = started_card();
    assert_exchange(card, "8001000002 0441", "910F");
    assert_exchange(card, SUSPEND, "6985");
    ck_assert_str_eq(perform(card, "012180", "82028102 8D020441"), "9000");
    assert_exchange(card, "8004000001 41", "9116");
    ck_assert_str_eq(perform(card, "022500", "82028182 8505767573696D 8F028041"), "9000");
    const bytes_t token = bytes_slice(hex(answer(card, SUSPEND)), 2, 8);
    if (_i)
        reopen(card);
    else
        card_reset(card->card);
    assert_exchange(card, with_length("80760100", hex_text(token)), "9000");
    /* The item did not come from `install`, so the terminal's menu is now out of date. */
    assert_exchange(card, POLL, _i ? "9114" : "9000");
    if (_i)
        ck_assert_str_eq(perform(card, "032500", "82028182 8505767573696D 8F00"), "9000");
    assert_exchange(card, "8001000002 0441", "910F");
    ck_assert_str_eq(perform(card, _i ? "042180" : "032180", "82028102 8D020441"), "9000");
}
