/* The record pointer, by TS 102 221 8.2.2, 8.4.3 and 11.1.5 to 11.1.8. */
#include "tests/support/commands.h"

/* 2F11 is linear with SFI 20 (P2 from A0), and 2F12 cyclic with SFI 21 (P2 from A8). */
static struct test_card *at_second_record(const char *fid)
{
    struct test_card *card =
        test_card(test_format("files: {%s%s 2F13: {data: ['00'], sfi: 22, read: never}}",
                              file_entry("2F11", "82054221000204 83022F11" OPEN "80020008 8801A0",
                                         "[A1B1, A2B2, A1B3, A4B4]"),
                              file_entry("2F12", "82054621000203 83022F12" OPEN "80020006 8801A8",
                                         "['0030', '0020', '0010']")));
    assert_ok(card, test_format("00A4000C02%s", fid));
    assert_like(card, "00B2000202", "???? 9000");
    assert_like(card, "00B2000202", "???? 9000");
    return card;
}

/* A command, its answer, and then the current record. */
static const char *const on_a_linear_file[][3] = {
    {"00B200A202", "A1B1 9000", "A1B1 9000"},
    {"00B200A302", "A4B4 9000", "A4B4 9000"},
    {"00B203A402", "A1B3 9000", "6A83"},
    {"00DC00A302EEEE", "9000", "EEEE 9000"},
    {"00DC03A402EEEE", "9000", "6A83"},
    {"00A201A402A4B4", "04 9000", "A4B4 9000"},
    {"00A204A501A1", "0301 9000", "A1B3 9000"},
    {"00A200A6030600A1", "0103 9000", "A1B1 9000"},
    {"00A200A6030700A4", "04 9000", "A4B4 9000"},
    {"00B200AA02", "0030 9000", "0030 9000"},
    /* Without an SFI, an absolute access leaves the pointer. */
    {"00B2040402", "A4B4 9000", "A2B2 9000"},
    {"00DC040402EEEE", "9000", "A2B2 9000"},
    {"00A20006030600A1", "03 9000", "A1B3 9000"},
    {"00A4000C022F11", "9000", "6A83"},
    /* A command that fails leaves it too. */
    {"00B200A402", "6A83", "A2B2 9000"},
    {"00B205A402", "6A83", "A2B2 9000"},
    {"00DC00A201EE", "6700", "A2B2 9000"},
    {"00B201BC02", "6A82", "A2B2 9000"},
    {"00B201B401", "6982", "A2B2 9000"},
    {"00B201FC02", REFUSED, "A2B2 9000"},
    {"00B0940001", "6981", "A2B2 9000"},
    {"00A2010401EE", "6282", "A2B2 9000"},
    {"00A4000C022F1F", "6A82", "A2B2 9000"},
};

TEST_LOOP(an_sfi_starts_a_linear_file_afresh, COUNT_OF(on_a_linear_file))
{
    struct test_card *card = at_second_record("2F11");
    assert_like(card, on_a_linear_file[_i][0], on_a_linear_file[_i][1]);
    assert_answer(card, "00B2000402", on_a_linear_file[_i][2]);
}

static const char *const on_a_cyclic_file[][3] = {
    {"00B200AA02", "0030 9000", "0030 9000"},
    {"00B200AB02", "0010 9000", "0010 9000"},
    {"00DC00AB02EEEE", "9000", "EEEE 9000"},
    {"803295000105", "0035 05 9000", "0035 9000"},
    {"8032950002FFCF", "FFFF FFCF 9000", "FFFF 9000"},
    {"8032950002FFD0", "9850", "0020 9000"},
    {"00DC00AA02EEEE", REFUSED, "0020 9000"},
    {"00DC01AC02EEEE", REFUSED, "0020 9000"},
    {"803294000101", "6981", "0020 9000"},
    {"8032B5000101", REFUSED, "0020 9000"},
};

TEST_LOOP(an_sfi_starts_a_cyclic_file_afresh, COUNT_OF(on_a_cyclic_file))
{
    struct test_card *card = at_second_record("2F12");
    assert_like(card, on_a_cyclic_file[_i][0], on_a_cyclic_file[_i][1]);
    assert_answer(card, "00B2000402", on_a_cyclic_file[_i][2]);
}

/* 8.8 */
TEST(each_channel_has_its_own_pointer)
{
    struct test_card *card = at_second_record("2F11");
    assert_answer(card, "0070000001", "01 9000");
    assert_answer(card, "01B200A302", "A4B4 9000");
    assert_ok(card, "01DC020402EEEE");
    assert_answer(card, "00B2000402", "EEEE 9000");
    assert_answer(card, "01B2000402", "A4B4 9000");
}

/* 11.1.8.2: the record and the value have under 128 bytes each. */
TEST(increase_has_its_own_limits)
{
    struct test_card *card = issuers_card();
    assert_ok(card, create_file("82044621007F 83022F11" OPEN "8002007F"));
    assert_ok(card, with_length("00DC0003", repeated("00", 127)));
    assert_answer(card, with_length("80320000", repeated("01", 127)),
                  test_format("%s9000", repeated("01", 254)));
    assert_like(card, with_length("80320000", repeated("00", 128)), REFUSED);
    assert_ok(card, create_file("820446210080 83022F12" OPEN "80020080"));
    assert_ok(card, with_length("00DC0003", repeated("00", 128)));
    assert_like(card, "803200000101", REFUSED);
}
