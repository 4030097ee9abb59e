/* Codings are written out from the tables of TS 24.501 8.2 and 9.11. */
#include "sim/lab/network/describe.h"
#include "tests/support/test.h"

#define GUTI "F2 423480 000102 66436587"
#define TAI "423480 000001"
#define NULL_SUCI "01 421680 71FF 00 00 53975397F3"

static const struct {
    const char *coded;
    enum nas_type type;
    enum nas_element ie;
    const char *value;
} plain[] = {
    {"7E0041 71 000D" NULL_SUCI, NAS_REGISTRATION_REQUEST, IE_IDENTITY, NULL_SUCI},
    {"7E0041 72 000B" GUTI "2E02 8080 52" TAI, NAS_REGISTRATION_REQUEST, IE_LAST_TAI, TAI},
    {"7E0042 0101 77000B" GUTI "5407 00" TAI, NAS_REGISTRATION_ACCEPT, IE_IDENTITY, GUTI},
    {"7E0043", NAS_REGISTRATION_COMPLETE, IE_IDENTITY, ""},
    {"7E0044 0D", NAS_REGISTRATION_REJECT, IE_IDENTITY, ""},
    {"7E0056 00 020000 21 000102030405060708090A0B0C0D0E0F 2002 AABB", NAS_AUTHENTICATION_REQUEST,
     IE_AUTN, "AABB"},
    {"7E0057 2D04 01020304", NAS_AUTHENTICATION_RESPONSE, IE_RES, "01020304"},
    {"7E0058", NAS_AUTHENTICATION_REJECT, IE_IDENTITY, ""},
    {"7E0059 15 3002 AABB", NAS_AUTHENTICATION_FAILURE, IE_AUTS, "AABB"},
    {"7E005B 01", NAS_IDENTITY_REQUEST, IE_IDENTITY, ""},
    {"7E005C 000D" NULL_SUCI, NAS_IDENTITY_RESPONSE, IE_IDENTITY, NULL_SUCI},
};

TEST_LOOP(reads_and_writes_each_message, COUNT_OF(plain))
{
    struct nas_message message;
    ck_assert_ptr_null(nas_parse(hex(plain[_i].coded), &message));
    ck_assert_int_eq(message.type, plain[_i].type);
    assert_hex(message.ie[plain[_i].ie], plain[_i].value);

    uint8_t buffer[128];
    struct writer w = WRITER_ON(buffer);
    nas_put(&w, &message);
    assert_hex(writer_bytes(&w), plain[_i].coded);
}

TEST(passes_over_unknown_elements_of_every_format)
{
    struct nas_message message;
    /* Each value holds 52, the TAI's identifier. */
    const bytes_t coded = hex("7E0041 79 000B" GUTI "C1 1001 52 7B0002 5252 B1 52" TAI "2F02 0152"
                              "52 423480 000009");
    ck_assert_ptr_null(nas_parse(coded, &message));
    ck_assert_uint_eq(nas_registration_type(&message), REGISTRATION_INITIAL);
    assert_hex(message.ie[IE_LAST_TAI], TAI);
}

TEST_LOOP(looks_behind_each_security_header, 4)
{
    struct nas_message message;
    ck_assert_ptr_null(
        nas_parse(hex(test_format("7E0%d 11223344 05 7E005C 000D" NULL_SUCI, _i + 1)), &message));
    ck_assert(message.is_protected);
    assert_hex(message.ie[IE_IDENTITY], NULL_SUCI);
}

static const struct {
    const char *coded;
    enum nas_type type;
    const char *problem;
} odd[] = {
    {"7E02 11223344 05 9A3C71D2", NAS_CIPHERED, NULL},
    {"2E0101C1FFFF", NAS_SESSION, NULL},
    {"7E0067 01 0002", NAS_UL_TRANSPORT, "mandatory"},
    {"7E0066 50", 0x66, NULL},
    {"7E00", NAS_FOREIGN, "shorter"},
    {"07417108", NAS_FOREIGN, "7E"},
    {"7E0941", NAS_FOREIGN, "reserved"},
    {"7E01 11223344 05 9A3C71D2", NAS_FOREIGN, "no plain message"},
    {"7E02 112233", NAS_FOREIGN, "no plain message"},
    {"7E0041", NAS_REGISTRATION_REQUEST, "ends"},
    {"7E0041 71 00", NAS_REGISTRATION_REQUEST, "mandatory"},
    {"7E005C 000E" NULL_SUCI, NAS_IDENTITY_RESPONSE, "mandatory"},
    {"7E0041 71 000B" GUTI "52 4234", NAS_REGISTRATION_REQUEST, "optional"},
    {"7E0041 71 000B" GUTI "71 00", NAS_REGISTRATION_REQUEST, "optional"},
};

TEST_LOOP(tells_what_it_cannot_read, COUNT_OF(odd))
{
    struct nas_message message;
    const char *problem = nas_parse(hex(odd[_i].coded), &message);
    ck_assert_int_eq(message.type, odd[_i].type);
    ck_assert_int_eq(problem != NULL, odd[_i].problem != NULL);
    if (problem && odd[_i].problem)
        assert_contains(problem, odd[_i].problem);
}

/* TS 31.121 5.3.4.4.1 gives these both logically and coded. */
TEST(codes_a_guti_and_a_tai)
{
    struct guti guti;
    struct tai tai;
    ck_assert(guti_parse("244/083/000102/66436587", &guti));
    ck_assert(tai_parse("244/083/000001", &tai));
    assert_hex(BYTES_OF(guti.coded), GUTI);
    assert_hex(BYTES_OF(tai.coded), TAI);
    ck_assert(!guti_parse("244/083/000102/664365", &guti));
    ck_assert(!tai_parse("244/083/00000102", &tai));
    ck_assert(!tai_parse("24/083/000001", &tai));
}

TEST(pads_the_mnc_in_the_serving_network_name)
{
    struct tai tai;
    char name[NETWORK_NAME_SIZE];
    ck_assert(tai_parse("234/15/000001", &tai));
    ck_assert_str_eq(tai_network_name(&tai, name), "5G:mnc015.mcc234.3gppnetwork.org");
}

TEST(describes_a_request_and_its_container)
{
    char buffer[512];
    struct writer w = WRITER_ON(buffer);
    describe_message(
        &w, hex("7E01 11223344 05 7E0041 02 000B" GUTI "710018 7E0041 02 000B" GUTI "52" TAI),
        &(struct home_network){0});
    ck_assert_str_eq(writer_text(&w), "security protected\nmobility registration\n"
                                      "5G-GUTI 244/083/000102/66436587\n"
                                      "contains REGISTRATION REQUEST:\n"
                                      "5G-GUTI 244/083/000102/66436587\n"
                                      "last visited TAI 244/083/000001\n");
}
