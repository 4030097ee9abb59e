/* The cards against the codings in TS 31.121 5.3, read through APDUs. */
#include "fs/catalog.h"
#include "fs/coding.h"
#include "sim/transport/uicc.h"
#include "tests/support/preset.h"
#include "tests/support/test.h"

#define KEY_A "5A8D38864820197C3394B92613B20B91633CBD897119273BF8E4A6F4EEC0A650"
#define KEY_B_X "72DA71976234CE833A6907425867B82E074D44EF907DFB4B3E21C1C2256EBCD1"
#define KEY_B "04" KEY_B_X "5A7DED52FCBB097A4ED250E036C7B9C8C7004C4EEDC4F068CD7BF8D3F900E3B4"
#define LOCATION "000BF24234800001026643658742348000000101"
#define CALC_INFO FID_DF_5GS, FID_SUCI_CALC_INFO
#define LOCI FID_DF_5GS, FID_5GS3GPPLOCI

static const struct {
    int number;
    uint16_t df, fid;
    const char *content; /* NULL: not available */
} codings[] = {
    {1, CALC_INFO, "A006000002010102A16B80011B8141" KEY_B "80011E8120" KEY_A},
    {3, CALC_INFO, NULL},
    {3, FID_DF_SAIP, FID_SAIP_SUCI_CALC_INFO, NULL},
    {4, LOCI, LOCATION},
    {5, LOCI, LOCATION},
    {6, LOCI, LOCATION},
    {7, CALC_INFO, "A0020101A100"},
    {8, LOCI, LOCATION},
    {11, CALC_INFO, "A006010102020000A16B80011E8120" KEY_A "80011B8141" KEY_B},
    {12, CALC_INFO, NULL},
    {12, FID_DF_SAIP, FID_SAIP_SUCI_CALC_INFO, NULL},
    {13, CALC_INFO, "A000"},
    {14, CALC_INFO, "A0020200"},
    {15, 0, FID_IMSI, "082964803175397539"},
    {16, CALC_INFO,
     "A0060B0101020000A14A8001108120"
     "2E85DAEC6AC9B52B5D2D58023329577549445A393D2A68E61214273495ADBE65"
     "80011E8120" KEY_A},
    {17, CALC_INFO, "A006020101020000A14B80011B812102" KEY_B_X "80011E8120" KEY_A},
};

static struct link *card_of(int number)
{
    return preset_card(test_format("ts31121-5.3.%d", number), NULL);
}

TEST_LOOP(has_the_bytes_of_the_clause, COUNT_OF(codings))
{
    struct link *card = card_of(codings[_i].number);
    const char *expected = codings[_i].content;
    ck_assert_pstr_eq(preset_file_hex(card, codings[_i].df, codings[_i].fid),
                      expected ? hex_text(hex(expected)) : NULL);
    link_close(card);
}

/* 5.3.3.4.1 and 5.3.12.4.1 fix some bits of EF.UST, and leave the rest open. */
TEST_LOOP(has_the_services_of_the_clause, 2)
{
    const bytes_t fixed = hex("02 00 0B 04 03 00 00 00 00 00 30 00 00 00 00 1E");
    const bytes_t value = hex("02 00 08 04 03 00 00 00 00 00 30 00 00 00 00 1E");
    struct link *card = card_of(_i ? 12 : 3);
    const bytes_t table = hex(preset_file_hex(card, 0, FID_UST));
    ck_assert_uint_eq(table.len, fixed.len);
    for (size_t i = 0; i < table.len; i++)
        ck_assert_uint_eq(table.data[i] & fixed.data[i], value.data[i]);
    link_close(card);
}

TEST_LOOP(has_df_5gs_unless_it_is_an_e_utran_card, 17)
{
    static const uint16_t path[] = {FID_CURRENT_ADF, FID_DF_5GS};
    const int number = _i + 1;
    const bool e_utran = number == 9 || number == 10 || number == 15;
    struct link *card = card_of(number);
    const bytes_t table = hex(preset_file_hex(card, 0, FID_UST));
    ck_assert_int_eq(ef_ust_has(table, SERVICE_IDENTIFIER_PRIVACY), !e_utran);
    ck_assert_int_eq(ef_ust_has(table, SERVICE_SUCI_BY_USIM), number == 3 || number == 12);

    struct vusim_error err;
    sw_t sw = 0;
    ck_assert(uicc_select(card, path, COUNT_OF(path), NULL, &sw, &err));
    ck_assert_uint_eq(sw, e_utran ? SW_FILE_NOT_FOUND : SW_OK);
    link_close(card);
}
