#include "apdu/apdu.h"
#include "tests/support/test.h"

/* ISO/IEC 7816-3 12.1.3 */
static const struct {
    const char *command, *data;
    uint16_t le;
} cases[] = {
    {"80F2000C", "", 256},
    {"00B0000009", "", 9},
    {"00B0000000", "", 256},
    {"00D60000021122", "1122", 256},
    {"00A40004023F0020", "3F00", 32},
    {"00A40004023F0000", "3F00", 256},
    {"00B00000000123", "", 0x123},
    {"00B00000000000", "", 0xFFFF},
    {"00D600000000021122", "1122", 256},
    {"00A400040000023F000200", "3F00", 512},
};

TEST_LOOP(all_four_cases_are_split, COUNT_OF(cases))
{
    apdu_t apdu;
    ck_assert_uint_eq(apdu_parse(hex(cases[_i].command), &apdu), SW_OK);
    assert_hex(apdu.data, cases[_i].data);
    ck_assert_uint_eq(apdu.le, cases[_i].le);
}

static const struct {
    const char *command;
    sw_t sw;
} refused[] = {
    {"", 0x6700},
    {"00A400", 0x6700},
    {"00A40004023F", 0x6700},
    {"00A40004023F000000", 0x6700},
    {"00B000000001", 0x6700},
    {"00D6000000000211", 0x6700},
    {"00D60000000002112200", 0x6700},
    {"00B000000000000100", 0x6700},
    {"A1A40000023F00", 0x6E00},
    {"10A40004023F00", 0x6E00},
    {"FFCA000000", 0x6E00},
    {"04B0000001", 0x6882},
    {"88F2000000", 0x6882},
    {"60B0000001", 0x6882},
};

TEST_LOOP(bad_lengths_and_classes_get_their_status, COUNT_OF(refused))
{
    apdu_t apdu;
    ck_assert_uint_eq(apdu_parse(hex(refused[_i].command), &apdu), refused[_i].sw);
}

/* TS 102 221 tables 10.3 and 10.4a */
TEST(the_class_byte_carries_the_channel)
{
    static const uint8_t coded[][3] = {
        {0x03, CLA_ISO, 3}, {0x82, CLA_UICC, 2}, {0x40, CLA_ISO, 4}, {0xCF, CLA_UICC, 19}};
    for (size_t i = 0; i < COUNT_OF(coded); i++) {
        const uint8_t command[] = {coded[i][0], INS_STATUS, 0, 0};
        apdu_t apdu;
        ck_assert_uint_eq(apdu_parse(BYTES_OF(command), &apdu), SW_OK);
        ck_assert_uint_eq(apdu.cla, coded[i][1]);
        ck_assert_uint_eq(apdu.channel, coded[i][2]);
        ck_assert_uint_eq(cla_on_channel(coded[i][1], coded[i][2]), coded[i][0]);
    }
}

TEST(status_words_have_meanings)
{
    assert_contains(sw_meaning(0x63C2), "tries left");
    assert_contains(sw_meaning(0x9862), "MAC");
    assert_contains(sw_meaning(0x1234), "unknown");
}
