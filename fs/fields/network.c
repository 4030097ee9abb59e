/* The USIM's identity, and the networks that it prefers, names and was last on. Clauses are those
 * of TS 31.102. */
#include "fs/fields/notation.h"

// clang-format off
#define MODE CHOICE("mode", "normal operation|normal operation with specific facilities|maintenance|" \
                            "04=cell test operation|80=type approval|type approval with specific facilities")

/* 4.2.2, 4.2.18; TS 51.011 10.3.18 lets the file end after three bytes */
const struct ef_field coding_imsi = STRING(AS_IMSI, NULL, 9);
const struct ef_field coding_ad = MAP(
    MODE,
    BITS(2, 0, BIT("ciphering_indicator", 0x01), BIT("operator_csgs_only", 0x02),
         BIT("prose_public_safety", 0x04), BIT("extended_drx", 0x08), BIT("prose_5g", 0x10)),
    GROUP(NULL, OPTIONAL, OF(NAMED_BITS("mnc_rfu_bits", 1, 0x02, PART("mnc_length", 0x0F)))),
    RFU(REST, 0xFF));
const struct ef_field coding_isim_ad = MAP(MODE, ZEROED_HEX("additional_information", 2), RFU(REST, 0xFF));

/* 4.2.8, 4.2.47 and TS 31.103 4.2.7: as coding_services, but their services have names */
const struct ef_field coding_ust = SET(NULL, REST);
const struct ef_field coding_est = SET(NULL, REST);
const struct ef_field coding_ist = SET(NULL, REST);

/* 4.2.15 */
const struct ef_field coding_acc = {.kind = EF_SET, .size = 2, .reversed = true};

/* 4.2.5 */
const struct ef_field coding_plmns_with_act = LIST(NULL, OF(MAP(
    PLMN("plmn", REQUIRED),
    SET("technologies", 2, .names =
        "satellite E-UTRAN NB-S1|satellite E-UTRAN WB-S1|satellite NG-RAN|NG-RAN|E-UTRAN NB-S1|"
        "E-UTRAN WB-S1|E-UTRAN|UTRAN|0A=GSM without EC-GSM-IoT|EC-GSM-IoT|cdma2000 1xRTT|"
        "cdma2000 HRPD|GSM COMPACT|GSM"))));

/* 4.2.12, 4.2.58, 4.2.59, 4.2.66, 4.4.11.9 */
const struct ef_field coding_spn = MAP(
    BITS(1, 0, BIT("show_plmn_at_home", 0x01), BIT("hide_name_when_roaming", 0x02)),
    ALPHA("name"));
const struct ef_field coding_pnn = MAP(
    STRING(AS_NETWORK_NAME, "full_name", REST, .tag = 0x43, REQUIRED),
    STRING(AS_NETWORK_NAME, "short_name", REST, .tag = 0x45),
    STRING(AS_UCS2, "additional_information", REST, .tag = 0x80));
#define OPERATOR_AREAS(size) GROUP(NULL, .nullable = true, OF( \
    PLMN_PATTERN("plmn", REQUIRED), \
    ZEROED_HEX("first_area", size, REQUIRED), \
    HEX("last_area", size, REQUIRED), \
    BYTE("pnn_record", REQUIRED), \
    RFU(REST, 0xFF)))
const struct ef_field coding_opl = OPERATOR_AREAS(2);
const struct ef_field coding_opl5g = OPERATOR_AREAS(3);
const struct ef_field coding_spdi = TAGGED_MAP(0xA3, LIST("plmns", .tag = 0x80, OF(PLMN(NULL))));

/* 4.2.88, 4.4.6.3 */
#define QUALIFIER CHOICE("qualifier", "01=replaces text|with text", .initial = 1)
static const struct ef_field icon[] = {
    MAP(GROUP("link", .tag = 0x80, OF(QUALIFIER, TEXT("uri"))),
        GROUP("image", .tag = 0x81, OF(QUALIFIER, BYTE("record")))),
    {.kind = EF_END}};
const struct ef_field coding_icons = MAP(LIST("icons", .parts = icon), RFU(REST, 0xFF));

/* 4.2.17, 4.2.23, 4.2.91, 4.4.11.2; the GUTIs are as in TS 24.301 9.9.3.12 and TS 24.501 9.11.3.4 */
#define STATUS(names_) BITS(1, 0x01, PART("status", 0x07, .names = "updated|not updated|" names_))
const struct ef_field coding_loci = MAP(
    HEX("tmsi", 4), PLMN("plmn"), ZEROED_HEX("lac", 2), RFU(1, 0xFF),
    STATUS("network not allowed|area not allowed"));
const struct ef_field coding_psloci = MAP(
    HEX("p_tmsi", 4), HEX("p_tmsi_signature", 3), PLMN("plmn"), ZEROED_HEX("lac", 2), HEX("rac", 1),
    STATUS("network not allowed|area not allowed"));
const struct ef_field coding_epsloci = MAP(
    GROUP("guti", .nullable = true, OF(
        NUMBER("header", 2, .initial = 0x0BF6, .reserved = true),
        PLMN("plmn", REQUIRED), NUMBER("mme_group", 2), BYTE("mme_code"), HEX("m_tmsi", 4))),
    PLMN("plmn"), ZEROED_HEX("tac", 2), STATUS("roaming not allowed"));
const struct ef_field coding_5gsloci = MAP(
    GROUP("guti", .nullable = true, OF(
        NUMBER("header", 3, .initial = 0x000BF2, .reserved = true),
        PLMN("plmn", REQUIRED), BYTE("amf_region"),
        BITS(2, 0, PART("amf_set", 0xFFC0), PART("amf_pointer", 0x003F)), HEX("tmsi", 4))),
    PLMN("plmn"), ZEROED_HEX("tac", 3), STATUS("roaming not allowed"));

/* 4.2.48, 4.2.50, 4.2.85, 4.2.86 */
const struct ef_field coding_acl = LIST(NULL, .prefix = PREFIX_COUNT, OF(STRING(AS_APN, NULL, REST, .tag = 0xDD)));
const struct ef_field coding_cnl = LIST(NULL, OF(MAP(
    PLMN("plmn", REQUIRED), DIGITS("subset", 1), DIGITS("service_provider", 1), DIGITS("corporate", 1))));
const struct ef_field coding_ehplmnpi = CHOICE(NULL, "no preference|highest priority only|all");
const struct ef_field coding_lrplmnsi = CHOICE(NULL, "last network|home or last network");

/* 4.2.57: frequencies are in steps of 200 kHz */
#define NUMBERS(...) LIST(__VA_ARGS__, OF(NUMBER(NULL, 2)))
static const struct ef_field utra_cells[] = {
    GROUP("intra", .tag = 0x80, OF(NUMBER("frequency", 2), NUMBERS("codes"))),
    LIST("inter", OF(TAGGED_MAP(0x81, NUMBER("frequency", 2), NUMBERS("codes")))),
    {.kind = EF_END}};
const struct ef_field coding_netpar = LIST(NULL, OF(MAP(
    GROUP("gsm", .tag = 0xA0, OF(NUMBER("camped", 2, .tag = 0x80), NUMBERS("neighbours", .tag = 0x81))),
    GROUP("fdd", .tag = 0xA1, .parts = utra_cells),
    GROUP("tdd", .tag = 0xA2, .parts = utra_cells))));

/* 4.2.94 */
const struct ef_field coding_nasconfig = MAP(
    BYTE("signalling_priority", .tag = 0x80),
    BOOLEAN("nmo_i_behaviour", .tag = 0x81),
    BOOLEAN("attach_with_imsi", .tag = 0x82),
    BYTE("minimum_periodic_search_minutes", .tag = 0x83),
    BOOLEAN("extended_access_barring", .tag = 0x84),
    BOOLEAN("timer_t3245_behaviour", .tag = 0x85),
    BOOLEAN("override_low_priority", .tag = 0x86),
    BOOLEAN("override_extended_access_barring", .tag = 0x87),
    BOOLEAN("fast_first_higher_priority_search", .tag = 0x88),
    BOOLEAN("eutra_disabling_for_cause_15", .tag = 0x89),
    BYTE("sm_retry_wait_time", .tag = 0x8A),
    BOOLEAN("sm_retry_at_rat_change", .tag = 0x8B),
    NUMBER("default_dcn_id", 2, .tag = 0x8C),
    BOOLEAN("exception_data_reporting", .tag = 0x8D),
    LIST("rlos_preferred_plmns", .tag = 0x8E, OF(MAP(
        PLMN("plmn", REQUIRED), BITS(1, 0, BIT("same_priority_as_next", 0x01))))),
    LIST("rlos_allowed_mccs", .tag = 0x8F, OF(STRING(AS_MCC_PATTERN, NULL, 2))),
    BOOLEAN("no_eutra_disabling_in_5gs", .tag = 0x90),
    BOOLEAN("reenable_n1_upon_reattach", .tag = 0x93),
    OTHER_OBJECTS);

/* 4.2.103, 4.2.104 */
const struct ef_field coding_addresses = LIST(NULL, OF(STRING(AS_ADDRESS, NULL, REST, .tag = 0x80)));
const struct ef_field coding_epdg_selection = LIST(NULL, .tag = 0x80, OF(MAP(
    PLMN_PATTERN("plmn", REQUIRED), NUMBER("priority", 2),
    CHOICE("fqdn_format", "operator identifier|location based"))));

/* 4.4.1.1, 4.4.1.2 */
const struct ef_field coding_sai = MAP(BITS(1, 0, BIT("lsa_only", 0x01)), ALPHA("text"));
const struct ef_field coding_sll = GROUP(NULL, .nullable = true, OF(
    ALPHA("name"),
    BITS(1, 0, PART("icon_use", 0x03, .names = "none|replaces text|with text"),
         BIT("idle_mode_support", 0x04), BIT("idle_mode_indication", 0x08)),
    RFU(1, 0xFF), RECORD_NUMBER("icon_record"),
    NAMED_BITS("priority_rfu_bits", 1, 0, PART("priority", 0x0F)),
    PLMN("plmn"), HEX("descriptor_file", 2), RECORD_NUMBER("descriptor_record")));
/* 4.4.1.3 */
const struct ef_field coding_lsa_descriptor = GROUP(NULL, .nullable = true, OF(
    BITS(1, 0, PART("type", 0x03, .names = "LSA id|LAC and cell|cell|LAC"), PART("count", 0xFC)),
    HEX("descriptors", REST), RECORD_NUMBER("next_record")));

/* 4.4.3.4, 4.4.3.5 */
const struct ef_field coding_cpbcch = LIST(NULL, OF(GROUP(NULL, .nullable = true, OF(
    {.kind = EF_BITS, .name = "rfu_bits", .size = 2, .reserved = true, .reversed = true,
     OF(PART("arfcn", 0x03FF), BIT("high_band", 0x0400), BIT("empty", 0x8000))}))));
const struct ef_field coding_invscan = MAP(BITS(1, 0, BIT("in_limited_service", 0x01), BIT("after_selection", 0x02)));

/* 4.4.5 */
const struct ef_field coding_pseudonym = TEXT(NULL, .prefix = PREFIX_LONG_LENGTH);
const struct ef_field coding_wsid = HEX(NULL, REST, .prefix = PREFIX_LENGTH);
const struct ef_field coding_whpi = CHOICE(NULL, "last network|home network");

/* 4.4.6; only the operator's lists have the last object */
const struct ef_field coding_csg_lists = LIST(NULL, OF(TAGGED_MAP(0xA0,
    PLMN("plmn", .tag = 0x80, REQUIRED),
    LIST("csgs", OF(TAGGED_MAP(0x81,
        BYTE("type_record"), BYTE("name_record"), BITS(4, 0x1F, PART("id", 0xFFFFFFE0))))),
    BOOLEAN("operator_csgs_only", .tag = 0x82))));
const struct ef_field coding_csg_type = MAP(STRING(AS_UCS2, "text", REST, .tag = 0x89), LIST("icons", .parts = icon));
const struct ef_field coding_hnb_name = STRING(AS_UCS2, NULL, REST, .tag = 0x80);

/* 4.4.11.7 to 4.4.11.21 */
const struct ef_field coding_uac_aic = MAP(
    BITS(1, 0, BIT("multimedia_priority", 0x01), BIT("mission_critical", 0x02)), RFU(REST, 0x00));
const struct ef_field coding_calc_info = MAP(
    LIST("schemes", .tag = 0xA0, REQUIRED, OF(GROUP(NULL, .nullable = true, OF(
        CHOICE("scheme", "null scheme|A|B", REQUIRED), BYTE("key_index"))))),
    LIST("keys", .tag = 0xA1, OF(MAP(BYTE("id", .tag = 0x80, REQUIRED), OBJECT("public_key", 0x81, REQUIRED)))));
const struct ef_field coding_supi_nai = GROUP(NULL, .nullable = true, OF(
    CHOICE("type", "80=nsi|gli|gci", .initial = 0x80), TEXT("nai", .prefix = PREFIX_BER_LENGTH, REQUIRED)));
const struct ef_field coding_routing_indicator = MAP(DIGITS("routing_indicator", 2, REQUIRED), RFU(REST, 0x00));
const struct ef_field coding_ursp = LIST(NULL, .tag = 0x80, OF(MAP(
    PLMN("plmn", REQUIRED), HEX("rules", REST, .prefix = PREFIX_BER_LENGTH))));
const struct ef_field coding_network_names = LIST(NULL, .prefix = PREFIX_COUNT, OF(TEXT(NULL, .tag = 0x80)));
/* With `range`, the two ids are the first and the last. */
const struct ef_field coding_cag = LIST(NULL, .prefix = PREFIX_LONG_LENGTH, OF(GROUP(NULL, .prefix = PREFIX_LENGTH, OF(
    PLMN("plmn", REQUIRED), BITS(1, 0, BIT("cag_only", 0x01), BIT("range", 0x02)),
    LIST("ids", OF(ZEROED_HEX(NULL, 4)))))));
const struct ef_field coding_sor_cmci = MAP(OBJECT("parameters", 0x80));
const struct ef_field coding_dri = MAP(
    BITS(1, 0, BIT("enabled", 0x01)),
    INDICATORS,
    HEX("roaming_wait_range", 2, .mask = 0x01),
    HEX("return_wait_range", 2, .mask = 0x02),
    BYTE("applicability", .mask = 0x04, .initial = 0xFF),
    LIST("plmns", .tag = 0x80, .mask = 0x08, OF(PLMN(NULL))));
const struct ef_field coding_edrx = MAP(
    BITS(1, 0, BIT("ng_ran", 0x01), BIT("satellite_ng_ran", 0x02)), BYTE("cycle_length"), RFU(REST, 0xFF));
const struct ef_field coding_kausf_derivation = MAP(BITS(1, 0, BIT("use_msk", 0x01)), RFU(REST, 0xFF));

/* 4.2.96, 4.4.12 */
const struct ef_field coding_pws = MAP(
    BITS(1, 0, BIT("ignore_at_home", 0x01), BIT("ignore_when_roaming", 0x02)), RFU(REST, 0x00));
const struct ef_field coding_pws_snpn = MAP(
    BITS(1, 0, BIT("ignore_in_subscribed", 0x01), BIT("ignore_in_others", 0x02)), RFU(REST, 0x00));
const struct ef_field coding_nid = GROUP(NULL, .nullable = true, OF(
    BITS(1, 0, PART("assignment", 0x0F, .names = "coordinated option 1|self|coordinated option 2")),
    HEX("nid", 5, .reversed = true, REQUIRED)));
// clang-format on
