#include "sim/diagnose/check/contents.h"

#include "applet/usim/credentials.h"
#include "base/secret.h"
#include "fs/pin.h"
#include "sim/cards/profile/mcc.h"
#include "sim/cards/profile/test_keys.h"

static const char *lack_of(const struct check_context *ctx, enum directory parent, uint16_t fid)
{
    return file_lack(catalog_file(ctx->fs, parent, fid));
}

/* ITU-T E.118: the last digit is Luhn's. */
static bool luhn_holds(const char *digits)
{
    unsigned sum = 0;
    bool doubled = false;
    for (size_t i = strlen(digits); i-- > 0; doubled = !doubled) {
        const unsigned value = (unsigned)(digits[i] - '0') * (doubled ? 2 : 1);
        sum += value / 10 + value % 10;
    }
    return sum % 10 == 0;
}

static void inspect_iccid(struct check_context *ctx)
{
    char iccid[ICCID_DIGITS_MAX + 1];
    if (is_unknown(ctx, DIR_MF, FID_ICCID))
        return;
    const char *lack = lack_of(ctx, DIR_MF, FID_ICCID);
    if (lack || !card_iccid(ctx->fs, iccid))
        report_add(ctx->report, FINDING_ICCID_MALFORMED, 0, "EF.ICCID %s",
                   lack ? lack : "holds something other than digits");
    else if (strncmp(iccid, "89", 2) != 0)
        report_add(ctx->report, FINDING_ICCID_MALFORMED, 1, "the ICCID %s does not start with 89%s",
                   iccid, strncmp(iccid, "98", 2) == 0 ? ": its digits are not swapped" : "");
    else if (!luhn_holds(iccid))
        report_add(ctx->report, FINDING_ICCID_CHECK_DIGIT, 0,
                   "the ICCID %s does not end in its check digit", iccid);
}

/* 0 if any is as good: test networks, that of TS 31.121 among them, use both. */
static unsigned usual_mnc_length(const char *imsi)
{
    const bool for_tests = imsi[0] == '0' || imsi[0] == '9' || strncmp(imsi, "246081", 6) == 0;
    return for_tests || !mcc_is_assigned(imsi) ? 0 : mcc_usual_mnc_length(imsi);
}

static void inspect_imsi(struct check_context *ctx)
{
    char imsi[IMSI_DIGITS_MAX + 1] = "";
    const char *lack = lack_of(ctx, DIR_USIM, FID_IMSI);
    const bool decoded = !lack && ef_imsi_decode(ctx->files.imsi, imsi);
    const bool known = !report_if_unknown(ctx, DIR_USIM, FID_IMSI);
    if (known && lack) {
        report_add(ctx->report, FINDING_IMSI_MISSING, 0, "EF.IMSI %s, and service 130 is off",
                   lack);
    } else if (known && !decoded) {
        char text[64];
        struct writer w = WRITER_ON(text);
        put_hex(&w, bytes_slice(ctx->files.imsi, 0, 16), HEX_SPACED);
        report_add(ctx->report, FINDING_IMSI_MALFORMED, 0, "EF.IMSI holds %s, which is no IMSI",
                   writer_text(&w));
    }
    if (report_if_unknown(ctx, DIR_USIM, FID_AD))
        return;
    const unsigned length = ef_ad_mnc_length(ctx->files.ad);
    const unsigned usual = decoded ? usual_mnc_length(imsi) : 0;
    if (length == 0) {
        lack = lack_of(ctx, DIR_USIM, FID_AD);
        report_add(ctx->report, FINDING_MNC_LENGTH_INVALID, 0,
                   "EF.AD %s, so nothing says where the MNC ends",
                   lack ? lack : "gives an MNC length of neither 2 nor 3");
    } else if (usual != 0 && usual != length) {
        report_add(ctx->report, FINDING_MNC_LENGTH_UNUSUAL, 0,
                   "EF.AD makes the home network %.3s/%.*s, but such an MNC usually has %u digits",
                   imsi, (int)length, imsi + 3, usual);
    }
}

static void inspect_nai(struct check_context *ctx)
{
    struct supi supi;
    const char *lack = lack_of(ctx, DIR_5GS, FID_SUPI_NAI);
    const char *problem = lack ? NULL : supi_read(&ctx->files, &supi);
    if (!report_if_unknown(ctx, DIR_5GS, FID_SUPI_NAI) && (lack || problem))
        report_add(ctx->report, FINDING_NAI_INVALID, 0, "service 130 is on, but %s%s",
                   lack ? "EF.SUPI_NAI " : "", lack ? lack : problem);
    if (!lack_of(ctx, DIR_USIM, FID_IMSI)) /* TS 31.102 4.2.2 */
        report_add(ctx->report, FINDING_IMSI_WITH_NAI, 0,
                   "service 130 makes the SUPI a NAI, but EF.IMSI is available too");
}

void inspect_identity(struct check_context *ctx)
{
    inspect_iccid(ctx);
    if (has_service(ctx, SERVICE_SUPI_NAI))
        inspect_nai(ctx);
    else
        inspect_imsi(ctx);
}

void inspect_service_files(struct check_context *ctx)
{
    enum directory directory = DIR_NONE;
    const struct file *parent = NULL;
    const bytes_t ust = file_active_content(catalog_file(ctx->fs, DIR_USIM, FID_UST));
    unsigned row = 0;
    for (const struct catalog_entry *entry = NULL; (entry = catalog_next(entry)); row++) {
        const unsigned service = catalog_demanding_service(entry, ust);
        /* The files of services 124 and 130 have findings of their own. */
        if (service == 0 || entry->type == FILE_DF || service == SERVICE_IDENTIFIER_PRIVACY ||
            service == SERVICE_SUPI_NAI)
            continue;
        if (entry->parent != directory) {
            directory = entry->parent;
            parent = catalog_directory(ctx->fs, directory);
        }
        const struct file *file = parent ? fs_child(ctx->fs, parent->id, entry->fid) : NULL;
        if (file ? !file_is_active(file) : !ctx->gaps->absent_files)
            report_add(ctx->report, FINDING_SERVICE_FILE_MISSING, row,
                       "service %u is on, but %s/%s %s", service,
                       catalog_of_directory(directory)->name, entry->name, file_lack(file));
    }
}

static void inspect_code(struct check_context *ctx, const struct pin_code *code, const char *name,
                         unsigned subject)
{
    if (code->tries_max > 0 && code->tries_left == 0)
        report_add(ctx->report, FINDING_CODE_BLOCKED, subject, "%s is blocked", name);
    else if (code->tries_max > 1 && code->tries_left == 1)
        report_add(ctx->report, FINDING_CODE_LAST_TRY, subject, "%s has one try left", name);
}

void inspect_codes(struct check_context *ctx)
{
    static const struct {
        uint8_t reference;
        const char *name, *puk_name;
    } codes[] = {
        {KEY_PIN1, "PIN1", "PUK1"},
        {KEY_PIN2, "PIN2", "PUK2"},
        {KEY_ADM1, "ADM1", "the PUK of ADM1"},
    };
    for (unsigned i = 0; i < COUNT_OF(codes); i++) {
        struct pin pin;
        if (!pin_read(ctx->fs, codes[i].reference, &pin))
            continue;
        if (codes[i].reference == KEY_PIN1 && pin.enabled && pin.code.tries_left == 0)
            report_add(ctx->report, FINDING_PIN1_BLOCKED, 0,
                       "PIN1 is blocked, so no terminal can read the SUPI or authenticate");
        else
            inspect_code(ctx, &pin.code, codes[i].name, 2 * i);
        inspect_code(ctx, &pin.puk, codes[i].puk_name, 2 * i + 1);
        WIPE(pin);
    }
}

void inspect_credentials(struct check_context *ctx)
{
    /* The usual K of a test USIM. */
    static const uint8_t counting_k[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    struct aka_params params;
    if (!credentials_read(ctx->fs, &params))
        report_add(ctx->report, FINDING_CREDENTIALS_MISSING, 0,
                   "the card has no K, so it cannot authenticate");
    else if (ctx->gaps->k)
        report_add(ctx->report, FINDING_K_UNKNOWN, 0,
                   "K is unknown, since the file does not give it");
    else if (has_test_k(&params) || secret_equal(aka_bytes(&params.k), BYTES_OF(counting_k)))
        report_add(ctx->report, FINDING_TEST_KEYS, 0,
                   "K is a published test key, and so no secret");
    else if (has_own_k_with_test_opc(&params))
        report_add(ctx->report, FINDING_TEST_OPC, 0,
                   "K is your own, but %s is vusim's published test value, so the card fails "
                   "against a core that has the real one",
                   params.algorithm == AKA_TUAK ? "TOPc" : "OPc");
    WIPE(params);
}
