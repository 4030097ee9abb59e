/* TS 102 225. The ciphers meet physical cards' packets in tests/cli/test_ota_vectors.py. */
#include "tests/support/ota.h"

/* An expanded script that makes the routing indicator 99, and its answer. */
#define CHANGE "AA14 2209 00A4090C045FC04F0A 2207 00D6000002 99FF"
#define CHANGED "AB07 800102 23029000"
#define BARE(tar, status) "027100 000B 0A" tar "0000000000 00" status "9000"

#define assert_sent(card, packet, expected)                                                        \
    ck_assert_str_eq(ota_send((card), (packet)), hex_text(hex(expected)))

static const char *secured(uint8_t spi1, uint8_t spi2, uint64_t counter)
{
    return ota_packet((struct ota_header){spi1, spi2, 0x12, 0x12, TAR_SECURE, counter}, CHANGE);
}

static bool is_changed(struct test_card *card)
{
    return strcmp(ota_run(card, TAR_USIM, "00A4090C045FC04F0A 00B0000002"), "02900099FF") == 0;
}

static uint64_t counter_of(const struct test_card *card, uint8_t version)
{
    struct ota_keys keys;
    ck_assert(ota_keys_read(card_fs(card->card), version, &keys));
    return keys.counter;
}

TEST(a_counter_must_rise)
{
    struct test_card *card = ota_card("");
    assert_sent(card, secured(0x16, 1, 0), "027100 000B 0A B00140 0000000000 00 02 9000");
    ck_assert(!is_changed(card));
    assert_sent(card, secured(0x16, 1, 7), "027100 0014 0A B00140 0000000007 00 00" CHANGED "9000");
    ck_assert(is_changed(card));
    reopen(card);
    assert_sent(card, secured(0x16, 1, 7), "027100 000B 0A B00140 0000000007 00 02 9000");
    assert_sent(card, secured(0x1E, 1, 9), "027100 000B 0A B00140 0000000009 00 03 9000");
    assert_sent(card, secured(0x1E, 2, 8), "9000");
    assert_sent(card, secured(0x1E, 2, 8), "027100 000B 0A B00140 0000000008 00 02 9000");
    assert_sent(card, secured(0x16, 0, OTA_COUNTER_MAX), "9000");
    assert_sent(card, secured(0x16, 1, OTA_COUNTER_MAX),
                "027100 000B 0A B00140 FFFFFFFFFF 00 04 9000");
    ck_assert_uint_eq(counter_of(card, 2), 0);
}

TEST(a_counter_that_is_not_checked_is_not_kept)
{
    struct test_card *card = ota_card("");
    assert_sent(card, ota_packet((struct ota_header){0x0E, 0, 0x25, 0x25, TAR_USIM, 9}, CHANGE),
                "9000");
    ck_assert(is_changed(card));
    ck_assert_uint_eq(counter_of(card, 2), 0);
}

TEST(a_script_that_fails_has_spent_its_counter)
{
    struct test_card *card = ota_card("");
    const struct ota_header header = {0x16, 1, 0x25, 0x25, TAR_SECURE, 3};
    assert_sent(card, ota_packet(header, "AA09 2207 00A4000C021234"),
                "027100 0014 0A B00140 0000000003 00 00 AB07 800101 23026A82 9000");
    ck_assert_uint_eq(counter_of(card, 2), 3);
}

TEST(the_counter_is_stored_before_the_script_runs)
{
    struct test_card *card = ota_card("");
    card->stores_left = 0;
    assert_sent(card, secured(0x16, 1, 1), "6581");
    ck_assert_uint_eq(counter_of(card, 1), 0);
    ck_assert(!is_changed(card));
    card->stores_left = 1;
    assert_sent(card, secured(0x16, 1, 1), "027100 000B 0A B00140 0000000001 00 07 9000");
    ck_assert_uint_eq(counter_of(card, 1), 1);
    ck_assert(!is_changed(card));
}

TEST(a_wrong_le_for_the_receipt_lets_no_packet_in_again)
{
    struct test_card *card = ota_card("");
    const char *envelope = ota_envelope(test_format("027000%s", secured(0x16, 1, 1)));
    assert_exchange(card, test_format("%s01", envelope), "6119");
    assert_exchange(card, "00C0000080", "6C19");
    card_reset(card->card);
    assert_answer(card, envelope, "027100 000B 0A B00140 0000000001 00 02 9000");
}

TEST_LOOP(no_bit_of_a_packet_can_be_changed, 2)
{
    struct test_card *card = ota_card("");
    const uint8_t key = _i == 0 ? 0x12 : 0x25;
    const bytes_t packet =
        hex(ota_packet((struct ota_header){0x16, 0x19, key, key, TAR_SECURE, 1}, CHANGE));
    uint8_t *forged = test_alloc(packet.len);
    const size_t stores = card->stores;
    for (size_t bit = 0; bit < 8 * packet.len; bit++) {
        bytes_copy(forged, packet);
        forged[bit / 8] ^= (uint8_t)(1U << bit % 8);
        const char *given = ota_send(card, hex_text(bytes_at(forged, packet.len)));
        ck_assert_msg(is_like(given, "9000") ||
                          is_like(given, "027100 000B 0A ?????? 0000000000 00 0[1569A] 9000"),
                      "bit %zu: %s", bit, given);
    }
    ck_assert_uint_eq(card->stores, stores);
    ota_send(card, hex_text(packet));
    ck_assert(is_changed(card));
}

static const struct {
    struct ota_header header;
    const char *answer;
} refusals[] = {
    {{0x16, 0x19, 0x12, 0x12, 0xB00141, 1}, BARE("B00141", "09")},
    {{0x12, 0x09, 0x12, 0x12, TAR_SECURE, 1}, BARE("B00140", "0A")},
    {{0x0E, 0x19, 0x12, 0x12, TAR_SECURE, 1}, BARE("B00140", "0A")},
    {{0x1D, 0x01, 0x12, 0x15, TAR_SECURE, 1}, BARE("B00140", "0A")}, /* higher as a number */
    {{0x16, 0x19, 0x12, 0x12, 0xB00003, 1}, BARE("B00003", "0A")},
    {{0x17, 0x01, 0x12, 0x12, TAR_SECURE, 1}, BARE("B00140", "06")}, /* a signature */
    {{0x16, 0x19, 0x32, 0x32, TAR_SECURE, 1}, BARE("B00140", "06")}, /* no such keys */
    {{0x16, 0x19, 0x22, 0x12, TAR_SECURE, 1}, BARE("B00140", "06")}, /* A.2 */
    {{0x16, 0x19, 0x15, 0x12, TAR_SECURE, 1}, BARE("B00140", "06")},
    {{0x16, 0x19, 0x25, 0x21, TAR_SECURE, 1}, BARE("B00140", "06")}, /* no falling back to DES */
    {{0x16, 0x03, 0x12, 0x12, TAR_SECURE, 1}, BARE("B00140", "06")},
    {{0x00, 0x09, 0x12, 0x12, TAR_USIM}, BARE("B00001", "06")}, /* 5.1.1, rule 1 */
    {{0x04, 0x11, 0x12, 0x12, TAR_USIM}, BARE("B00001", "06")}, /* rule 2 */
    {{0x01, 0x01, 0x00, 0x02, TAR_USIM}, BARE("B00001", "06")},
    {{0x16, 0x00, 0x12, 0x12, 0xB00141, 1}, "9000"},
};

TEST_LOOP(a_refused_packet_changes_nothing, COUNT_OF(refusals))
{
    struct test_card *card = ota_card("");
    const size_t stores = card->stores;
    assert_sent(card, ota_packet(refusals[_i].header, CHANGE), refusals[_i].answer);
    ck_assert_ptr_nonnull(card_reason(card->card));
    ck_assert_uint_eq(card->stores, stores);
}

TEST(lengths_must_agree)
{
    struct test_card *card = ota_card("");
    assert_sent(card, "000E 0D 0001 0000 B00001 0000000000 00",
                "027100 000E 0A B00001 0000000000 00 00 009000 9000");
    assert_sent(card, "000F 0D 0001 0000 B00001 0000000000 00", "9000");
    assert_sent(card, "000E 0C 0001 0000 B00001 0000000000 00", "9000");
    assert_sent(card, "000F 0E 0001 0000 B00001 0000000000 00 00", BARE("B00001", "06"));
    assert_sent(card, "000E 0D 0001 0000 B00001 0000000000 01", BARE("B00001", "05"));
    assert_sent(card, "000E 0D 0401 1200 B00001 0000000000 00", BARE("B00001", "05"));
}

TEST(a_card_without_keys_takes_no_packet)
{
    assert_sent(test_card(""), ota_packet((struct ota_header){0, 1, 0, 0, TAR_USIM}, CHANGE),
                BARE("B00001", "09"));
}

TEST(parts_come_in_any_order_and_more_than_once)
{
    struct test_card *card = ota_card("");
    const char *packet = secured(0x16, 2, 1);
    const char *first = ota_envelope(test_format("08 7000 0804ABCD0301 %.20s", packet));
    const char *second = ota_envelope(test_format("06 0804ABCD0302 %.20s", packet + 20));
    const char *third = ota_envelope(test_format("06 0804ABCD0303 %s", packet + 40));
    assert_ok(card, first);
    assert_ok(card, second);
    card_reset(card->card);
    assert_ok(card, third);
    assert_ok(card, third);
    assert_ok(card, second);
    ck_assert(!is_changed(card));
    assert_ok(card, first);
    ck_assert(is_changed(card));
    assert_ok(card, first);
    assert_ok(card, second);
    assert_ok(card, ota_envelope(test_format("06 0804ABCE0303 %s", packet + 40)));
    assert_answer(card, third, "027100 000B 0A B00140 0000000001 00 02 9000");
    assert_answer(card, ota_envelope("07 0003014101 7000 00"), "6A84");
}

TEST(other_short_messages_are_no_packets)
{
    struct test_card *card = ota_card("");
    const char *packet = secured(0x16, 1, 1);
    assert_ok(card, ota_envelope(test_format("027100%s", packet)));
    assert_ok(card, ota_envelope(test_format("027001%s", packet)));
    assert_ok(card, ota_envelope("FF7000"));
    assert_ok(card, ota_envelope("05 0003014102 00"));
    ck_assert(!is_changed(card));
}

TEST(a_receipt_goes_by_short_message_to_the_sender)
{
    struct test_card *card = ota_card("");
    const struct ota_header header = {0, 0x21, 0, 0, TAR_MF};
    const char *receipt = "027100 000E 0A B00000 0000000000 00 00 019000";
    assert_sent(card, ota_packet(header, "00A4000C023F00"), test_format("%s 9000", receipt));
    assert_ok(card, OTA_TERMINAL_PROFILE);
    assert_sent(card, ota_packet(header, "00A4000C023F00"), "912B");
    assert_hex(
        hex(ota_fetch(card)),
        test_format("D029 8103011300 82028183 8B1E 41 00 0881 21436587 00 F6 13 %s", receipt));
    assert_sent(card, ota_packet((struct ota_header){0, 0x21, 0, 0, TAR_SECURE}, CHANGE),
                BARE("B00140", "0A"));
}

TEST(a_long_receipt_is_cut_or_comes_in_parts)
{
    struct test_card *card =
        ota_card(test_format("files: {ADF.USIM/EF.NETPAR: '%s'},", repeated("5A", 300)));
    const char *read = "00A4000C026FC4 00B0000000";
    assert_script(card, TAR_USIM, read, test_format("02 62F1 %s", repeated("5A", 128 - 19)));
    assert_ok(card, OTA_TERMINAL_PROFILE);
    assert_sent(card, ota_packet((struct ota_header){0, 1, 0, 0, TAR_USIM}, read),
                "027100 000B 0A B00001 0000000000 00 0B 91A6");
    ck_assert(
        is_like(ota_fetch(card), test_format("*8C 07 0003000301 7100 013A 0A B00001 0000000000 "
                                             "00 00 029000 %s",
                                             repeated("5A", 132 - 16))));
    ck_assert(is_like(ota_fetch(card), test_format("*8C 05 0003000302 %s", repeated("5A", 134))));
    ck_assert(is_like(ota_fetch(card), test_format("*38 05 0003000303 %s", repeated("5A", 50))));
}
