/* A row for each member, in the order of the ASN.1 module. The catalog has a file's FID, SFI and
 * structure. A size, rule or initial value stands here only where the template's is another than
 * that of a new card, since what a package writes counts on the template's. */
#include "sim/cards/saip/template_rows.h"

// clang-format off
#define DF(which) {.directory = DIR_##which}
#define OWN(structure, id) .is_own = true, .type = FILE_##structure, .fid = (id)
#define SIZE(bytes) .size = (bytes)
#define RECORDS(count) .records = (count)
#define RULE(record) .rule = (record)
#define FILL(hex) .pattern = (hex)
#define BLANK FILL("FF")
#define REPEAT(hex) FILL(hex), .pattern_kind = PATTERN_REPEAT
#define TAIL(hex) FILL(hex), .pattern_kind = PATTERN_TAIL

#define PHONEBOOK_FILES \
    {"EF.PBR", SIZE(NO_SIZE), BLANK}, \
    {"EF.EXT1", OWN(LINEAR, 0), SIZE(13), RULE(5), FILL("00FF")}, \
    {"EF.AAS", OWN(LINEAR, 0), SIZE(NO_SIZE), RULE(5)}, \
    {"EF.GAS", OWN(LINEAR, 0), SIZE(NO_SIZE), RULE(5)}, \
    {"EF.PSC"}, \
    {"EF.CC"}, \
    {"EF.PUID"}, \
    {"EF.IAP", OWN(LINEAR, 0), SIZE(NO_SIZE), RULE(5)}, \
    {"EF.ADN", OWN(LINEAR, 0), SIZE(NO_SIZE), RULE(5)}, \
    {"EF.PBC", OWN(LINEAR, 0), SIZE(2), RULE(5), FILL("00")}, \
    {"EF.ANR", OWN(LINEAR, 0), SIZE(NO_SIZE), RULE(5)}, \
    {"EF.PURI", OWN(LINEAR, 0), SIZE(NO_SIZE), RULE(5)}, \
    {"EF.EMAIL", OWN(LINEAR, 0), SIZE(NO_SIZE), RULE(5)}, \
    {"EF.SNE", OWN(LINEAR, 0), SIZE(NO_SIZE), RULE(5)}, \
    {"EF.UID", OWN(LINEAR, 0), SIZE(2), RULE(5), FILL("0000")}, \
    {"EF.GRP", OWN(LINEAR, 0), SIZE(NO_SIZE), RULE(5), FILL("00")}, \
    {"EF.CCP1", OWN(LINEAR, 0), SIZE(NO_SIZE), RULE(5)}

static const struct template_member mf[] = {
    DF(MF),
    {"EF.PL", SIZE(2)},
    {"EF.ICCID"},
    {"EF.DIR", SIZE(NO_SIZE)},
    {"EF.ARR", SIZE(NO_SIZE)},
    {"EF.UMPC", BLANK},
};

static const struct template_member cd[] = {
    DF(CD),
    {"EF.LAUNCH_PAD", SIZE(NO_SIZE), RULE(2)},
    {"EF.ICON", SIZE(NO_SIZE), RULE(2)},
};

static const struct template_member telecom[] = {
    DF(TELECOM),
    {"EF.ARR", SIZE(NO_SIZE)},
    {"EF.RMA", SIZE(NO_SIZE)},
    {"EF.SUME", SIZE(22)},
    {"EF.ICE_DN", SIZE(24), RECORDS(50), RULE(9)},
    {"EF.ICE_FF", SIZE(NO_SIZE), RULE(9)},
    {"EF.PSISMSC", SIZE(NO_SIZE)},
    DF(GRAPHICS),
    {"EF.IMG", SIZE(NO_SIZE)},
    {"EF.IIDF", OWN(TRANSPARENT, 0), SIZE(NO_SIZE), RULE(2)},
    {"EF.ICE_graphics", SIZE(NO_SIZE), RULE(9)},
    {"EF.LAUNCH_SCWS", OWN(TRANSPARENT, 0x4F01), SIZE(NO_SIZE), RULE(10)},
    {"EF.ICON", OWN(TRANSPARENT, 0), SIZE(NO_SIZE), RULE(10)},
    DF(PHONEBOOK),
    PHONEBOOK_FILES,
    DF(MULTIMEDIA),
    {"EF.MML", SIZE(NO_SIZE)},
    {"EF.MMDF", SIZE(NO_SIZE)},
    DF(MMSS),
    {"EF.MLPL", OWN(TRANSPARENT, 0x4F20), SIZE(NO_SIZE), RULE(2), .sfi = 0x01},
    {"EF.MSPL", OWN(TRANSPARENT, 0x4F21), SIZE(NO_SIZE), RULE(2), .sfi = 0x02},
    {"EF.MMSSMODE", OWN(TRANSPARENT, 0x4F22), SIZE(1), RULE(2), .sfi = 0x03},
    DF(MCS),
    {"EF.MST", SIZE(NO_SIZE), BLANK},
    {"EF.MCS_CONFIG", SIZE(NO_SIZE)},
    DF(V2X),
    {"EF.VST", SIZE(NO_SIZE), BLANK},
    {"EF.V2X_CONFIG", SIZE(NO_SIZE)},
    {"EF.V2XP_PC5", SIZE(NO_SIZE)},
    {"EF.V2XP_Uu", SIZE(NO_SIZE)},
};

static const struct template_member phonebook[] = {
    DF(LOCAL_PHONEBOOK),
    PHONEBOOK_FILES,
};

static const struct template_member usim[] = {
    DF(USIM),
    {"EF.IMSI"},
    {"EF.ARR", SIZE(NO_SIZE)},
    {"EF.Keys"},
    {"EF.KeysPS"},
    {"EF.HPPLMN", FILL("0A")},
    {"EF.UST", SIZE(17), BLANK},
    {"EF.FDN", SIZE(26), RECORDS(20)},
    {"EF.SMS"},
    {"EF.SMSP", SIZE(38)},
    {"EF.SMSS"},
    {"EF.SPN", BLANK},
    {"EF.EST", BLANK},
    {"EF.START-HFN"},
    {"EF.THRESHOLD"},
    {"EF.PSLOCI"},
    {"EF.ACC", BLANK},
    {"EF.FPLMN"},
    {"EF.LOCI"},
    {"EF.AD"},
    {"EF.ECC", SIZE(4), RECORDS(1), BLANK},
    {"EF.NETPAR"},
    {"EF.EPSLOCI"},
    {"EF.EPSNSC", SIZE(80)},
};

static const struct template_member optional_usim[] = {
    {"EF.LI", SIZE(6)},
    {"EF.ACMmax", RULE(5)},
    {"EF.ACM", RECORDS(1)},
    {"EF.GID1"},
    {"EF.GID2"},
    {"EF.MSISDN", SIZE(24), RECORDS(1), RULE(2)},
    {"EF.PUCT", RULE(5)},
    {"EF.CBMI", SIZE(10)},
    {"EF.CBMID", SIZE(10)},
    {"EF.SDN", SIZE(24), RECORDS(10)},
    {"EF.EXT2", RECORDS(10)},
    {"EF.EXT3", RECORDS(10)},
    {"EF.CBMIR"},
    {"EF.PLMNwAcT", REPEAT("FFFFFF0000")},
    {"EF.OPLMNwAcT", REPEAT("FFFFFF0000")},
    {"EF.HPLMNwAcT", SIZE(5), REPEAT("FFFFFF0000")},
    {"EF.DCK"},
    {"EF.CNL", SIZE(30)},
    {"EF.SMSR", RECORDS(10)},
    {"EF.BDN", SIZE(25), RECORDS(10)},
    {"EF.EXT5", RECORDS(10)},
    {"EF.CCP2", RECORDS(5)},
    {"EF.EXT4", RECORDS(10)},
    {"EF.ACL", SIZE(101)},
    {"EF.CMI", RECORDS(10)},
    {"EF.ICI", SIZE(38), RECORDS(20), TAIL("0000000001FFFF")},
    {"EF.OCI", SIZE(37), RECORDS(20), TAIL("00000001FFFF")},
    {"EF.ICT"},
    {"EF.OCT"},
    {"EF.VGCS"},
    {"EF.VGCSS", BLANK},
    {"EF.VBS"},
    {"EF.VBSS", BLANK},
    {"EF.eMLPP", BLANK},
    {"EF.AAeM"},
    {"EF.Hiddenkey"},
    {"EF.PNN", SIZE(16), RECORDS(10)},
    {"EF.OPL", RECORDS(5)},
    {"EF.MBDN", SIZE(24), RECORDS(3)},
    {"EF.EXT6", RECORDS(10)},
    {"EF.MBI", SIZE(5), RECORDS(10), BLANK},
    {"EF.MWIS", SIZE(6), RECORDS(10)},
    {"EF.CFIS", RECORDS(10)},
    {"EF.EXT7", RECORDS(10)},
    {"EF.SPDI", SIZE(17)},
    {"EF.MMSN", SIZE(6), RECORDS(10)},
    {"EF.EXT8", SIZE(13), RECORDS(10)},
    {"EF.MMSICP", SIZE(100)},
    {"EF.MMSUP", SIZE(NO_SIZE)},
    {"EF.MMSUCP", SIZE(100)},
    {"EF.NIA", SIZE(11), RECORDS(5)},
    {"EF.VGCSCA", SIZE(NO_SIZE)},
    {"EF.VBSCA", SIZE(NO_SIZE)},
    {"EF.GBABP", SIZE(NO_SIZE)},
    {"EF.MSK", SIZE(NO_SIZE)},
    {"EF.MUK", SIZE(NO_SIZE)},
    {"EF.EHPLMN", SIZE(15)},
    {"EF.GBANL", SIZE(NO_SIZE)},
    {"EF.EHPLMNPI"},
    {"EF.LRPLMNSI"},
    {"EF.NAFKCA", SIZE(NO_SIZE)},
    {"EF.SPNI", SIZE(NO_SIZE)},
    {"EF.PNNI", SIZE(NO_SIZE)},
    {"EF.NCP-IP", SIZE(NO_SIZE)},
    {"EF.UFC"},
    {"EF.NASCONFIG", SIZE(18)},
    {"EF.UICCIARI", SIZE(NO_SIZE)},
    {"EF.PWS", SIZE(NO_SIZE), BLANK},
    {"EF.FDNURI", SIZE(NO_SIZE)},
    {"EF.BDNURI", SIZE(NO_SIZE)},
    {"EF.SDNURI", SIZE(NO_SIZE)},
    {"EF.IAL", SIZE(NO_SIZE)},
    {"EF.IPS"},
    {"EF.IPD", SIZE(NO_SIZE)},
    {"EF.ePDGId", SIZE(NO_SIZE)},
    {"EF.ePDGSelection", SIZE(NO_SIZE)},
    {"EF.ePDGIdEm", SIZE(NO_SIZE)},
    {"EF.ePDGSelectionEm", SIZE(NO_SIZE)},
    {"EF.FromPreferred"},
    {"EF.IMSConfigData", SIZE(NO_SIZE)},
    {"EF.3GPPPSDATAOFF", BLANK},
    {"EF.3GPPPSDATAOFFservicelist", SIZE(NO_SIZE)},
    {"EF.XCAPConfigData", SIZE(NO_SIZE)},
    {"EF.EARFCNList", SIZE(NO_SIZE)},
    {"EF.MuDMiDConfigData", SIZE(NO_SIZE)},
    {"EF.eAKA", BLANK},
};

static const struct template_member isim[] = {
    DF(ISIM),
    {"EF.IMPI", SIZE(NO_SIZE), BLANK},
    {"EF.IMPU", SIZE(NO_SIZE), RECORDS(1), BLANK},
    {"EF.DOMAIN", SIZE(NO_SIZE), BLANK},
    {"EF.IST", SIZE(14), BLANK},
    {"EF.AD"},
    {"EF.ARR", SIZE(NO_SIZE)},
};

static const struct template_member optional_isim[] = {
    {"EF.P-CSCF", SIZE(NO_SIZE)},
    {"EF.SMS"},
    {"EF.SMSP", SIZE(38)},
    {"EF.SMSS"},
    {"EF.SMSR", RECORDS(10)},
    {"EF.GBABP", SIZE(NO_SIZE)},
    {"EF.GBANL", SIZE(NO_SIZE)},
    {"EF.NAFKCA", SIZE(NO_SIZE)},
    {"EF.UICCIARI", SIZE(NO_SIZE)},
    {"EF.FromPreferred"},
    {"EF.IMSConfigData", SIZE(NO_SIZE)},
    {"EF.XCAPConfigData", SIZE(NO_SIZE)},
    {"EF.WEBRTCURI", OWN(LINEAR, 0x6FFA), SIZE(NO_SIZE), RULE(2)},
    {"EF.MuDMiDConfigData", SIZE(NO_SIZE)},
};

static const struct template_member gsm_access[] = {
    DF(GSM_ACCESS),
    {"EF.Kc", TAIL("07")},
    {"EF.KcGPRS", TAIL("07")},
    {"EF.CPBCCH", SIZE(10)},
    {"EF.InvScan"},
};

static const struct template_member df_5gs[] = {
    DF(5GS),
    {"EF.5GS3GPPLOCI"},
    {"EF.5GSN3GPPLOCI"},
    {"EF.5GS3GPPNSC", SIZE(62), RECORDS(2)},
    {"EF.5GSN3GPPNSC", SIZE(62), RECORDS(2)},
    {"EF.5GAUTHKEYS"},
    {"EF.UAC_AIC", BLANK},
    {"EF.SUCI_Calc_Info", SIZE(NO_SIZE), BLANK},
    {"EF.OPL5G"},
    {"EF.SUPI_NAI", SIZE(NO_SIZE)},
    {"EF.Routing_Indicator"},
    {"EF.URSP", SIZE(NO_SIZE)},
    {"EF.TN3GPPSNN", SIZE(1), FILL("00")},
    {"EF.CAG", SIZE(2), BLANK},
    {"EF.SOR-CMCI", SIZE(NO_SIZE)},
    {"EF.DRI", BLANK},
    {"EF.5GSEDRX", BLANK},
    {"EF.5GNSWO_CONF", BLANK},
    {"EF.MCHPPLMN", BLANK},
    {"EF.KAUSF_DERIVATION", BLANK},
};

static const struct template_member saip[] = {
    DF(SAIP),
    {"EF.SUCI_Calc_Info", SIZE(NO_SIZE), BLANK},
};

static const struct template_member eap[] = {
    {"DF.EAP", OWN(DF, 0), RULE(14)},
    {"EF.EAPKEYS", OWN(TRANSPARENT, 0x4F01), SIZE(NO_SIZE), RULE(2)},
    {"EF.EAPSTATUS", OWN(TRANSPARENT, 0x4F02), SIZE(1), RULE(2), FILL("00")},
    {"EF.PUId", OWN(TRANSPARENT, 0x4F03), SIZE(NO_SIZE), RULE(2)},
    {"EF.Ps", OWN(TRANSPARENT, 0x4F04), SIZE(NO_SIZE), RULE(5)},
    {"EF.CurID", OWN(TRANSPARENT, 0x4F20), SIZE(NO_SIZE), RULE(5)},
    {"EF.ReID", OWN(TRANSPARENT, 0x4F21), SIZE(NO_SIZE), RULE(5)},
    {"EF.Realm", OWN(TRANSPARENT, 0x4F22), SIZE(NO_SIZE), RULE(5)},
};

static const struct template_member snpn[] = {
    DF(SNPN),
    {"EF.PWS_SNPN"},
};

static const struct template_member prose[] = {
    DF(5G_PROSE),
    {"EF.5G_PROSE_ST"},
    {"EF.5G_PROSE_DD", SIZE(NO_SIZE)},
    {"EF.5G_PROSE_DC", SIZE(NO_SIZE)},
    {"EF.5G_PROSE_U2NRU", SIZE(NO_SIZE)},
    {"EF.5G_PROSE_RU", SIZE(NO_SIZE)},
    {"EF.5G_PROSE_UIR", SIZE(NO_SIZE)},
};

#define MEMBERS(rows) rows, COUNT_OF(rows)

const struct file_template templates[] = {
    {0xB0,   "MF",            1,  DIR_MF,   true,  MEMBERS(mf)},
    {0xB1,   "DF.CD",         2,  DIR_MF,   false, MEMBERS(cd)},
    {0xB2,   "DF.TELECOM",    3,  DIR_MF,   false, MEMBERS(telecom)},
    {0xB3,   "USIM",          4,  DIR_MF,   true,  MEMBERS(usim)},
    {0xB4,   "optional USIM", 5,  DIR_USIM, false, MEMBERS(optional_usim)},
    {0xB5,   "ISIM",          8,  DIR_MF,   true,  MEMBERS(isim)},
    {0xB6,   "optional ISIM", 9,  DIR_ISIM, false, MEMBERS(optional_isim)},
    {0xB7,   "DF.PHONEBOOK",  6,  DIR_USIM, false, MEMBERS(phonebook)},
    {0xB8,   "DF.GSM-ACCESS", 7,  DIR_USIM, false, MEMBERS(gsm_access)},
    {0xBB,   "DF.EAP",        12, DIR_NONE, false, MEMBERS(eap)},
    {0xBC,   "DF.5GS",        13, DIR_USIM, false, MEMBERS(df_5gs)},
    {0xBD,   "DF.SAIP",       14, DIR_USIM, false, MEMBERS(saip)},
    {0xBE,   "DF.SNPN",       15, DIR_USIM, false, MEMBERS(snpn)},
    {0xBF1F, "DF.5G_ProSe",   16, DIR_USIM, false, MEMBERS(prose)},
    {0},
};

const struct template_revision template_revisions[] = {
    {4,  1, {"EF.UST", SIZE(14), BLANK}},
    {13, 2, {"EF.5GS3GPPNSC", SIZE(57)}},
    {13, 2, {"EF.5GSN3GPPNSC", SIZE(57)}},
    {13, 3, {"EF.Routing_Indicator", FILL("F0FF")}},
    {0},
};
// clang-format on
