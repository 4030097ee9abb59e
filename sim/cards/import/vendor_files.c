/* The layouts of the sysmoISIM's files are those that pySim's sysmocom_sja2.py decodes. */
#include "sim/cards/import/vendor_files.h"

#include "apdu/tlv.h"
#include "applet/usim/credentials.h"
#include "applet/usim/sqn.h"
#include "base/secret.h"
#include "fs/catalog.h"
#include "fs/fcp.h"
#include "fs/pin.h"
#include "fs/vault.h"
#include "sim/cards/import/card_builder.h"
#include "sim/cards/profile/profile.h"

enum {
    FID_AUTH_KEY = 0xAF20, /* in each ADF */
    FID_AUTH_SQN = 0xAF30,
    FID_DF_SYSTEM = 0xA515,
    FID_MILENAGE_CFG = 0x6F21,

    KEY_ALGORITHM = 0x0F,
    KEY_MILENAGE = 0x04,
    KEY_TUAK = 0x06,
    KEY_XOR = 0x0F,
    KEY_IS_OPC = 0x10,
    KEY_OTHER_SRES = 0x20,
    KEY_SHORT_RES = 0x40, /* MILENAGE and XOR */
    KEY_LONG_K = 0x40,    /* TUAK */
    TUAK_LONG_CK_IK = 0x40,

    SQN_IND_BITS = 0x0F,
    SQN_CHECKED = 0x10,
    SQN_AGE_LIMITED = 0x20,
    SQN_DELTA_LIMITED = 0x40,
    SQN_USUAL_MASKING = 0x03,
    SQN_ARRAY_OFFSET = 2 + 2 * AKA_SQN_LEN,
};

struct vault_job {
    struct fs *fs;
    struct fs base;
    const char *file;
    const struct card_request *request;
    struct card_gaps *gaps;
};

static bytes_t content_of(const struct fs *fs, const struct file *parent, uint16_t fid)
{
    const struct file *file = parent ? fs_child(fs, parent->id, fid) : NULL;
    /* What could not be read is all FF. */
    return file && !bytes_all(file->content, 0xFF) ? file->content : NO_BYTES;
}

static bytes_t application_file(const struct fs *fs, enum directory application, uint16_t fid)
{
    return content_of(fs, catalog_directory(fs, application), fid);
}

static void take_value(struct aka_value *value, bytes_t content, size_t offset, size_t len)
{
    const bytes_t bytes = bytes_slice(content, offset, len);
    bytes_copy(value->data, bytes);
    value->len = (uint8_t)bytes.len;
}

static void read_milenage_constants(const struct fs *fs, struct milenage_constants *constants)
{
    const bytes_t content = content_of(fs, fs_child(fs, FILE_MF, FID_DF_SYSTEM), FID_MILENAGE_CFG);
    if (content.len < sizeof constants->r + sizeof constants->c)
        return;
    memcpy(constants->r, content.data, sizeof constants->r);
    memcpy(constants->c, content.data + sizeof constants->r, sizeof constants->c);
}

/* Flags, sizes, Keccak iterations, TOP or TOPc, K. */
static void read_tuak(bytes_t content, struct aka_value *op, struct aka_params *params)
{
    const unsigned sizes = content.data[1];
    aka_use_algorithm(params, AKA_TUAK);
    params->res_len = (uint8_t)(4U << (sizes & 7));
    params->mac_len = (uint8_t)(8U << (sizes >> 3 & 7));
    params->ck_len = params->ik_len = sizes & TUAK_LONG_CK_IK ? 32 : 16;
    params->iterations = content.data[2];
    take_value(op, content, 3, 32);
    take_value(&params->k, content, 35, content.data[0] & KEY_LONG_K ? 32 : 16);
}

/* Flags, K, OP or OPc. */
static bool read_credentials(const struct fs *fs, bytes_t content, struct aka_params *params)
{
    if (content.len < 33)
        return false;
    const uint8_t flags = content.data[0];
    const unsigned algorithm = flags & KEY_ALGORITHM;
    struct aka_value *op = flags & KEY_IS_OPC ? &params->opc : &params->op;
    if (algorithm == KEY_TUAK) {
        read_tuak(content, op, params);
    } else if (algorithm == KEY_MILENAGE || algorithm == KEY_XOR) {
        aka_use_algorithm(params, algorithm == KEY_XOR ? AKA_XOR : AKA_MILENAGE);
        take_value(&params->k, content, 1, 16);
        if (flags & KEY_SHORT_RES)
            params->res_len = 4;
    } else {
        return false;
    }
    if (algorithm == KEY_MILENAGE) {
        take_value(op, content, 17, 16);
        read_milenage_constants(fs, &params->milenage);
    }
    return (params->op.len == 0 || aka_derive_opc(params)) && !aka_params_problem(params);
}

static void remark_on_credentials(const struct vault_job *job, bytes_t content, bool read)
{
    note_sink *notes = job->request->notes;
    const bytes_t isim = application_file(job->fs, DIR_ISIM, FID_AUTH_KEY);
    job->gaps->k = !read && !request_setting(job->request, "auth", "k");
    if (job->gaps->k)
        note(notes,
             "%s %s, so the card's K is unknown: the default card's published K and OPc are used "
             "(--set auth.k=... --set auth.opc=... gives the card's)",
             job->file,
             content.len > 0 ? "has an algorithm in ADF.USIM/AF20 that vusim cannot run"
                             : "lacks K and OPc");
    if (read && isim.len > 0 && !secret_equal(isim, content))
        note(notes, "%s: the ISIM has keys of its own, but the twin uses the USIM's for both",
             job->file);
    if (read && (content.data[0] & KEY_OTHER_SRES))
        note(notes, "%s: the card cuts RES short for SRES, but the twin uses c2", job->file);
}

static sw_t copy_credentials(const struct vault_job *job)
{
    const bytes_t content = application_file(job->fs, DIR_USIM, FID_AUTH_KEY);
    struct aka_params params = {0};
    const bool read = read_credentials(job->fs, content, &params);
    remark_on_credentials(job, content, read);
    const sw_t sw =
        read ? credentials_write(job->fs, &params)
             : vault_set(job->fs, VAULT_CREDENTIALS, vault_get(&job->base, VAULT_CREDENTIALS));
    WIPE(params);
    return sw;
}

static uint64_t sqn_at(bytes_t content, size_t offset)
{
    return bytes_number(bytes_slice(content, offset, AKA_SQN_LEN));
}

/* An entry is a whole SQN if each ends in its own IND; else it is the SEQ alone. */
static sw_t copy_sqn_array(struct fs *fs, bytes_t array, unsigned ind_bits)
{
    const size_t count = min_size(array.len / AKA_SQN_LEN, (size_t)1 << ind_bits);
    bool whole = true;
    for (size_t ind = 0; ind < count; ind++) {
        const uint64_t entry = sqn_at(array, ind * AKA_SQN_LEN);
        whole = whole && (entry == 0 || (entry & ((1U << ind_bits) - 1)) == ind);
    }
    sw_t sw = SW_OK;
    for (size_t ind = 0; ind < count && sw == SW_OK; ind++) {
        const uint64_t entry = sqn_at(array, ind * AKA_SQN_LEN);
        if (entry > 0)
            sw = sqn_accept(fs, (whole ? entry : entry << ind_bits | ind) & AKA_SQN_MAX);
    }
    return sw;
}

/* Two bytes of flags, Δ and L counted in SQNs, the array. */
static sw_t copy_sqn(const struct vault_job *job)
{
    const bytes_t content = application_file(job->fs, DIR_USIM, FID_AUTH_SQN);
    if (content.len < SQN_ARRAY_OFFSET || (content.data[0] & SQN_IND_BITS) > SQN_IND_BITS_MAX) {
        note(job->request->notes, "%s lacks the SQN state: the twin's is fresh", job->file);
        return sqn_reset(job->fs, &SQN_USUAL_CONFIG);
    }
    if (content.data[1] != SQN_USUAL_MASKING)
        note(job->request->notes,
             "%s: the card departs from the standard AUTN or AUTS, but the twin does not",
             job->file);
    const uint8_t flags = content.data[0];
    struct sqn_config config = {flags & SQN_CHECKED ? SQN_CHECK_ON : SQN_CHECK_OFF,
                                flags & SQN_IND_BITS};
    if (flags & SQN_DELTA_LIMITED)
        config.delta = sqn_at(content, 2) >> config.ind_bits;
    if (flags & SQN_AGE_LIMITED)
        config.age_limit = sqn_at(content, 2 + AKA_SQN_LEN) >> config.ind_bits;
    const sw_t sw = sqn_reset(job->fs, &config);
    return sw == SW_OK
               ? copy_sqn_array(job->fs, bytes_from(content, SQN_ARRAY_OFFSET), config.ind_bits)
               : sw;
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
    sw_t sw = add_listed_pins(job, catalog_directory(job->fs, DIR_USIM));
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
    note(request->notes,
         "%s lacks the PINs, PUKs, ADM keys and ATR: the default card's published values are used, "
         "unless --set pins.adm1=... and the like give the card's",
         file);
    const bool filled =
        copy_credentials(&job) == SW_OK && copy_sqn(&job) == SW_OK && copy_pins(&job) == SW_OK;
    fs_free(&job.base);
    return filled || bad_input(err, "%s: no room is left on the card for its keys", file);
}
