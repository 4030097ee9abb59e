/* The catalog's rows for DF.TELECOM and the DFs below it. */
#include "fs/catalog_rows.h"

// clang-format off
/* TS 31.102 4.5 and TS 51.011 10.5. EF.RMA and EF.SUME are coded in TS 102 222. */
static const struct catalog_entry in_telecom[] = {
    {DIR_TELECOM, "EF.ARR",     0x6F06, 0, LINEAR(48, 16, 1),   ACCESS_ALW_ADM,  ALWAYS, CODED(arr)},
    {DIR_TELECOM, "EF.ADN",     0x6F3A, 0, LINEAR(28, 10, 14),  ACCESS_GSM_ADN,  ON_REQUEST, CODED(dialling), LINKED(DIR_PHONEBOOK, 0x4F3A)},
    {DIR_TELECOM, "EF.FDN",     0x6F3B, 0, LINEAR(28, 5, 14),   ACCESS_PIN_PIN2, ON_REQUEST, CODED(dialling), LINKED(DIR_USIM, 0x6F3B)},
    {DIR_TELECOM, "EF.SMS",     0x6F3C, 0, LINEAR(176, 5, 176), ACCESS_PIN_PIN,  ON_REQUEST, "00FF", CODED(sms), LINKED(DIR_USIM, 0x6F3C)},
    {DIR_TELECOM, "EF.CCP",     0x6F3D, 0, LINEAR(14, 2, 14),   ACCESS_PIN_PIN,  ON_REQUEST},
    {DIR_TELECOM, "EF.MSISDN",  0x6F40, 0, LINEAR(28, 2, 14),   ACCESS_PIN_PIN,  ON_REQUEST, CODED(dialling), LINKED(DIR_USIM, 0x6F40)},
    {DIR_TELECOM, "EF.SMSP",    0x6F42, 0, LINEAR(40, 1, 28),   ACCESS_PIN_PIN,  ON_REQUEST, CODED(smsp), LINKED(DIR_USIM, 0x6F42)},
    {DIR_TELECOM, "EF.SMSS",    0x6F43, 0, BINARY(2, 2),        ACCESS_PIN_PIN,  ON_REQUEST, CODED(smss), LINKED(DIR_USIM, 0x6F43)},
    {DIR_TELECOM, "EF.LND",     0x6F44, 0, CYCLIC(28, 5, 14),   ACCESS_PIN_PIN,  ON_REQUEST, CODED(dialling)},
    {DIR_TELECOM, "EF.SMSR",    0x6F47, 0, LINEAR(30, 2, 30),   ACCESS_PIN_PIN,  ON_REQUEST, "00FF", CODED(smsr), LINKED(DIR_USIM, 0x6F47)},
    {DIR_TELECOM, "EF.SDN",     0x6F49, 0, LINEAR(28, 2, 14),   ACCESS_PIN_ADM,  ON_REQUEST, CODED(dialling), LINKED(DIR_USIM, 0x6F49)},
    {DIR_TELECOM, "EF.EXT1",    0x6F4A, 0, LINEAR(13, 2, 13),   ACCESS_PIN_PIN,  ON_REQUEST, "00FF", CODED(extension), LINKED(DIR_PHONEBOOK, 0x4F4A)},
    {DIR_TELECOM, "EF.EXT2",    0x6F4B, 0, LINEAR(13, 2, 13),   ACCESS_PIN_PIN2, ON_REQUEST, "00FF", CODED(extension), LINKED(DIR_USIM, 0x6F4B)},
    {DIR_TELECOM, "EF.EXT3",    0x6F4C, 0, LINEAR(13, 2, 13),   ACCESS_PIN_ADM,  ON_REQUEST, "00FF", CODED(extension), LINKED(DIR_USIM, 0x6F4C)},
    {DIR_TELECOM, "EF.BDN",     0x6F4D, 0, LINEAR(29, 2, 15),   ACCESS_GSM_BDN,  ON_REQUEST, CODED(bdn), LINKED(DIR_USIM, 0x6F4D)},
    {DIR_TELECOM, "EF.EXT4",    0x6F4E, 0, LINEAR(13, 2, 13),   ACCESS_PIN_PIN2, ON_REQUEST, "00FF", CODED(extension), LINKED(DIR_USIM, 0x6F55)},
    {DIR_TELECOM, "EF.ECCP",    0x6F4F, 0, LINEAR(15, 2, 15),   ACCESS_PIN_PIN,  ON_REQUEST, LINKED(DIR_PHONEBOOK, 0x4F4F)},
    {DIR_TELECOM, "EF.RMA",     0x6F53, 0, LINEAR(64, 1, 0),    ACCESS_ADM_ADM,  ON_REQUEST},
    {DIR_TELECOM, "EF.SUME",    0x6F54, 0, BINARY(32, 0),       ACCESS_ADM_ADM,  ON_REQUEST},
    {DIR_TELECOM, "EF.CMI",     0x6F58, 0, LINEAR(11, 2, 1),    ACCESS_PIN_ADM,  ON_REQUEST, CODED(cmi), LINKED(DIR_USIM, 0x6F58)},
    {DIR_TELECOM, "EF.ICE_DN",  0x6FE0, 0, LINEAR(28, 2, 14),   ACCESS_ALW_PIN,  ON_REQUEST, CODED(dialling)},
    {DIR_TELECOM, "EF.ICE_FF",  0x6FE1, 0, LINEAR(64, 2, 1),    ACCESS_ALW_PIN,  ON_REQUEST, CODED(ice_ff)},
    {DIR_TELECOM, "EF.PSISMSC", 0x6FE5, 0, LINEAR(64, 1, 1),    ACCESS_PIN_PIN,  WITH(12, 91), CODED(tagged_text)},
};
const struct catalog_table catalog_telecom = TABLE(in_telecom);

/* TS 31.102 4.6.1. EF.IMG names the images' data files; 4F01 is for the first. */
static const struct catalog_entry in_graphics[] = {
    {DIR_GRAPHICS, "EF.IIDF",         0x4F01, 0, BINARY(256, 1),    ACCESS_PIN_ADM, ON_REQUEST},
    {DIR_GRAPHICS, "EF.IMG",          0x4F20, 0, LINEAR(10, 1, 10), ACCESS_PIN_ADM, WITH(22), "00FF", CODED(img)},
    {DIR_GRAPHICS, "EF.ICE_graphics", 0x4F21, 0, BER_TLV(1024),     ACCESS_ALW_PIN, ON_REQUEST, CODED(objects)},
};
const struct catalog_table catalog_graphics = TABLE(in_graphics);

/* TS 31.102 4.6.3 */
static const struct catalog_entry in_multimedia[] = {
    {DIR_MULTIMEDIA, "EF.MML",  0x4F47, 0, BER_TLV(256),  ACCESS_PIN_PIN, WITH(67), CODED(mml)},
    {DIR_MULTIMEDIA, "EF.MMDF", 0x4F48, 0, BER_TLV(1024), ACCESS_PIN_PIN, WITH(67), CODED(objects)},
};
const struct catalog_table catalog_multimedia = TABLE(in_multimedia);

/* TS 31.102 4.6.4. EF.MST says whether the other must be there. */
static const struct catalog_entry in_mcs[] = {
    {DIR_MCS, "EF.MST",        0x4F01, 0x01, BINARY(3, 2),  ACCESS_PIN_ADM, WITH(109), "00", CODED(mst)},
    {DIR_MCS, "EF.MCS_CONFIG", 0x4F02, 0x02, BER_TLV(1024), ACCESS_PIN_ADM, OPTIONAL_WITH(109), CODED(mcs_config)},
};
const struct catalog_table catalog_mcs = TABLE(in_mcs);

/* TS 31.102 4.6.5 and H.8. EF.VST says which of the others must be there. */
static const struct catalog_entry in_v2x[] = {
    {DIR_V2X, "EF.VST",        0x4F01, 0x01, BINARY(2, 2),   ACCESS_PIN_ADM, WITH(119), "00", CODED(vst)},
    {DIR_V2X, "EF.V2X_CONFIG", 0x4F02, 0x02, BER_TLV(1024),  ACCESS_PIN_ADM, OPTIONAL_WITH(119), CODED(v2x_config)},
    {DIR_V2X, "EF.V2XP_PC5",   0x4F03, 0x06, BINARY(128, 3), ACCESS_PIN_ADM, OPTIONAL_WITH(119), CODED(v2xp_pc5)},
    {DIR_V2X, "EF.V2XP_Uu",    0x4F04, 0x07, BINARY(128, 3), ACCESS_PIN_ADM, OPTIONAL_WITH(119), CODED(v2xp_uu)},
};
const struct catalog_table catalog_v2x = TABLE(in_v2x);
// clang-format on
