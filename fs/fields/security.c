/* Keys, their counters and their identifiers. Clauses are those of TS 31.102. */
#include "fs/fields/notation.h"

// clang-format off
#define KEY_SET BITS(1, 0x07, PART("key_set", 0x07))

/* 4.2.3, 4.4.3.1 */
const struct ef_field coding_keys = MAP(KEY_SET, HEX("ck", 16), HEX("ik", 16));
const struct ef_field coding_kc = MAP(HEX("kc", 8), KEY_SET);

/* 4.2.51, 4.2.52 */
const struct ef_field coding_start_hfn = MAP(
    NAMED_BITS("cs_rfu_bits", 3, 0xF00000, PART("cs", 0x0FFFFF)),
    NAMED_BITS("ps_rfu_bits", 3, 0xF00000, PART("ps", 0x0FFFFF)));
const struct ef_field coding_threshold = MAP(BITS(3, 0xFFFFFF, PART("max_start", 0x0FFFFF)));

/* 4.2.92, 4.4.11.4; the algorithms are as in TS 24.301 9.9.3.23 and TS 24.501 9.11.3.34 */
static const struct ef_field algorithms[] = {
    BITS(1, 0, PART("ciphering", 0xF0), PART("integrity", 0x0F)), {.kind = EF_END}};
#define NAS_CONTEXT(key) \
    BYTE("key_set", .tag = 0x80, REQUIRED), \
    OBJECT(key, 0x81, REQUIRED), \
    NUMBER("uplink_count", 4, .tag = 0x82, REQUIRED), \
    NUMBER("downlink_count", 4, .tag = 0x83, REQUIRED), \
    GROUP("algorithms", .tag = 0x84, .parts = algorithms, REQUIRED)
const struct ef_field coding_epsnsc = TAGGED_MAP(0xA0, NAS_CONTEXT("kasme"), OTHER_OBJECTS);
const struct ef_field coding_5gsnsc = TAGGED_MAP(0xA0,
    NAS_CONTEXT("kamf"),
    GROUP("eps_algorithms", .tag = 0x85, .parts = algorithms),
    PLMN("plmn", .tag = 0x86),
    OTHER_OBJECTS);

/* 4.4.11.6 */
const struct ef_field coding_5gauthkeys = MAP(
    OBJECT("kausf", 0x80), OBJECT("kseaf", 0x81), OBJECT("kseaf_non_3gpp", 0x82),
    NUMBER("sor_counter", 2, .tag = 0x83), NUMBER("ue_parameter_update_counter", 2, .tag = 0x84),
    OTHER_OBJECTS);

/* 4.2.42, 4.2.49 */
const struct ef_field coding_hiddenkey = DIGITS(NULL, 4, .initial = 4);
const struct ef_field coding_dck = MAP(
    DIGITS("network", 4), DIGITS("network_subset", 4), DIGITS("service_provider", 4), DIGITS("corporate", 4));

/* 4.2.77 */
#define GSM_CIPHER(name) CHOICE(name, "none|A5/1|A5/2|A5/3|A5/4|A5/5|A5/6|A5/7")
const struct ef_field coding_group_ciphers = LIST(NULL, OF(MAP(GSM_CIPHER("first_key"), GSM_CIPHER("second_key"))));

/* 4.2.79 to 4.2.83 */
const struct ef_field coding_gbabp = MAP(
    HEX("rand", REST, .prefix = PREFIX_LENGTH),
    TEXT("b_tid", .prefix = PREFIX_LENGTH),
    TEXT("key_lifetime", .prefix = PREFIX_LENGTH));
const struct ef_field coding_msk = GROUP(NULL, .nullable = true, OF(
    HEX("key_domain", 3),
    LIST("keys", .prefix = PREFIX_COUNT, OF(MAP(HEX("id", 4), NUMBER("time_stamp", 4))))));
const struct ef_field coding_muk = MAP(
    GROUP("id", .tag = 0xA0, OF(OBJECT("idr", 0x80), OBJECT("idi", 0x82))), OBJECT("time_stamp", 0x81));
const struct ef_field coding_gbanl = MAP(OBJECT("naf_id", 0x80), TEXT("b_tid", .tag = 0x81));

/* 4.2.100 to 4.2.102 */
static const struct ef_field equipment_range[] = {
    DIGITS("first", 8, REQUIRED), DIGITS("last", 8, REQUIRED), {.kind = EF_END}};
const struct ef_field coding_ial = MAP(
    GROUP("imei", .tag = 0x80, .parts = equipment_range), GROUP("imeisv", .tag = 0x81, .parts = equipment_range));
const struct ef_field coding_ips = MAP(STRING(AS_GSM, "status", 2), RECORD_NUMBER("ipd_record"), RFU(1, 0xFF));
const struct ef_field coding_ipd = MAP(DIGITS("imei", 8, .tag = 0x80), DIGITS("imeisv", 8, .tag = 0x81));

/* 4.2.114 */
const struct ef_field coding_eaka = MAP(BITS(1, 0, BIT("enhanced_sqn", 0x01)), RFU(REST, 0x00));

/* 4.4.4.2 to 4.4.4.4 */
#define ROOT_KEY \
    NAMED_BITS("parameter_bits", 1, 0xFE, BIT("invalid", 0x01)), \
    BITS(1, 0, BIT("authority", 0x01)), \
    CHOICE("certificate_type", "WTLS|X.509|X9.68"), \
    HEX("file", 2), NUMBER("offset", 2), NUMBER("length", 2), \
    HEX("key_id", REST, .prefix = PREFIX_LENGTH)
const struct ef_field coding_root_key = GROUP(NULL, .nullable = true, OF(ROOT_KEY));
const struct ef_field coding_tprpk = GROUP(NULL, .nullable = true, OF(
    ROOT_KEY, HEX("certificate_id", REST, .prefix = PREFIX_LENGTH)));

/* 4.4.5.6 */
const struct ef_field coding_wri = MAP(TEXT("identity", .tag = 0x80), OBJECT("master_key", 0x81), OBJECT("counter", 0x82));

/* L.6.2, which gives the last two objects the same tag */
const struct ef_field coding_rnid = MAP(
    TEXT("country", .tag = 0x80), TEXT("organization", .tag = 0x81), TEXT("common_name", .tag = 0x82),
    TEXT("serial_number", .tag = 0x82), OTHER_OBJECTS);
const struct ef_field coding_sccmax = HEX(NULL, 8);
// clang-format on
