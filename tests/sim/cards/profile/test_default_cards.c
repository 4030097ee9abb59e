/* The presets against the codings of TS 31.121 clause 4. */
#include "fs/path.h"
#include "fs/pin.h"
#include "tests/sim/cards/profile/support.h"

#define DEFAULT "ts31121-default"
#define E_UTRAN "ts31121-e-utran"
#define NR "ts31121-5g-nr"
#define NON_IMSI "ts31121-5g-nr-non-imsi"

static const struct fs *preset(const char *name)
{
    return card_from(test_format("base: %s", name));
}

static const struct {
    const char *preset, *clause, *path, *content;
} codings[] = {
    {DEFAULT, "4.1.1.1", "ADF.USIM/6F07", "062164803175F9FFFF"},
    {DEFAULT, "4.1.1.2", "ADF.USIM/6FAD", "00000003"},
    {DEFAULT, "4.1.1.3", "ADF.USIM/6F7E", "FFFFFFFF4216800001FF00"},
    {DEFAULT, "4.1.1.7", "ADF.USIM/6F7B", "321400322400323400324400325400326400"},
    {DEFAULT, "4.1.1.11", "ADF.USIM/6F60",
     "42148080004214800080422480800042248000804234008000424400800042540080004264008000"
     "4274008000428400800042940080004204108000"},
    {DEFAULT, "4.1.1.12", "ADF.USIM/6F61",
     "52140080005214000080522400800052340080005244008000525400800052640080005274008000"},
    {DEFAULT, "4.1.1.19", "ADF.USIM/6F73", "FFFFFFFFFFFFFF42168000010500"},
    {DEFAULT, "4.1.1.6", "ADF.USIM/6F78", "0080"},
    {DEFAULT, "4.1.1.9", "ADF.USIM/6F56", "00"},
    {DEFAULT, "4.1.1.18", "ADF.USIM/6F31", "FF"},
    {E_UTRAN, "4.4.2", "ADF.USIM/6FE3", "0BF642168000010266431122421680000101"},
    {E_UTRAN, "4.4.3", "ADF.USIM/6F60",
     "42148040004214800080423480400042248000804234004000424400800042540080004214808000"
     "4274008000428400400042940080004204104000"},
    {E_UTRAN, "4.4.4", "ADF.USIM/6F61",
     "52140040005214000080522400400052340040005244008000525400800052640080005274008000"},
    {E_UTRAN, "4.4.6", "ADF.USIM/5F50/4F82",
     "89138000470072006F007500700020004F004E0045FFFFFFFFFFFFFFFFFF89138000470072006F00"
     "750070002000540057004FFFFFFFFFFFFFFFFFFF89178000470072006F0075007000200054004800"
     "5200450045FFFFFFFFFF89158000470072006F0075007000200046004F00550052FFFFFFFFFFFFFF"
     "89158000470072006F0075007000200046004900560045FFFFFFFFFFFFFF89138000470072006F00"
     "7500700020005300490058FFFFFFFFFFFFFFFFFF89178000470072006F0075007000200053004500"
     "560045004EFFFFFFFFFF89178000470072006F00750070002000450049004700480054FFFFFFFFFF"},
    {E_UTRAN, "4.4.7", "ADF.USIM/5F50/4F83",
     "8011800048006F006D00650020004F004E0045FFFFFFFFFFFFFFFFFFFFFF8011800048006F006D00"
     "65002000540057004FFFFFFFFFFFFFFFFFFFFFFF8015800048006F006D0065002000540048005200"
     "450045FFFFFFFFFFFFFF8013800048006F006D006500200046004F00550052FFFFFFFFFFFFFFFFFF"
     "8013800048006F006D006500200046004900560045FFFFFFFFFFFFFFFFFF8011800048006F006D00"
     "650020005300490058FFFFFFFFFFFFFFFFFFFFFF8015800048006F006D0065002000530045005600"
     "45004EFFFFFFFFFFFFFF8015800048006F006D0065002000450049004700480054FFFFFFFFFFFFFF"},
    {NR, "4.9.2", "ADF.USIM/6F07", "082964803175397539"},
    {NR, "4.9.3", "ADF.USIM/5FC0/4F01", "FFFFFFFFFFFFFFFFFFFFFFFFFF42168000000001"},
    {NR, "4.9.5", "ADF.USIM/5FC0/4F0A", "71FF0000"},
    {NR, "4.9.8", "ADF.USIM/6F60",
     "42148040004214800080423480040042248000804234000400424400800042540008004214808000"
     "4274008000428400400042940080004204104000"},
    {NR, "4.9.9", "ADF.USIM/6F61",
     "52140004005214000800521400400052240004005224000800521400800052340004005224008000"},
    {NR, "4.9.4", "ADF.USIM/5FC0/4F07",
     "A006020101020000A16B80011B81410472DA71976234CE833A6907425867B82E074D44EF907DFB4B"
     "3E21C1C2256EBCD15A7DED52FCBB097A4ED250E036C7B9C8C7004C4EEDC4F068CD7BF8D3F900E3B4"
     "80011E81205A8D38864820197C3394B92613B20B91633CBD897119273BF8E4A6F4EEC0A650"},
    {NR, "4.9.0", "ADF.USIM/6FE3", "FFFFFFFFFFFFFFFFFFFFFFFFFFFFFF000001"},
    {NON_IMSI, "4.10.3", "ADF.USIM/5FC0/4F09",
     "823330302D30302D35452D30302D35332D3030403567632E6D6E633031322E6D63633334352E3367"
     "70706E6574776F726B2E6F7267"},
    {NON_IMSI, "4.10.7", "ADF.USIM/6FAD", "00000000"},
    {"nai-gci", "4.10.7", "ADF.USIM/6FAD", "00000000"},
    {"nai-null", "4.10.7", "ADF.USIM/6FAD", "00000000"},
    {"nai-profile-a", "4.10.7", "ADF.USIM/6FAD", "00000000"},
    {"nai-usim-profile-b", "4.10.7", "ADF.USIM/6FAD", "00000000"},
};

TEST(files_have_the_bytes_of_their_clause)
{
    const struct fs *fs = NULL;
    for (size_t i = 0; i < COUNT_OF(codings); i++) {
        if (i == 0 || strcmp(codings[i].preset, codings[i - 1].preset) != 0)
            fs = preset(codings[i].preset);
        const bytes_t content = content_at(fs, codings[i].path);
        ck_assert_msg(bytes_equal(content, hex(codings[i].content)), "%s, %s: %s",
                      codings[i].preset, codings[i].clause, hex_text(content));
    }
}

/* 4.1.1.10 and 4.4.5 */
TEST(first_records_are_filled_and_the_rest_are_empty)
{
    static const char *const books[] = {"7F10/5F3A/4F3A", "ADF.USIM/5F3A/4F3A"};
    const struct fs *fs = preset(E_UTRAN);
    for (size_t i = 0; i < COUNT_OF(books); i++) {
        ck_assert_uint_eq(file_at(fs, books[i])->record_len, 46);
        ck_assert_uint_ge(file_record_count(file_at(fs, books[i])), 10);
        ck_assert(bytes_equal(unpadded_at(fs, books[i]),
                              bytes_of_text("ABCDEFGHIJKLMNOPQRSTUVWXYZABCDEF\x03\x81\x21\xF3")));
    }
    ck_assert(bytes_equal(
        unpadded_at(fs, "ADF.USIM/5F50/4F81"),
        hex("A0158003421680810602020000005F810603030000007FA00D8003421480810608080000011F")));
}

/* 4.4.8, 4.9.6 and 4.9.7: what stands before and after the key, which may have any value. */
static const char *const contexts[][4] = {
    {E_UTRAN, "ADF.USIM/6FE4", "A0 34 80 01 07 81 20", "82 04 00000000 83 04 00000001 84 01 01"},
    {NR, "ADF.USIM/5FC0/4F03", "A0 37 80 01 07 81 20",
     "82 04 00000000 83 04 00000001 84 01 01 85 01 01"},
    {NR, "ADF.USIM/5FC0/4F04", "A0 37 80 01 07 81 20",
     "82 04 00000000 83 04 00000001 84 01 01 85 01 01"},
};

TEST_LOOP(security_contexts_have_no_key, COUNT_OF(contexts))
{
    const bytes_t content = content_at(preset(contexts[_i][0]), contexts[_i][1]);
    ck_assert(bytes_start_with(content, hex(contexts[_i][2])));
    ck_assert(bytes_equal(bytes_from(content, 7 + 32), hex(contexts[_i][3])));
}

/* 4.1.1.8, 4.4.1, 4.9.1 and 4.10.1: the bits that are fixed, and their values. */
static const char *const services[][3] = {
    {DEFAULT, "23 00 0B 04 03", "23 00 08 04 03"},
    {E_UTRAN, "23 00 0B 04 03 0000000000 30", "23 00 08 04 03 0000000000 30"},
    {NR, "23 00 0B 04 03 0000000000 30 00000000 1E", "23 00 08 04 03 0000000000 30 00000000 0E"},
    {NON_IMSI, "23 00 0B 04 03 0000000000 30 00000000 1E 02",
     "23 00 08 04 03 0000000000 30 00000000 0E 02"},
};

TEST_LOOP(service_tables_have_the_fixed_bits, COUNT_OF(services))
{
    const bytes_t table = content_at(preset(services[_i][0]), "ADF.USIM/6F38");
    const bytes_t fixed = hex(services[_i][1]), value = hex(services[_i][2]);
    ck_assert_uint_eq(table.len, fixed.len);
    for (size_t i = 0; i < table.len; i++)
        ck_assert_uint_eq(table.data[i] & fixed.data[i], value.data[i]);
}

/* 4.1.1.14 to 4.1.1.17, 4.1.1.20 and 4.1.1.21 */
TEST(pins_are_those_of_the_clause)
{
    static const struct {
        uint8_t reference;
        const char *code, *unblock;
    } pins[] = {
        {0x01, "32343638FFFFFFFF", "3133323433353436"},
        {0x81, "33353739FFFFFFFF", "3038393738363735"},
        {0x11, "32383339FFFFFFFF", "3032303330343035"},
    };
    const struct fs *fs = preset(DEFAULT);
    for (size_t i = 0; i < COUNT_OF(pins); i++) {
        struct pin pin;
        ck_assert(pin_read(fs, pins[i].reference, &pin));
        ck_assert(bytes_equal(BYTES_OF(pin.code.value), hex(pins[i].code)));
        ck_assert(bytes_equal(BYTES_OF(pin.puk.value), hex(pins[i].unblock)));
    }
}

/* 4.10 and 4.10.2; the application code is that of TS 101 220 annex E. */
TEST(the_card_without_an_imsi_has_its_own_aid)
{
    const struct fs *fs = preset(NON_IMSI);
    ck_assert(bytes_start_with(file_at(fs, "ADF.USIM")->aid, hex("A000000087100B")));
    ck_assert_ptr_null(path_find(fs, "ADF.USIM/6F07"));
}
