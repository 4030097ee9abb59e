#include "applet/aram/rules.h"
#include "applet/usim/credentials.h"
#include "applet/usim/sqn.h"
#include "fs/access.h"
#include "fs/fcp.h"
#include "fs/path.h"
#include "fs/pin.h"
#include "tests/sim/cards/import/imported.h"

#define AUTH_KEY "04" K OP "ffffffffffffffffffffffffffffffffffff"

static const struct imported *twin_with(const char *old, const char *with)
{
    return import_cards(replaced(fixture("card.export"), old, with), NULL, 1);
}

TEST(the_twin_has_the_files_keys_and_pin_states)
{
    const struct fs *fs = import_cards(fixture("card.export"), NULL, 1)->cards;
    assert_contains(describe(fs), "imsi=999700000000777 mnc=2 iccid=8988211000000007776");
    assert_contains(describe(fs), "milenage k=" K " opc=" OPC);
    assert_hex(path_find(fs, "EF.ICCID")->fcp,
               "621b8202412183022fe2a503d001208a01058b032f06018002000a8800");
    assert_hex(file_record(path_find(fs, "ADF.USIM/6F39"), 1), "000030");
    assert_hex(content_at(fs, "ADF.USIM/6FF8"), "800100 8103c0ffee ffffffffffffffff");
    ck_assert(!file_is_active(path_find(fs, "ADF.USIM/6FD9")));
    ck_assert_ptr_null(path_find(fs, "2F08"));
    struct pin adm2;
    ck_assert(!pin_is_disabled(fs, KEY_PIN1) && pin_is_disabled(fs, KEY_PIN2));
    ck_assert(pin_read(fs, 0x0B, &adm2) && adm2.enabled);
}

TEST(what_the_export_lacked_is_said)
{
    const char *notes = import_cards(fixture("card.export"), NULL, 1)->notes;
    assert_contains(notes, "could not be read, and hold FF: 1 (EF.CHV1)");
    assert_contains(notes, "stay so and hold FF: 1 (EF.EHPLMN)");
    assert_contains(notes, "than SELECT: 1 (ADF.ISD)");
    assert_contains(notes, "lacks the PINs, PUKs, ADM keys and ATR");
    ck_assert_uint_eq(count_of(notes, "\n"), 4);
    assert_contains(twin_with("update_binary 04", "#")->notes, "lacks K and OPc");
    assert_contains(twin_with("update_binary 04", "update_binary 05")->notes, "cannot run");
    assert_contains(twin_with("update_binary 5203", "#")->notes, "lacks the SQN state");
    assert_contains(twin_with("# Export summary", "")->notes, "files may be missing");
    assert_contains(twin_with("update_binary 00000002", "udpate_binary 00")->notes, "ignored: 1");
}

/* The objects are those of GlobalPlatform's Secure Element Access Control, clause 6. */
TEST(the_arams_rules_are_the_cards)
{
    const char *rules =
        "aram_store_ref_ar_do --aid \"\" --device-app-id a1b2 --apdu-never\n"
        "aram_store_ref_ar_do --aid-empty --pkg-ref ab --nfc-always\n# Export summary";
    struct aram aram;
    ck_assert(aram_read(twin_with("# Export summary", rules)->cards, &aram));
    assert_hex(aram.rules, "e20d e106 4f00 c102a1b2 e303 d00100"
                           "e20f e108 c000 c100 ca026162 e303 d10101");
}

TEST(the_sqn_state_is_the_cards)
{
    static const char *const entries[] = {"9d0277595f01", "27409dd657c0"};
    for (size_t i = 0; i < COUNT_OF(entries); i++) {
        struct sqn_state state;
        ck_assert(sqn_read(twin_with("9d0277595f01", entries[i])->cards, &state));
        ck_assert_uint_eq(state.config.ind_bits, 2);
        ck_assert_uint_eq(state.config.delta, 1U << 28);
        ck_assert_uint_eq(state.config.age_limit, 0);
        ck_assert_uint_eq(state.highest, 0x9d0277595f01);
    }
}

static struct aka_params params_with(const char *old, const char *with)
{
    struct aka_params params;
    ck_assert(credentials_read(twin_with(old, with)->cards, &params));
    return params;
}

TEST(the_algorithm_and_its_parameters_are_the_cards)
{
    struct aka_params params = params_with("04" K OP, "54" K OPC);
    assert_hex(aka_bytes(&params.opc), OPC);
    ck_assert_int_eq(params.res_len, 4);
    ck_assert_int_eq(params_with("04" K, "0f" K).algorithm, AKA_XOR);
    ck_assert_int_eq(params_with("4000204060", "4000204061").milenage.r[4], 0x61);
    ck_assert_int_eq(params_with("0008\n", "0009\n").milenage.c[4][15], 9);

    /* TS 35.232 test set 1, but with a 128-bit MAC */
    params =
        params_with(AUTH_KEY, "060801"
                              "5555555555555555555555555555555555555555555555555555555555555555"
                              "abababababababababababababababab");
    ck_assert_int_eq(params.algorithm, AKA_TUAK);
    ck_assert(params.mac_len == 16 && params.res_len == 4 && params.ck_len == 16);
    assert_hex(aka_bytes(&params.opc),
               "bd04d9530e87513c5d837ac2ad954623a8e2330c115305a73eb45d1f40cccbff");
}

TEST(settings_give_the_twin_what_the_export_lacked)
{
    const struct imported *in = import_cards(fixture("card.export"), "pins.adm1=01020304", 1);
    assert_contains(describe(in->cards), "adm1=01020304");
}

/* Of nine bytes, under a record of 6F06. */
#define GSM_FILE(fid, record)                                                                      \
    "# directory: MF/DF.GSM/EF.X (3f00/7f20/" fid ")\n# file: EF.X (" fid ")\n"                    \
    "# RAW FCP Template: 6211820241218302" fid "8b036f06" record "80020009\n"

TEST(a_missing_rule_file_follows_the_usims_like_files)
{
    const struct imported *in = twin_with(
        "# Export summary", GSM_FILE("6f07", "05") GSM_FILE("6f20", "05") GSM_FILE("6fad", "01"));
    const struct fs *fs = in->cards;
    assert_contains(in->notes, "lacks the EF.ARR of DF.GSM:");
    const struct file *beside_imsi = path_find(fs, "7F20/6F20");
    ck_assert(access_allowed(fs, beside_imsi, MODE_UPDATE, 0, pin_bit(0x0B)));
    ck_assert(!access_allowed(fs, beside_imsi, MODE_UPDATE, 0, pin_bit(KEY_ADM1)));
    const struct file *unlike_ad = path_find(fs, "7F20/6FAD");
    ck_assert(!access_allowed(fs, unlike_ad, MODE_READ, 0, 0));
    ck_assert(access_allowed(fs, unlike_ad, MODE_READ, 0, pin_bit(KEY_PIN1)));
    ck_assert(access_allowed(fs, unlike_ad, MODE_UPDATE, 0, pin_bit(KEY_ADM1)));
}

/* Until 2024 an export had no DFs of its own, and `directory` named the file's parent. */
TEST(an_older_export_gets_usual_directories)
{
    const struct imported *in = import_cards(
        "# directory: MF (3f00)\n# file: EF.DIR (2f00)\n"
        "# RAW FCP Template: 620b8205422100100183022f00\nselect MF\nselect EF.DIR\n"
        "update_record 1 610e4f0ca0000000871002ff49ff0589\n"
        "# directory: MF/ADF.USIM (3f00/a0000000871002)\n# file: EF.IMSI (6f07)\n"
        "# RAW FCP Template: 620c8202412183026f0780020009\n"
        "select MF\nselect ADF.USIM\nselect EF.IMSI\nupdate_binary 089999070000007077\n",
        NULL, 1);
    assert_contains(describe(in->cards), "imsi=999700000000777");
    assert_hex(path_find(in->cards, "ADF.USIM")->aid, "a0000000871002ff49ff0589");
    assert_contains(in->notes, "lacks the FCPs and PIN states of 2 DFs");
}

static const char *const refusals[][3] = {
    {"update_binary 98", "update_binary_decoded '{}' #", "in:17: this is from `export --json`"},
    {"# RAW", "# ", "in:11: contents for a file with no '# RAW FCP Template:' comment"},
    {"\n#", "\n##", "in:11: contents for a file with no"},
    {"7077f6\n", "7077f6\nselect MF/EF.PL\nupdate_binary 656e\n", "in:19: contents for a file"},
    {"7077f6", "7077f600", "in:17: 11 bytes, where the FCP gives 10"},
    {"7077f6", "7077f", "in:17: an odd number of hex digits"},
    {"update_record 3", "update_record 4", "record 4, where the FCP gives 3 records"},
    {"3 000010", "3 0010", "2 bytes, where the FCP gives records of 3"},
    {"c0ffee", K, "the objects outgrow the 16 bytes"},
    {"Template: 6222", "Template: 6223", "in:4: the FCP: "},
    {"Template: 6222", "Template: 0000", "in:4: this is no FCP of a UICC"},
    {"(3f00/2fe2)", "(3f00/2f00/2fe2)", "in:15: the file's path leads through an EF"},
    {"# Export summary", "aram_store_ref_ar_do --aid 01", "an AID (4F) has 0 or 5 to 16 bytes"},
    {"# Export summary", "aram_store_ref_ar_do --aids", "has no option '--aids'"},
    {"83022fe2", "83022f00", "in:15: this file was there before"},
};

TEST_LOOP(a_damaged_export_is_refused_with_its_line, COUNT_OF(refusals))
{
    const char *const *row = refusals[_i];
    assert_contains(import_text(replaced(fixture("card.export"), row[0], row[1]))->error, row[2]);
}

TEST(an_fsdump_is_told_from_an_export)
{
    assert_contains(import_text("{\n \"files\": {\n  \"MF\": {\n   \"fcp_raw\": \"62\"}}}")->error,
                    "run `export` instead");
}

/* TS 31.102 4.4.2.1: EF.ADN with SFI 1, and EF.EMAIL by index. */
TEST(the_files_that_ef_pbr_names_are_there)
{
    const struct imported *twin = twin_with(
        "# Export summary", "# directory: MF/DF.TELECOM/DF.PHONEBOOK/EF.PBR (3f00/7f10/5f3a/4f30)\n"
                            "# file: EF.PBR (4f30)\n"
                            "# RAW FCP Template: 621482054221000e0183024f308a01058c0201008800\n"
                            "select MF/DF.TELECOM/DF.PHONEBOOK/EF.PBR\n"
                            "update_record 1 a805c0034f3b01a904ca024f51ff\n# Export summary");
    assert_contains(twin->notes, "lacks 2 files that EF.PBR names");
    const struct file *adn = path_find(twin->cards, "7F10/5F3A/4F3B");
    ck_assert(adn && adn->sfi == 1 && adn->type == FILE_LINEAR && bytes_all(adn->content, 0xFF));
    ck_assert_ptr_nonnull(path_find(twin->cards, "7F10/5F3A/4F51"));
}

TEST(another_application_keeps_its_fci)
{
    const struct fs *fs = import_cards(fixture("card.export"), NULL, 1)->cards;
    const struct file *isd = fs_adf(fs, hex("a000000003000000"));
    ck_assert_ptr_nonnull(isd);
    assert_hex(fcp_proprietary(isd->fcp, TAG_OWN_RESPONSE), "6f0a8408a000000003000000");
}
