/* The catalog's rows for the MF, DF.CD and ADF.ISIM. */
#include "fs/catalog_rows.h"

// clang-format off
/* TS 102 221 13 */
static const struct catalog_entry in_mf[] = {
    {DIR_MF, "EF.DIR",   0x2F00, 0x1E, LINEAR(48, 4, 1),  ACCESS_ALW_ADM,   ALWAYS, CODED(dir)},
    {DIR_MF, "EF.PL",    0x2F05, 0x05, BINARY(4, 2),      ACCESS_ALW_PIN,   ALWAYS, CODED(languages)},
    {DIR_MF, "EF.ARR",   0x2F06, 0x06, LINEAR(48, 16, 1), ACCESS_ALW_ADM,   ALWAYS, CODED(arr)},
    {DIR_MF, "EF.UMPC",  0x2F08, 0x08, BINARY(5, 5),      ACCESS_ALW_ADM,   ALWAYS, "3C3C0200", CODED(umpc)},
    {DIR_MF, "EF.ICCID", 0x2FE2, 0x02, BINARY(10, 10),    ACCESS_ALW_NEVER, ALWAYS, CODED(iccid)},
};
const struct catalog_table catalog_mf = TABLE(in_mf);

/* TS 102 221 13.5. Further icons follow EF.ICON, up to 6F7F. */
static const struct catalog_entry in_cd[] = {
    {DIR_CD, "EF.LAUNCH_PAD", 0x6F01, 0, BINARY(128, 1), ACCESS_ALW_ADM, ON_REQUEST, CODED(launch_pad)},
    {DIR_CD, "EF.ICON",       0x6F40, 0, BINARY(128, 1), ACCESS_ALW_ADM, ON_REQUEST, CODED(icon)},
};
const struct catalog_table catalog_cd = TABLE(in_cd);

/* TS 31.103 4.2 */
static const struct catalog_entry in_isim[] = {
    {DIR_ISIM, "EF.IMPI",             0x6F02, 0x02, BINARY(64, 0),      ACCESS_PIN_ADM, ALWAYS, "8000FF", CODED(tagged_text)},
    {DIR_ISIM, "EF.DOMAIN",           0x6F03, 0x05, BINARY(64, 0),      ACCESS_PIN_ADM, ALWAYS, "8000FF", CODED(tagged_text)},
    {DIR_ISIM, "EF.IMPU",             0x6F04, 0x04, LINEAR(64, 2, 0),   ACCESS_PIN_ADM, ALWAYS, "8000FF", CODED(tagged_text)},
    {DIR_ISIM, "EF.ARR",              0x6F06, 0x06, LINEAR(48, 16, 0),  ACCESS_ALW_ADM, ALWAYS, CODED(arr)},
    {DIR_ISIM, "EF.IST",              0x6F07, 0x07, BINARY(2, 0),       ACCESS_PIN_ADM, ALWAYS, "00", CODED(ist)},
    {DIR_ISIM, "EF.P-CSCF",           0x6F09, 0,    LINEAR(64, 1, 0),   ACCESS_PIN_ADM, ON_REQUEST, CODED(address)},
    {DIR_ISIM, "EF.SMS",              0x6F3C, 0,    LINEAR(176, 10, 0), ACCESS_PIN_PIN, ON_REQUEST, "00FF", CODED(sms)},
    {DIR_ISIM, "EF.SMSP",             0x6F42, 0,    LINEAR(40, 1, 0),   ACCESS_PIN_PIN, ON_REQUEST, CODED(smsp)},
    {DIR_ISIM, "EF.SMSS",             0x6F43, 0,    BINARY(2, 0),       ACCESS_PIN_PIN, ON_REQUEST, CODED(smss)},
    {DIR_ISIM, "EF.SMSR",             0x6F47, 0,    LINEAR(30, 2, 0),   ACCESS_PIN_PIN, ON_REQUEST, "00FF", CODED(smsr)},
    {DIR_ISIM, "EF.AD",               0x6FAD, 0x03, BINARY(3, 0),       ACCESS_ALW_ADM, ALWAYS, "00", CODED(isim_ad)},
    {DIR_ISIM, "EF.GBABP",            0x6FD5, 0,    BINARY(64, 0),      ACCESS_PIN_PIN, ON_REQUEST, NULL, SECRET, CODED(gbabp)},
    {DIR_ISIM, "EF.GBANL",            0x6FD7, 0,    LINEAR(64, 2, 0),   ACCESS_PIN_ADM, ON_REQUEST, CODED(gbanl)},
    {DIR_ISIM, "EF.NAFKCA",           0x6FDD, 0,    LINEAR(64, 1, 0),   ACCESS_PIN_ADM, ON_REQUEST, CODED(tagged_text)},
    {DIR_ISIM, "EF.UICCIARI",         0x6FE7, 0,    LINEAR(64, 1, 0),   ACCESS_PIN_ADM, ON_REQUEST, CODED(tagged_text)},
    {DIR_ISIM, "EF.FromPreferred",    0x6FF7, 0,    BINARY(1, 0),       ACCESS_PIN_ADM, ON_REQUEST, "00", CODED(boolean)},
    {DIR_ISIM, "EF.IMSConfigData",    0x6FF8, 0,    BER_TLV(512),       ACCESS_PIN_ADM, ON_REQUEST},
    {DIR_ISIM, "EF.XCAPConfigData",   0x6FFC, 0,    BER_TLV(512),       ACCESS_PIN_ADM, ON_REQUEST},
    {DIR_ISIM, "EF.MuDMiDConfigData", 0x6FFE, 0,    BER_TLV(512),       ACCESS_PIN_ADM, ON_REQUEST},
};
const struct catalog_table catalog_isim = TABLE(in_isim);
// clang-format on
