#include "fs/access.h"
#include "fs/format.h"
#include "fs/pin.h"
#include "tests/support/test.h"

#define PIN1 "A406830101950108"
#define ADM1 "A40683010A950108"

enum holder {
    NOBODY,
    WITH_PIN1,
    WITH_ADM1,
    WITH_BOTH,
};

/* Who may read, by ISO/IEC 7816-4 5.4.3: a character for each holder. */
static const struct {
    uint8_t tag;
    const char *rule, *readers;
} rules[] = {
    {0xAB, "8001019000", "yyyy"},
    {0xAB, "8001019700", "nnnn"},
    {0xAB, "8001029000", "nnnn"},
    {0xAB, "800101", "nnnn"},
    {0xAB, "800103" PIN1 "FFFF", "nyny"},
    {0xAB, "800101" PIN1 "800101" ADM1, "nyyy"},
    {0xAB, "800101" PIN1 ADM1, "nnny"},
    {0xAB, "800101 A010" PIN1 ADM1, "nyyy"},
    {0xAB, "800101 AF10" PIN1 ADM1, "nnny"},
    {0xAB, "800101 AF00", "nnnn"},
    {0xAB, "800101 9000 A406830101", "nnnn"},
    {0xAB, "8401B0" ADM1, "nnyy"},
    {0xAB, "8401D6 9000", "nnnn"},
    {0xAB, "800101 9E0111", "nyny"},
    {0x8C, "031A00", "yyyy"},
    {0x8C, "1B1A1A001A", "nnyy"},
    {0x8C, "BB1A1A1A1A1A11", "nyny"},
    {0x8C, "BB1A1A1A111A", "nnyy"},
    {0x8C, "01FF", "nnnn"},
    {0x8C, "0300", "nnnn"},
    {0x8C, "0111 011A", "nyyy"},
    {0x8B, "2F0605", "nyny"},
    {0x8B, "2F06 0003 0108", "nnyy"},
    {0x8B, "2F0610", "nnnn"},
    {0x8B, "2F0677", "nnnn"},
    {0x8B, "2F7703", "nnnn"},
    {0x8B, "2F06", "nnnn"},
    {0, "", "nnnn"},
};

TEST_LOOP(rules_in_all_three_formats_are_enforced, COUNT_OF(rules))
{
    struct fs fs = {0};
    ck_assert_uint_eq(format_card(&fs), SW_OK);
    const struct file file = {.id = FILE_NONE,
                              .parent = catalog_directory(&fs, DIR_PHONEBOOK)->id,
                              .rule_tag = rules[_i].tag,
                              .rule = hex(rules[_i].rule)};
    char readers[5] = "";
    for (enum holder holder = NOBODY; holder <= WITH_BOTH; holder++) {
        const key_set verified = (holder & WITH_PIN1 ? pin_bit(KEY_PIN1) : 0) |
                                 (holder & WITH_ADM1 ? pin_bit(KEY_ADM1) : 0);
        readers[holder] = access_allowed(&fs, &file, MODE_READ, 0xB0, verified) ? 'y' : 'n';
    }
    ck_assert_str_eq(readers, rules[_i].readers);
    fs_free(&fs);
}

/* TS 102 221 table 9.3 has 8 + 8 PINs, 5 + 5 administrative keys and the universal PIN. */
TEST(each_key_reference_has_a_bit_of_its_own)
{
    key_set seen = 0;
    size_t count = 0;
    for (unsigned reference = 0; reference <= 0xFF; reference++) {
        const key_set bit = pin_bit((uint8_t)reference);
        ck_assert_uint_eq(seen & bit, 0);
        seen |= bit;
        count += bit != 0;
    }
    ck_assert_uint_eq(count, 27);
}
