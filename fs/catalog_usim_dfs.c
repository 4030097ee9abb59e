/* The catalog's rows for the DFs below ADF.USIM, with the initial values of TS 31.102 annex E. */
#include "fs/catalog_rows.h"

#define NO_5GS_LOCATION "FFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFF00000001"

// clang-format off
/* TS 31.102 4.4.1. EF.SLL names the descriptor files; 4F32 is for the first. */
static const struct catalog_entry in_solsa[] = {
    {DIR_SOLSA, "EF.SAI",            0x4F30, 0, BINARY(11, 1),     ACCESS_PIN_ADM, WITH(23), "00FF", CODED(sai)},
    {DIR_SOLSA, "EF.SLL",            0x4F31, 0, LINEAR(20, 2, 10), ACCESS_PIN_PIN, WITH(23), CODED(sll)},
    {DIR_SOLSA, "EF.LSA_Descriptor", 0x4F32, 0, LINEAR(14, 2, 2),  ACCESS_PIN_ADM, ON_REQUEST, CODED(lsa_descriptor)},
};
const struct catalog_table catalog_solsa = TABLE(in_solsa);

/* TS 31.102 4.4.3 */
static const struct catalog_entry in_gsm_access[] = {
    {DIR_GSM_ACCESS, "EF.Kc",      0x4F20, 0x01, BINARY(9, 9),  ACCESS_PIN_PIN, WITH(27), NO_KC, SECRET, CODED(kc)},
    {DIR_GSM_ACCESS, "EF.KcGPRS",  0x4F52, 0x02, BINARY(9, 9),  ACCESS_PIN_PIN, WITH(27), NO_KC, SECRET, CODED(kc)},
    {DIR_GSM_ACCESS, "EF.CPBCCH",  0x4F63, 0,    BINARY(16, 2), ACCESS_PIN_PIN, WITH(39), CODED(cpbcch)},
    {DIR_GSM_ACCESS, "EF.InvScan", 0x4F64, 0,    BINARY(1, 1),  ACCESS_PIN_ADM, WITH(40), "00", CODED(invscan)},
};
const struct catalog_table catalog_gsm_access = TABLE(in_gsm_access);

/* TS 31.102 4.4.4. The keys' records name the data files; 4F50 is for the first. */
static const struct catalog_entry in_mexe[] = {
    {DIR_MEXE, "EF.MExE-ST", 0x4F40, 0, BINARY(1, 1),      ACCESS_PIN_ADM, WITH(41), "00", CODED(services)},
    {DIR_MEXE, "EF.ORPK",    0x4F41, 0, LINEAR(30, 1, 10), ACCESS_PIN_ADM, WITH(41), CODED(root_key)},
    {DIR_MEXE, "EF.ARPK",    0x4F42, 0, LINEAR(30, 1, 10), ACCESS_PIN_ADM, WITH(41), CODED(root_key)},
    {DIR_MEXE, "EF.TPRPK",   0x4F43, 0, LINEAR(51, 1, 11), ACCESS_PIN_ADM, WITH(41), CODED(tprpk)},
    {DIR_MEXE, "EF.TKCDF",   0x4F50, 0, BINARY(512, 1),    ACCESS_PIN_ADM, ON_REQUEST},
};
const struct catalog_table catalog_mexe = TABLE(in_mexe);

/* TS 31.102 4.4.5 */
static const struct catalog_entry in_wlan[] = {
    {DIR_WLAN, "EF.Pseudo",    0x4F41, 0x01, BINARY(64, 2),    ACCESS_PIN_PIN, WITH(59), "0000FF", CODED(pseudonym)},
    {DIR_WLAN, "EF.UPLMNWLAN", 0x4F42, 0x02, BINARY(30, 30),   ACCESS_PIN_PIN, WITH(60), CODED(plmns)},
    {DIR_WLAN, "EF.OPLMNWLAN", 0x4F43, 0x03, BINARY(30, 30),   ACCESS_PIN_ADM, WITH(61), CODED(plmns)},
    {DIR_WLAN, "EF.UWSIDL",    0x4F44, 0x04, LINEAR(33, 2, 1), ACCESS_PIN_PIN, WITH(62), "00FF", CODED(wsid)},
    {DIR_WLAN, "EF.OWSIDL",    0x4F45, 0x05, LINEAR(33, 2, 1), ACCESS_PIN_ADM, WITH(63), "00FF", CODED(wsid)},
    {DIR_WLAN, "EF.WRI",       0x4F46, 0x06, BINARY(128, 6),   ACCESS_PIN_PIN, WITH(66), NULL, SECRET, CODED(wri)},
    {DIR_WLAN, "EF.HWSIDL",    0x4F47, 0x07, LINEAR(33, 2, 1), ACCESS_PIN_ADM, WITH(81), "00FF", CODED(wsid)},
    {DIR_WLAN, "EF.WEHPLMNPI", 0x4F48, 0x08, BINARY(1, 1),     ACCESS_PIN_ADM, WITH(82), "00", CODED(ehplmnpi)},
    {DIR_WLAN, "EF.WHPI",      0x4F49, 0x09, BINARY(1, 1),     ACCESS_PIN_ADM, WITH(83), "00", CODED(whpi)},
    {DIR_WLAN, "EF.WLRPLMN",   0x4F4A, 0x0A, BINARY(3, 3),     ACCESS_PIN_PIN, WITH(84), CODED(plmn)},
    {DIR_WLAN, "EF.HPLMNDAI",  0x4F4B, 0x0B, BINARY(1, 1),     ACCESS_PIN_ADM, WITH(88), "00", CODED(boolean)},
};
const struct catalog_table catalog_wlan = TABLE(in_wlan);

/* TS 31.102 4.4.6 */
static const struct catalog_entry in_hnb[] = {
    {DIR_HNB, "EF.ACSGL", 0x4F81, 0x01, LINEAR(50, 1, 1), ACCESS_PIN_PIN, WITH(86), CODED(csg_lists)},
    {DIR_HNB, "EF.CSGT",  0x4F82, 0x02, LINEAR(30, 1, 1), ACCESS_PIN_PIN, WITH(86), CODED(csg_type)},
    {DIR_HNB, "EF.HNBN",  0x4F83, 0x03, LINEAR(30, 1, 3), ACCESS_PIN_PIN, WITH(86), CODED(hnb_name)},
    {DIR_HNB, "EF.OCSGL", 0x4F84, 0x04, LINEAR(50, 1, 1), ACCESS_PIN_ADM, WITH(90), CODED(csg_lists)},
    {DIR_HNB, "EF.OCSGT", 0x4F85, 0x05, LINEAR(30, 1, 1), ACCESS_PIN_ADM, WITH(90), CODED(csg_type)},
    {DIR_HNB, "EF.OHNBN", 0x4F86, 0x06, LINEAR(30, 1, 3), ACCESS_PIN_ADM, WITH(90), CODED(hnb_name)},
};
const struct catalog_table catalog_hnb = TABLE(in_hnb);

/* TS 31.102 4.4.8. EF.PST says which of the others must be there. */
static const struct catalog_entry in_prose[] = {
    {DIR_PROSE, "EF.PROSE_MON",             0x4F01, 0x01, LINEAR(32, 1, 1),  ACCESS_PIN_ADM, OPTIONAL_WITH(101), CODED(prose_discovery)},
    {DIR_PROSE, "EF.PROSE_ANN",             0x4F02, 0x02, LINEAR(32, 1, 1),  ACCESS_PIN_ADM, OPTIONAL_WITH(101), CODED(prose_discovery)},
    {DIR_PROSE, "EF.PROSEFUNC",             0x4F03, 0x03, LINEAR(64, 1, 1),  ACCESS_PIN_ADM, OPTIONAL_WITH(101), CODED(address)},
    {DIR_PROSE, "EF.PROSE_RADIO_COM",       0x4F04, 0x04, BINARY(128, 1),    ACCESS_PIN_ADM, OPTIONAL_WITH(101), CODED(prose_radio_com)},
    {DIR_PROSE, "EF.PROSE_RADIO_MON",       0x4F05, 0x05, BINARY(128, 1),    ACCESS_PIN_ADM, OPTIONAL_WITH(101), CODED(prose_radio)},
    {DIR_PROSE, "EF.PROSE_RADIO_ANN",       0x4F06, 0x06, BINARY(128, 1),    ACCESS_PIN_ADM, OPTIONAL_WITH(101), CODED(prose_radio)},
    {DIR_PROSE, "EF.PROSE_POLICY",          0x4F07, 0x07, LINEAR(128, 1, 1), ACCESS_PIN_ADM, OPTIONAL_WITH(101), SECRET, CODED(prose_policy)},
    {DIR_PROSE, "EF.PROSE_PLMN",            0x4F08, 0x08, LINEAR(32, 1, 1),  ACCESS_PIN_ADM, OPTIONAL_WITH(101), CODED(prose_plmn)},
    {DIR_PROSE, "EF.PROSE_GC",              0x4F09, 0x09, BINARY(32, 9),     ACCESS_PIN_PIN, OPTIONAL_WITH(101), CODED(prose_gc)},
    {DIR_PROSE, "EF.PST",                   0x4F10, 0x10, BINARY(2, 1),      ACCESS_PIN_ADM, WITH(101), "00", CODED(services)},
    {DIR_PROSE, "EF.UIRC",                  0x4F11, 0x11, BINARY(128, 1),    ACCESS_PIN_ADM, OPTIONAL_WITH(101), CODED(prose_uirc)},
    {DIR_PROSE, "EF.PROSE_GM_DISCOVERY",    0x4F12, 0x12, LINEAR(64, 1, 1),  ACCESS_PIN_ADM, OPTIONAL_WITH(101), CODED(prose_gm_discovery)},
    {DIR_PROSE, "EF.PROSE_RELAY",           0x4F13, 0x13, LINEAR(32, 1, 1),  ACCESS_PIN_ADM, OPTIONAL_WITH(101), CODED(prose_relay)},
    {DIR_PROSE, "EF.PROSE_RELAY_DISCOVERY", 0x4F14, 0x14, BINARY(128, 6),    ACCESS_PIN_ADM, OPTIONAL_WITH(101), SECRET, CODED(prose_relay_discovery)},
};
const struct catalog_table catalog_prose = TABLE(in_prose);

/* TS 31.102 4.4.9. EF.ACDC_LIST names the others; 4F02 is for the first. */
static const struct catalog_entry in_acdc[] = {
    {DIR_ACDC, "EF.ACDC_LIST",      0x4F01, 0x01, BINARY(64, 1),  ACCESS_PIN_ADM, WITH(108), CODED(acdc_list)},
    {DIR_ACDC, "EF.ACDC_OS_CONFIG", 0x4F02, 0,    BINARY(128, 1), ACCESS_PIN_ADM, ON_REQUEST, CODED(acdc_os_config)},
};
const struct catalog_table catalog_acdc = TABLE(in_acdc);

/* TS 31.102 4.4.10. EF.TVCONFIG names these files; 4F01 is for the first. */
static const struct catalog_entry in_tv[] = {
    {DIR_TV, "EF.TVUSD", 0x4F01, 0, BINARY(256, 1), ACCESS_PIN_ADM, ON_REQUEST, CODED(tvusd)},
};
const struct catalog_table catalog_tv = TABLE(in_tv);

/* TS 31.102 4.4.11. The profile's `suci` makes EF.SUCI_Calc_Info. */
static const struct catalog_entry in_5gs[] = {
    {DIR_5GS, "EF.5GS3GPPLOCI",       0x4F01, 0x01, BINARY(20, 20),    ACCESS_PIN_PIN, WITH(122), NO_5GS_LOCATION, CODED(5gsloci)},
    {DIR_5GS, "EF.5GSN3GPPLOCI",      0x4F02, 0x02, BINARY(20, 20),    ACCESS_PIN_PIN, WITH(122), NO_5GS_LOCATION, CODED(5gsloci)},
    {DIR_5GS, "EF.5GS3GPPNSC",        0x4F03, 0x03, LINEAR(64, 1, 57), ACCESS_PIN_PIN, WITH(122), NULL, SECRET, LONGER_WITH(136, 62), CODED(5gsnsc)},
    {DIR_5GS, "EF.5GSN3GPPNSC",       0x4F04, 0x04, LINEAR(64, 1, 57), ACCESS_PIN_PIN, WITH(122), NULL, SECRET, LONGER_WITH(136, 62), CODED(5gsnsc)},
    {DIR_5GS, "EF.5GAUTHKEYS",        0x4F05, 0x05, BINARY(110, 68),   ACCESS_PIN_PIN, WITH(123), NULL, SECRET, LONGER_WITH(133, 110), CODED(5gauthkeys)},
    {DIR_5GS, "EF.UAC_AIC",           0x4F06, 0x06, BINARY(4, 4),      ACCESS_PIN_ADM, WITH(126), "00", CODED(uac_aic)},
    {DIR_5GS, "EF.SUCI_Calc_Info",    0x4F07, 0x07, BINARY(200, 2),    ACCESS_PIN_ADM, ON_REQUEST, "A000FF", CODED(calc_info)},
    {DIR_5GS, "EF.OPL5G",             0x4F08, 0x08, LINEAR(10, 2, 10), ACCESS_ALW_ADM, WITH(129), CODED(opl5g)},
    {DIR_5GS, "EF.SUPI_NAI",          0x4F09, 0x09, BINARY(200, 1),    ACCESS_PIN_ADM, WITH(130), CODED(supi_nai)},
    {DIR_5GS, "EF.Routing_Indicator", 0x4F0A, 0x0A, BINARY(4, 4),      ACCESS_PIN_ADM, WITH(124), "F0FF00", CODED(routing_indicator)},
    {DIR_5GS, "EF.URSP",              0x4F0B, 0x0B, BER_TLV(1024),     ACCESS_PIN_ADM, WITH(132), CODED(ursp)},
    {DIR_5GS, "EF.TN3GPPSNN",         0x4F0C, 0x0C, BINARY(64, 1),     ACCESS_PIN_ADM, WITH(135), "00FF", CODED(network_names)},
    {DIR_5GS, "EF.CAG",               0x4F0D, 0x0D, BINARY(64, 2),     ACCESS_PIN_ADM, WITH(137), "0000FF", CODED(cag)},
    {DIR_5GS, "EF.SOR-CMCI",          0x4F0E, 0x0E, BINARY(64, 1),     ACCESS_PIN_ADM, WITH(138), CODED(sor_cmci)},
    {DIR_5GS, "EF.DRI",               0x4F0F, 0x0F, BINARY(7, 7),      ACCESS_PIN_ADM, WITH(140), "00FF", CODED(dri)},
    {DIR_5GS, "EF.5GSEDRX",           0x4F10, 0x10, BINARY(2, 2),      ACCESS_PIN_ADM, WITH(141), "00", CODED(edrx)},
    {DIR_5GS, "EF.5GNSWO_CONF",       0x4F11, 0x11, BINARY(1, 1),      ACCESS_PIN_ADM, WITH(142), "01", CODED(boolean)},
    {DIR_5GS, "EF.MCHPPLMN",          0x4F15, 0x15, BINARY(1, 1),      ACCESS_PIN_ADM, WITH(144), "01", CODED(byte)},
    {DIR_5GS, "EF.KAUSF_DERIVATION",  0x4F16, 0x16, BINARY(1, 1),      ACCESS_PIN_ADM, WITH(145), "00", CODED(kausf_derivation)},
};
const struct catalog_table catalog_5gs = TABLE(in_5gs);

/* The card's own keys, where the TCA profile package (9.5.12) has them */
static const struct catalog_entry in_saip[] = {
    {DIR_SAIP, "EF.SUCI_Calc_Info", 0x4F01, 0, BINARY(200, 2), ACCESS_ADM_ADM, ON_REQUEST, "A000FF", CODED(calc_info)},
};
const struct catalog_table catalog_saip = TABLE(in_saip);

/* TS 31.102 4.4.12 */
static const struct catalog_entry in_snpn[] = {
    {DIR_SNPN, "EF.PWS_SNPN", 0x4F01, 0x01, BINARY(1, 1),    ACCESS_ALW_ADM, WITH(143), "00", CODED(pws_snpn)},
    {DIR_SNPN, "EF.NID",      0x4F02, 0x02, LINEAR(6, 1, 6), ACCESS_ALW_ADM, WITH(146), CODED(nid)},
};
const struct catalog_table catalog_snpn = TABLE(in_snpn);

/* TS 31.102 4.4.13. EF.5G_PROSE_ST says which of the others must be there. */
static const struct catalog_entry in_5g_prose[] = {
    {DIR_5G_PROSE, "EF.5G_PROSE_ST",    0x4F01, 0x01, BINARY(1, 1),    ACCESS_PIN_ADM, WITH(139), "00", CODED(services)},
    {DIR_5G_PROSE, "EF.5G_PROSE_DD",    0x4F02, 0x02, BINARY(128, 26), ACCESS_PIN_ADM, OPTIONAL_WITH(139), CODED(5g_prose_dd)},
    {DIR_5G_PROSE, "EF.5G_PROSE_DC",    0x4F03, 0x03, BINARY(128, 12), ACCESS_PIN_ADM, OPTIONAL_WITH(139), CODED(5g_prose_dc)},
    {DIR_5G_PROSE, "EF.5G_PROSE_U2NRU", 0x4F04, 0x04, BINARY(128, 32), ACCESS_PIN_ADM, OPTIONAL_WITH(139), CODED(5g_prose_u2nru)},
    {DIR_5G_PROSE, "EF.5G_PROSE_RU",    0x4F05, 0x05, BINARY(128, 29), ACCESS_PIN_ADM, OPTIONAL_WITH(139), CODED(5g_prose_ru)},
    {DIR_5G_PROSE, "EF.5G_PROSE_UIR",   0x4F06, 0x06, BINARY(128, 32), ACCESS_PIN_ADM, OPTIONAL_WITH(139), CODED(5g_prose_uir)},
};
const struct catalog_table catalog_5g_prose = TABLE(in_5g_prose);
// clang-format on
