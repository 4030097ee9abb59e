#include "sim/support/console.h"
#include "sim/support/parse.h"
#include "tests/support/test.h"

static const char *const spellings[] = {
    "00a4ff",           "00 A4 FF",    "00:a4:ff",       "0x00a4ff",
    "0x00, 0xA4, 0xff", " 00a4\tff\n", "00\302\240a4ff",
};

TEST_LOOP(hex_is_taken_as_people_write_it, COUNT_OF(spellings))
{
    uint8_t bytes[3];
    struct vusim_error err;
    ck_assert(parse_hex_exact(spellings[_i], bytes, sizeof bytes, &err));
    ck_assert_mem_eq(bytes, "\x00\xA4\xFF", 3);
}

static const char *const bad_hex[][2] = {
    {"00a4f", "odd number"},      {"0 0a4 ff", "odd number"},    {"00g4ff", "'g' (character 3)"},
    {"00a4", "2 bytes, where 3"}, {"00a4ff00", "longer than 3"}, {"0x", "not a hex digit"},
};

TEST_LOOP(bad_hex_gets_its_cause, COUNT_OF(bad_hex))
{
    uint8_t bytes[3];
    struct vusim_error err;
    ck_assert(!parse_hex_exact(bad_hex[_i][0], bytes, sizeof bytes, &err));
    assert_contains(err.message, bad_hex[_i][1]);
}

TEST(numbers_are_decimal_or_hex_and_in_range)
{
    uint64_t n = 0;
    struct vusim_error err;
    ck_assert(parse_number("010", 0, 99, &n, &err) && n == 10);
    ck_assert(parse_number("0x1F", 0, 99, &n, &err) && n == 31);
    ck_assert(!parse_number("", 0, 99, &n, &err));
    ck_assert(!parse_number("1f", 0, 99, &n, &err));
    ck_assert(!parse_number("100", 0, 99, &n, &err));
    ck_assert(!parse_number("18446744073709551616", 0, UINT64_MAX, &n, &err));
}

TEST(the_nearest_name_is_suggested)
{
    struct suggestion nearest = {.typed = "ISMI"};
    suggestion_offer(&nearest, "iccid");
    suggestion_offer(&nearest, "imsi");
    suggestion_offer(&nearest, "mnc_length");
    ck_assert_str_eq(nearest.best, "imsi");
}

TEST(input_cannot_drive_a_terminal)
{
    char text[64];
    struct writer w = WRITER_ON(text);
    put_printable(&w, bytes_of_text("\xC3\xA9\033[2J\xFF"));
    ck_assert_str_eq(writer_text(&w), "\xC3\xA9\\x1B[2J\\xFF");

    struct vusim_error err;
    error_set(&err, VUSIM_BAD_INPUT, "%s", "a\033b");
    error_prefix(&err, "f:%d: ", 3);
    ck_assert_str_eq(err.message, "f:3: a?b");
}
