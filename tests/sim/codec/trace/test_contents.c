#include "sim/codec/trace/describe.h"
#include "tests/support/test.h"

/* NULL where the bytes are not the file's coding. */
static const struct {
    enum directory parent;
    const char *name, *content, *expected;
} contents[] = {
    {DIR_USIM, "EF.IMSI", "08 29 64 80 31 75 39 75 39", "IMSI 246081357935793"},
    {DIR_USIM, "EF.IMSI", "08 29 64"},
    {DIR_MF, "EF.ICCID", "98 88 12 01 00 00 00 00 10 F1", "ICCID 8988211000000000011"},
    {DIR_MF, "EF.PL", "656E FFFF 1B5B", "languages en \\x1B["},
    {DIR_MF, "EF.DIR", "61 0D 4F 05 A000000087 50 04 5553494D FF",
     "application A000000087 \"USIM\""},
    {DIR_USIM, "EF.AD", "80 00 00 03", "type approval, MNC of 3 digits"},
    {DIR_USIM, "EF.ACC", "08 80", "access class 7 11"},
    {DIR_USIM, "EF.UST", "00 00 00 04 00 00 00 00 00 00 00 00 00 00 00 18",
     "services on\n 27 GSM access\n124 subscription identifier privacy\n"
     "125 SUCI calculation by the USIM"},
    {DIR_USIM, "EF.EST", "04", "services on\n  3 APN control list"},
    {DIR_ISIM, "EF.IST", "00", "no service is on"},
    {DIR_USIM, "EF.SPN", "00 4C 7B 62 00 11 24 5D FF", "service provider \"Läb@_¤Ñ\""},
    {DIR_USIM, "EF.SPN", "00 80 041C 001B FFFF", "service provider \"М\\x1B\""},
    {DIR_USIM, "EF.SPN", "00 81 02 08 9C 41 FF", "service provider \"МA\""},
    {DIR_USIM, "EF.SPN", "00 82 02 0400 9C 41", "service provider \"МA\""},
    {DIR_USIM, "EF.FPLMN", "32 14 00 FF FF FF 00 F1 10", "networks 234/001, 001/01"},
    {DIR_USIM, "EF.PLMNwAcT", "42 16 80 48 80", "networks 246/081 (NG-RAN, E-UTRAN, GSM)"},
    {DIR_USIM, "EF.LOCI", "FFFFFFFF 421680 0001 FF 00", "no TMSI, LAI 246/081 0001, updated"},
    {DIR_USIM, "EF.PSLOCI", "C0000001 FFFFFF 421680 000105 01",
     "P-TMSI C0000001, RAI 246/081 000105, not updated"},
    {DIR_USIM, "EF.EPSLOCI", "0B F6 421680 0001 02 66436587 421680 0001 01",
     "GUTI 246/081 MME group 1 code 2 M-TMSI 66436587, TAI 246/081 0001, not updated"},
    {DIR_5GS, "EF.5GS3GPPLOCI", "000B F2 423480 00 0102 66436587 FFFFFF 000000 02",
     "5G-GUTI 244/083 AMF region 0 set 4 pointer 2 5G-TMSI 66436587, no TAI, roaming not allowed"},
    {DIR_5GS, "EF.5GS3GPPNSC", "A0 07 80 01 02 81 02 AABB", "key set 2"},
    {DIR_USIM, "EF.ECC", "11 F2 FF 00", "emergency number 112"},
    {DIR_USIM, "EF.MSISDN", "4D65 04 91 5155F0 FFFFFFFFFFFFFF FFFF", "number +15550 \"Me\""},
    {DIR_5GS, "EF.Routing_Indicator", "71 FF 00 00", "routing indicator 17"},
    {DIR_5GS, "EF.SUPI_NAI", "82 03 614062 FF", "global cable identifier a@b"},
    {DIR_5GS, "EF.SUCI_Calc_Info", "A0 06 0201 0102 0000 A1 07 80 01 1B 81 02 AABB",
     "schemes by priority profile B (key id 27), profile A (key index 2 is past the list), null "
     "scheme\npublic key with id 27: AABB"},
    {DIR_5GS, "EF.SUCI_Calc_Info", "A0 06 02"},
    {DIR_ISIM, "EF.IMPU", "80 05 7369703A61 FF", "sip:a"},
    {DIR_MF, "EF.ARR", "800101 9000 80015A A40683010A950108 FF",
     "read: always; update, deactivate, activate, delete: ADM1"},
    {DIR_MF, "EF.ARR", "800102 840132 A00A A403830181 A403830111 800120 9700",
     "update, INCREASE: (PIN2 or universal PIN); terminate: never"},
    {DIR_MF, "EF.ARR", "800101"},
};

TEST_LOOP(contents_are_put_in_words, COUNT_OF(contents))
{
    char text[512];
    struct writer w = WRITER_ON(text);
    const struct catalog_entry *file =
        catalog_by_name(contents[_i].parent, bytes_of_text(contents[_i].name));
    const char *expected = contents[_i].expected;
    ck_assert_int_eq(describe_content(&w, file, hex(contents[_i].content)), expected != NULL);
    ck_assert_str_eq(writer_text(&w), expected ? expected : "");
}

TEST(a_compact_rule_is_put_in_words)
{
    char text[128];
    struct writer w = WRITER_ON(text);
    ck_assert(describe_compact_rule(&w, hex("26 1A 00 FF"), RULE_OF_DF));
    ck_assert_str_eq(writer_text(&w), "terminate: ADM1; create DF: always; create EF: never");
    ck_assert(!describe_compact_rule(&w, hex("03 00"), RULE_OF_EF));
}

TEST(a_long_description_is_cut_between_characters)
{
    char text[8];
    struct writer w = WRITER_ON(text);
    put_text(&w, "abcäö");
    put_text(&w, "too much");
    ck_assert_str_eq(description_text(&w), "abc...");
}
