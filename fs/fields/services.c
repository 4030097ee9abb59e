/* The settings of data, broadcast and device-to-device services. Clauses are those of TS 31.102. */
#include "fs/fields/notation.h"

// clang-format off
/* 4.2.90 */
const struct ef_field coding_ncp_ip = MAP(
    GROUP("destinations", .tag = 0x83, OF(
        CHOICE("type", "21=IPv4|57=IPv6", .initial = 0x21), BYTE("prefix_bits"), HEX("prefix", REST))),
    STRING(AS_APN, "apn", REST, .tag = 0x80),
    STRING(AS_TEXT_STRING, "login", REST, .tag = 0x81),
    STRING(AS_TEXT_STRING, "password", REST, .tag = 0x82),
    OBJECT("bearer", 0x84));

/* 4.2.108, 4.4.10.2 */
const struct ef_field coding_tvconfig = MAP(
    PLMN("plmn", REQUIRED),
    LIST("tmgis", .tag = 0xA0, OF(MAP(
        HEX("service_id", 3), PLMN("plmn"), HEX("usd_file", 2),
        BITS(1, 0, BIT("announcement", 0x01), BIT("user_service", 0x02))))),
    LIST("earfcns", .tag = 0xA1, OF(NUMBER(NULL, 4))),
    RFU(REST, 0xFF));
const struct ef_field coding_tvusd = MAP(OBJECT("description", 0xA0), RFU(REST, 0xFF));

/* 4.2.109 */
#define EXEMPT(name) SET(name, 1, .names = "USSI|MMTEL voice|MMTEL video|XCAP|SMS over IP|BIP|device management")
const struct ef_field coding_ps_data_off = MAP(EXEMPT("exempt_at_home"), EXEMPT("exempt_when_roaming"), RFU(REST, 0x00));

/* 4.2.112; a point is coded as in TS 23.032 6.1 */
static const struct ef_field point[] = {MAP(ZEROED_HEX("latitude", 3), ZEROED_HEX("longitude", 3)), {.kind = EF_END}};
#define POLYGONS(tag_) LIST("areas", OF(LIST(NULL, .tag = (tag_), .parts = point)))
const struct ef_field coding_earfcn_list = LIST(NULL, OF(TAGGED_MAP(0xA0,
    NUMBER("earfcn", 4, .tag = 0x80, REQUIRED), POLYGONS(0x81))));

/* 4.4.8.2 to 4.4.8.14 */
#define PROSE_PLMN PLMN("plmn", .tag = 0x80, REQUIRED)
#define MODELS "model A|model B"
#define WAYS "one to many|one to one"
static const struct ef_field radio[] = {TAGGED_MAP(0xA0, POLYGONS(0x80), OBJECT("parameters", 0x81)), {.kind = EF_END}};
const struct ef_field coding_prose_discovery = TAGGED_MAP(0xA0,
    PROSE_PLMN, OBJECT("range", 0x81), SET("authorised", 1, .tag = 0x82, .names = MODELS));
const struct ef_field coding_prose_radio_com = MAP(SET("authorised", 1, .names = WAYS), LIST("radio", .parts = radio));
const struct ef_field coding_prose_radio = MAP(SET("authorised", 1, .names = MODELS), LIST("radio", .parts = radio));
const struct ef_field coding_prose_policy = TAGGED_MAP(0xA0,
    HEX("layer2_group_id", 3, .tag = 0x80), HEX("ue_id", 3, .tag = 0x81), OBJECT("multicast_address", 0x82),
    CHOICE("address_type", "01=IPv4|IPv6", .tag = 0x83), HEX("source_address", 4, .tag = 0x84),
    GROUP("security", .tag = 0x85, OF(HEX("pgk", 32), BYTE("pgk_id"), BYTE("algorithm"), RFU(REST, 0xFF))),
    OBJECT("application_group_id", 0x86));
const struct ef_field coding_prose_plmn = TAGGED_MAP(0xA0, PROSE_PLMN, SET("authorised", 1, .tag = 0x81, .names = WAYS));
const struct ef_field coding_prose_gc = LIST(NULL, OF(TAGGED_MAP(0x80,
    HEX("layer2_group_id", 3), NUMBER("ptk_id", 2), NUMBER("counter", 2), RFU(REST, 0xFF))));
const struct ef_field coding_prose_uirc = MAP(
    OBJECT("server_address", 0x80),
    NUMBER("collection_minutes", 3, .tag = 0x81),
    NUMBER("reporting_minutes", 3, .tag = 0x82),
    BYTE("group_parameters", .tag = 0x83),
    BYTE("first_transmission_times", .tag = 0x84),
    BYTE("data_transmitted", .tag = 0x85),
    BYTE("data_received", .tag = 0x86),
    BYTE("out_of_coverage_times", .tag = 0x87),
    BYTE("locations_in_coverage", .tag = 0x88),
    BYTE("radio_parameters", .tag = 0x89));
const struct ef_field coding_prose_gm_discovery = TAGGED_MAP(0xA0,
    HEX("user_info_id", 6, .tag = 0x80), HEX("discovery_group_id", 3, .tag = 0x81), OBJECT("application_group_id", 0x82));
const struct ef_field coding_prose_relay = TAGGED_MAP(0xA0,
    PROSE_PLMN, SET("authorised", 1, .tag = 0x81, .names = "act as relay|use relay"));

static const struct ef_field relay_security[] = {
    HEX("psdk", 32), BYTE("psdk_id"), SET("keys", 1, .names = "DUSK|DUCK|DUIK"), HEX("duck_mask", 23),
    RFU(REST, 0xFF), {.kind = EF_END}};
const struct ef_field coding_prose_relay_discovery = MAP(
    HEX("user_info_id", 6),
    LIST("as_remote_ue", OF(TAGGED_MAP(0xA0,
        HEX("service_code", 3, .tag = 0x80), HEX("relay_user_info_id", 6, .tag = 0x81),
        CHOICE("ip_versions", "01=IPv4|IPv6|IPv4v6", .tag = 0x82),
        GROUP("security", .tag = 0x83, .parts = relay_security)))),
    LIST("as_relay", OF(TAGGED_MAP(0xA1,
        HEX("service_code", 3, .tag = 0x80), CHOICE("pdn_type", "01=IPv4|IPv6", .tag = 0x81),
        STRING(AS_APN, "apn", REST, .tag = 0x82), HEX("relay_ue_id", 3, .tag = 0x83),
        GROUP("security", .tag = 0x84, .parts = relay_security)))));

/* 4.4.9 */
const struct ef_field coding_acdc_list = LIST(NULL, OF(TAGGED_MAP(0xA0,
    HEX("os_id", 16), HEX("file", 2), BYTE("sfi", OPTIONAL), RFU(REST, 0xFF))));
const struct ef_field coding_acdc_os_config = LIST(NULL, OF(TAGGED_MAP(0xA0,
    BYTE("category", .tag = 0x80), OBJECT("app_id", 0x81))));

/* 4.4.13; TS 24.555 codes what the objects hold */
#define VALIDITY HEX("validity_timer", 5, .tag = 0x85)
#define COVERAGE VALIDITY, OBJECT("served_by_ng_ran", 0x80), OBJECT("not_served_by_ng_ran", 0x81)
#define RELAY_SERVICES HEX("user_info_id", 6, .tag = 0x8E), OBJECT("rsc_info", 0x8B)
#define RELAY_PRIVACY OBJECT("privacy_timer", 0x92), OBJECT("pkmf_address", 0x93), OTHER_OBJECTS
const struct ef_field coding_5g_prose_dd = TAGGED_MAP(0xA0,
    COVERAGE, HEX("ue_id", 3, .tag = 0x86), OBJECT("identifiers", 0x82), OBJECT("layer2_id_rules", 0x83),
    OBJECT("group_member_discovery", 0x84), OBJECT("ddnmf_address", 0x98), OTHER_OBJECTS);
const struct ef_field coding_5g_prose_dc = TAGGED_MAP(0xA0,
    COVERAGE, OBJECT("privacy", 0x87), OBJECT("nr_pc5", 0x88), OBJECT("path_preference_rules", 0x89),
    OBJECT("tx_profile_rules", 0x91), OTHER_OBJECTS);
const struct ef_field coding_5g_prose_u2nru = TAGGED_MAP(0xA0,
    COVERAGE, OBJECT("default_layer2_ids", 0x8A), RELAY_SERVICES, OBJECT("qos_rules", 0x8C),
    OBJECT("server_address_rules", 0x8D), RELAY_PRIVACY);
const struct ef_field coding_5g_prose_ru = TAGGED_MAP(0xA0,
    COVERAGE, OBJECT("default_layer2_ids", 0x8F), RELAY_SERVICES, OBJECT("n3iwf_selection", 0x90), RELAY_PRIVACY);
const struct ef_field coding_5g_prose_uir = TAGGED_MAP(0xA0,
    VALIDITY, NUMBER("collection_minutes", 3, .tag = 0x94), NUMBER("reporting_minutes", 3, .tag = 0x95),
    HEX("indicators", 2, .tag = 0x96), OBJECT("ctf_address", 0x97), OTHER_OBJECTS);

/* 4.6.4, 4.6.5 */
const struct ef_field coding_mst = MAP(CHOICE("coding", "XML"), SET("services", REST));
const struct ef_field coding_vst = MAP(CHOICE("coding", "XML|TS 24.588"), SET("services", REST));
const struct ef_field coding_mcs_config = MAP(
    OBJECT("mcptt_ue", 0x80), OBJECT("mcptt_user_profile", 0x81), OBJECT("group", 0x82),
    OBJECT("mcptt_service", 0x83), OBJECT("ue_initial", 0x84), OBJECT("mcdata_ue", 0x85),
    OBJECT("mcdata_user_profile", 0x86), OBJECT("mcdata_service", 0x87), OBJECT("mcvideo_ue", 0x88),
    OBJECT("mcvideo_user_profile", 0x89), OBJECT("mcvideo_service", 0x8A), OTHER_OBJECTS);
const struct ef_field coding_v2x_config = MAP(OBJECT("configuration", 0x80), OTHER_OBJECTS);
/* The text leaves the timer's size to TS 24.588; it is taken to be that of 4.4.13.3. */
#define V2X_POLICY HEX("validity_timer", 5), ZEROED_HEX("indicators", 1)
const struct ef_field coding_v2xp_pc5 = TAGGED_MAP(0xA0,
    V2X_POLICY, OBJECT("served", 0x80), OBJECT("not_served", 0x81), OBJECT("tx_profile_rules", 0x82),
    OBJECT("privacy", 0x83), OBJECT("in_e_utra", 0x84), OBJECT("in_nr", 0x85), OTHER_OBJECTS);
const struct ef_field coding_v2xp_uu = TAGGED_MAP(0xA0,
    V2X_POLICY, OBJECT("pdu_session_rules", 0x80), OBJECT("plmn_infos", 0x81), OTHER_OBJECTS);
// clang-format on
