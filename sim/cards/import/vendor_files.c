#include "sim/cards/import/vendor_files.h"

#include "apdu/tlv.h"
#include "applet/usim/credentials.h"
#include "applet/usim/key_files.h"
#include "applet/usim/sqn.h"
#include "applet/usim/sqn_file.h"
#include "base/secret.h"
#include "fs/catalog.h"
#include "fs/fcp.h"
#include "fs/gsm_response.h"
#include "fs/pin.h"
#include "fs/vault.h"
#include "sim/cards/import/card_builder.h"
#include "sim/cards/profile/layer.h"
#include "sim/cards/profile/profile.h"

struct vault_job {
    struct fs *fs;
    struct fs base;
    const char *file;
    const struct card_request *request;
    struct card_gaps *gaps;
};

static void remark_on_credentials(const struct vault_job *job, bytes_t content, bool read)
{
    note_sink *notes = job->request->notes;
    job->gaps->k = !read && !request_setting(job->request, "auth", "k");
    if (!read && !request_overrides(job->request, FIELD_OPC))
        job->gaps->values |= GAP_OPC;
    if (!read && !request_overrides(job->request, FIELD_ALGORITHM))
        job->gaps->values |= GAP_ALGORITHM | GAP_RES_LENGTH;
    if (job->gaps->k && !job->request->heeds_gaps)
        note(notes,
             "%s %s, so the card's K is unknown: the default card's published K and OPc are used "
             "(--set auth.k=... --set auth.opc=... gives the card's)",
             job->file,
             content.len > 0 ? "has an algorithm in ADF.USIM/AF20 that vusim cannot run"
                             : "lacks K and OPc");
    if (read && (content.data[0] & KEY_OTHER_SRES))
        note(notes, "%s: the card cuts RES short for SRES, but the twin uses c2", job->file);
}

static sw_t copy_credentials(const struct vault_job *job)
{
    const bytes_t content = key_files_content(job->fs, FID_AUTH_KEY);
    struct aka_params params = {0};
    const bool read = key_files_read(job->fs, &params);
    remark_on_credentials(job, content, read);
    const sw_t sw =
        read ? credentials_write(job->fs, &params)
             : vault_set(job->fs, VAULT_CREDENTIALS, vault_get(&job->base, VAULT_CREDENTIALS));
    WIPE(params);
    return sw;
}

static sw_t copy_sqn(const struct vault_job *job)
{
    const bytes_t content = sqn_file_content(job->fs);
    if (content.len == 0) {
        if (!request_overrides(job->request, FIELD_SQN))
            job->gaps->values |= GAP_SQN;
        note(job->request->notes, "%s lacks the SQN state: the twin's is fresh", job->file);
        return sqn_reset(job->fs, &SQN_USUAL_CONFIG);
    }
    if (content.data[1] != SQN_USUAL_MASKING)
        note(job->request->notes,
             "%s: the card departs from the standard AUTN or AUTS, but the twin does not",
             job->file);
    return sqn_file_load(job->fs, content);
}

/* With the base card's code for that key, or for the first key of its kind. */
static sw_t add_pin(const struct vault_job *job, uint8_t reference, bool enabled)
{
    const uint8_t model = pin_is_administrative(reference) ? KEY_ADM1
                          : reference >= KEY_PIN2          ? KEY_PIN2
                                                           : KEY_PIN1;
    struct pin pin;
    sw_t sw = SW_OK;
    if (pin_bit(reference) != 0 && !pin_read(job->fs, reference, &pin) &&
        (pin_read(&job->base, reference, &pin) || pin_read(&job->base, model, &pin))) {
        pin.enabled = enabled;
        sw = pin_write(job->fs, reference, &pin);
    }
    WIPE(pin);
    return sw;
}

/* TS 102 221 9.5.2: a bit for each key that follows, set if it is enabled. */
static sw_t add_listed_pins(const struct vault_job *job, const struct file *directory)
{
    bytes_t fields;
    bytes_t status;
    bytes_t bitmap;
    if (!directory || !tlv_find(directory->fcp, TAG_FCP, &fields) ||
        !tlv_find(fields, TAG_PIN_STATUS, &status) || !tlv_find(status, TAG_PIN_BITMAP, &bitmap))
        return SW_OK;
    sw_t sw = SW_OK;
    struct tlv tlv;
    for (size_t place = 0; sw == SW_OK && tlv_next(&status, &tlv) == TLV_FOUND;) {
        if (tlv.tag != TAG_KEY_REFERENCE || tlv.value.len != 1)
            continue;
        const uint64_t bits = bytes_number(bytes_slice(bitmap, place / 8, 1));
        sw = add_pin(job, tlv.value.data[0], bits & (0x80U >> (place % 8)));
        place++;
    }
    return sw;
}

static sw_t copy_pins(const struct vault_job *job)
{
    static const uint8_t usual[] = {KEY_PIN1, KEY_PIN2, KEY_ADM1};
    const struct file *gsm = catalog_directory(job->fs, DIR_GSM);
    sw_t sw =
        gsm_is_only_sim(job->fs)
            ? add_pin(job, KEY_PIN1, gsm_had_chv1_enabled(gsm ? gsm : fs_file(job->fs, FILE_MF)))
            : add_listed_pins(job, catalog_directory(job->fs, DIR_USIM));
    for (const struct file *f = fs_next(job->fs, NULL); f && sw == SW_OK; f = fs_next(job->fs, f))
        sw = add_listed_pins(job, f);
    for (size_t i = 0; i < COUNT_OF(usual) && sw == SW_OK; i++)
        sw = add_pin(job, usual[i], !pin_is_disabled(&job->base, usual[i]));
    return sw;
}

bool vendor_files_fill_vault(struct fs *fs, const char *file, const struct card_request *request,
                             struct card_gaps *gaps, struct vusim_error *err)
{
    struct vault_job job = {.fs = fs, .file = file, .request = request, .gaps = gaps};
    if (!profile_load_preset(BASE_PRESET, &job.base, err))
        return false;
    gaps->pins = gaps->puks = ~(key_set)0;
    for (const struct pin_name *name = pin_names; name->code; name++) {
        if (request_setting(request, "pins", name->code))
            gaps->pins &= ~pin_bit(name->reference);
        if (name->puk && request_setting(request, "pins", name->puk))
            gaps->puks &= ~pin_bit(name->reference);
    }
    note(request->heeds_gaps ? NULL : request->notes,
         "%s lacks the PINs, PUKs, ADM keys and ATR: the default card's published values are used, "
         "unless --set pins.adm1=... and the like give the card's",
         file);
    const bool filled =
        copy_credentials(&job) == SW_OK && copy_sqn(&job) == SW_OK && copy_pins(&job) == SW_OK;
    fs_free(&job.base);
    return filled || bad_input(err, "%s: no room is left on the card for its keys", file);
}
