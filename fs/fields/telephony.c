/* Calls, messages and the phone book. Clauses are those of TS 31.102. */
#include "fs/fields/notation.h"

// clang-format off
#define DIALLED DIALLING("number"), RECORD_NUMBER("ccp_record"), RECORD_NUMBER("ext_record")

/* 4.4.2.3, 4.2.44, 4.2.46, 4.2.97 */
const struct ef_field coding_dialling = MAP(ALPHA("name"), DIALLED);
const struct ef_field coding_bdn = MAP(ALPHA("name"), DIALLED, RECORD_NUMBER("cmi_record"));
const struct ef_field coding_cmi = MAP(ALPHA("name"), RECORD_NUMBER("method"));
const struct ef_field coding_named_uri = MAP(TEXT("uri", .tag = 0x80, REQUIRED), ALPHA("name"));

/* 4.4.2.4, 4.2.68 */
const struct ef_field coding_extension = MAP(
    CHOICE("type", "free|subaddress|additional data"), HEX("data", REST), RECORD_NUMBER("next_record"));

/* 4.2.21; the categories are those of TS 24.008 10.5.4.33 */
const struct ef_field coding_ecc = MAP(
    DIGITS("number", 3), ALPHA("name"),
    SET("categories", 1, .names = "police|ambulance|fire brigade|marine guard|mountain rescue|"
                                  "manual eCall|automatic eCall"));
/* TS 51.011 10.3.27 */
const struct ef_field coding_gsm_ecc = LIST(NULL, OF(DIGITS(NULL, 3)));

/* 4.2.13: the price is units times ten to the exponent */
const struct ef_field coding_puct = MAP(
    STRING(AS_GSM, "currency", 3),
    BITS(2, 0, PART("units", 0xFF0F), BIT("negative_exponent", 0x0010), PART("exponent", 0x00E0)));

/* 4.2.33, 4.2.34 */
#define CALL ALPHA("name"), DIALLED, STRING(AS_TIME, "time", 7), NUMBER("seconds", 3)
#define ENTRY_LINK \
    NAMED_BITS("phone_book_rfu_bits", 1, 0x01, PART("phone_book", 0x01, .names = "global|local")), \
    RECORD_NUMBER("pbr_record"), RECORD_NUMBER("adn_record")
const struct ef_field coding_ici = MAP(CALL, BITS(1, 0, BIT("missed", 0x01)), ENTRY_LINK);
const struct ef_field coding_oci = MAP(CALL, ENTRY_LINK);

/* 4.2.39, 4.2.40 */
#define LEVELS(name) SET(name, 1, .names = "level A|level B|level 0|level 1|level 2|level 3|level 4")
const struct ef_field coding_emlpp = MAP(LEVELS("subscribed"), LEVELS("fast_call_setup"));
const struct ef_field coding_aaem = LEVELS(NULL);

/* 4.2.62 to 4.2.64, 4.2.72 */
#define BY_MESSAGE_TYPE \
    BYTE("voicemail"), BYTE("fax"), BYTE("email"), BYTE("other"), BYTE("videomail", OPTIONAL), RFU(REST, 0xFF)
const struct ef_field coding_mbi = MAP(BY_MESSAGE_TYPE);
const struct ef_field coding_mwis = MAP(SET("waiting", 1, .names = "voicemail|fax|email|other|videomail"), BY_MESSAGE_TYPE);
const struct ef_field coding_cfis = MAP(
    BYTE("profile", .initial = 1), SET("forwarded", 1, .names = "voice|fax|data|SMS|bearer"), DIALLED);
const struct ef_field coding_nia = MAP(RECORD_NUMBER("category"), ALPHA("text"));

/* 4.2.73, 4.2.74 */
const struct ef_field coding_group_ids = LIST(NULL, OF(DIGITS(NULL, 4)));
const struct ef_field coding_active_groups = SET(NULL, 7, .mask = 0xFC);

/* 4.2.14, 4.2.22 */
const struct ef_field coding_cbmi = LIST(NULL, OF(NUMBER(NULL, 2, .nullable = true)));
const struct ef_field coding_cbmir = LIST(NULL, OF(GROUP(NULL, .nullable = true, OF(
    NUMBER("first", 2, REQUIRED), NUMBER("last", 2, REQUIRED)))));

/* 4.2.25, 4.2.27, 4.2.28, 4.2.32 */
const struct ef_field coding_sms = MAP(
    CHOICE("status", "free|read|03=unread|05=sent|07=unsent|0D=sent and report awaited|"
                     "15=sent and report received|1D=sent and report stored"),
    HEX("message", REST));
const struct ef_field coding_smsp = MAP(
    ALPHA("name"),
    INDICATORS,
    STRING(AS_TP_ADDRESS, "destination", 12, .mask = 0x01),
    DIALLING("service_centre", .mask = 0x02),
    BYTE("protocol", .mask = 0x04, .initial = 0xFF),
    BYTE("data_coding", .mask = 0x08, .initial = 0xFF),
    BYTE("validity", .mask = 0x10, .initial = 0xFF));
const struct ef_field coding_smss = MAP(
    BYTE("last_message_reference", .initial = 0xFF), BITS(1, 0xFF, BIT("memory_available", 0x01)), RFU(REST, 0xFF));
const struct ef_field coding_smsr = MAP(BYTE("sms_record"), HEX("report", REST));

/* 4.2.67 to 4.2.70, 4.6.3.1 */
#define IMPLEMENTATION(...) SET("implementation", __VA_ARGS__, .names = "WAP|M-IMAP|SIP")
const struct ef_field coding_mmsn = MAP(
    BITS(2, 0, BIT("used", 0x0100), BIT("read", 0x0200),
         PART("state", 0x0C00, .names = "not retrieved|retrieved|rejected|forwarded")),
    IMPLEMENTATION(1), HEX("notification", REST), RECORD_NUMBER("ext_record"));
const struct ef_field coding_mms_connectivity = LIST(NULL, OF(TAGGED_MAP(0xAB,
    IMPLEMENTATION(1, .tag = 0x80, REQUIRED),
    TEXT("server", .tag = 0x81, REQUIRED),
    OBJECT("authentication_mechanism", 0x84),
    OBJECT("user_name", 0x85),
    LIST("bearers", OF(OBJECT(NULL, 0x82))),
    OBJECT("gateway", 0x83))));
const struct ef_field coding_mmsup = MAP(
    IMPLEMENTATION(1, .tag = 0x80), ALPHA("name", .tag = 0x81), OBJECT("preferences", 0x82));
const struct ef_field coding_mml = LIST(NULL, OF(MAP(
    HEX("tag", REST, .form = AS_TAG, REQUIRED),
    GROUP(NULL, .prefix = PREFIX_BER_LENGTH, OF(
        IMPLEMENTATION(1, .tag = 0x80), OBJECT("file", 0x81), OBJECT("content_tag", 0x82), OBJECT("size", 0x83),
        GROUP("status", .tag = 0x84, OF(
            BITS(1, 0, BIT("read", 0x01), BIT("forwarded", 0x02), BIT("received", 0x04)), SET("reports", 1))),
        ALPHA("name", .tag = 0x85))))));

/* 4.4.2.1 */
static const struct ef_field phone_book_file[] = {
    MAP(CHOICE("file", "C0=ADN|IAP|EXT1|SNE|ANR|PBC|GRP|AAS|GAS|UID|EMAIL|CCP1|PURI", REQUIRED),
        GROUP(NULL, .prefix = PREFIX_LENGTH, OF(HEX("fid", 2, REQUIRED), BYTE("sfi", OPTIONAL)))),
    {.kind = EF_END}};
const struct ef_field coding_pbr = MAP(
    LIST("type1", .tag = 0xA8, .parts = phone_book_file),
    LIST("type2", .tag = 0xA9, .parts = phone_book_file),
    LIST("type3", .tag = 0xAA, .parts = phone_book_file));

/* 4.4.2.2 to 4.4.2.15. Only a file of type 2 ends with the link to its entry in EF.ADN. */
#define ADN_LINK(...) RECORD_NUMBER("adn_sfi", __VA_ARGS__), RECORD_NUMBER("adn_record", __VA_ARGS__)
const struct ef_field coding_iap = LIST(NULL, OF(RECORD_NUMBER(NULL)));
const struct ef_field coding_pbc = MAP(BITS(1, 0, BIT("modified", 0x01)), BYTE("hidden_for_dir_record"));
const struct ef_field coding_grp = LIST(NULL, OF(BYTE(NULL)));
const struct ef_field coding_anr = MAP(RECORD_NUMBER("aas_record"), DIALLED, ADN_LINK(OPTIONAL));
const struct ef_field coding_linked_text = MAP(ALPHA("text"), ADN_LINK(.optional = false));
const struct ef_field coding_puri = MAP(TEXT("uri", .tag = 0x80), RFU(REST, 0xFF), ADN_LINK(.optional = false));

/* 4.5.7, 4.6.1.1 */
const struct ef_field coding_ice_ff = MAP(
    STRING(AS_TEXT_STRING, "label", REST, .tag = 0x80), STRING(AS_TEXT_STRING, "content", REST, .tag = 0x81));
const struct ef_field coding_img = LIST(NULL, .prefix = PREFIX_COUNT, OF(MAP(
    BYTE("width"), BYTE("height"), CHOICE("scheme", "11=basic|21=colour|colour with transparency", .initial = 0x11),
    HEX("file", 2, REQUIRED), NUMBER("offset", 2), NUMBER("length", 2))));
// clang-format on
