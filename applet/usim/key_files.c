/* The layouts are those that pySim's sysmocom_sja2.py decodes. */
#include "applet/usim/key_files.h"

#include "applet/usim/credentials.h"
#include "base/secret.h"
#include "fs/catalog.h"
#include "fs/vault.h"

/* The first byte. K and OP or OPc follow; for TUAK, the sizes, Keccak's iterations, TOP or TOPc,
 * and K. */
enum {
    KEY_ALGORITHM = 0x0F,
    KEY_MILENAGE = 0x04,
    KEY_TUAK = 0x06,
    KEY_XOR = 0x0F,
    KEY_IS_OPC = 0x10,
    KEY_SHORT_RES = 0x40, /* MILENAGE and XOR */
    KEY_LONG_K = 0x40,    /* TUAK */
    TUAK_LONG_CK_IK = 0x40,

    KEY_FILE_MIN = 1 + 16 + 16,
    KEY_FILE_MAX = 3 + 32 + 32,
};

static const struct file *sized(const struct file *file, size_t least)
{
    return file && file->type == FILE_TRANSPARENT && file->content.len >= least ? file : NULL;
}

static const struct file *system_file(const struct fs *fs, uint16_t fid, size_t least)
{
    const struct file *df = fs_child(fs, FILE_MF, FID_DF_SYSTEM);
    return df ? sized(fs_child(fs, df->id, fid), least) : NULL;
}

static const struct file *key_file(const struct fs *fs, enum directory adf, uint16_t fid)
{
    return sized(catalog_file(fs, adf, fid), KEY_FILE_MIN);
}

static const struct file *constants_file(const struct fs *fs)
{
    return system_file(fs, FID_MILENAGE_CFG, sizeof(struct milenage_constants));
}

static bytes_t said_by(const struct file *file)
{
    return file && !bytes_all(file->content, 0xFF) ? file->content : NO_BYTES;
}

bytes_t key_files_content(const struct fs *fs, enum vendor_fid fid)
{
    return said_by(catalog_file(fs, DIR_USIM, (uint16_t)fid));
}

static void take_value(struct aka_value *value, bytes_t content, size_t offset, size_t len)
{
    const bytes_t bytes = bytes_slice(content, offset, len);
    bytes_copy(value->data, bytes);
    value->len = (uint8_t)bytes.len;
}

static void read_constants(const struct fs *fs, struct aka_params *params)
{
    _Static_assert(sizeof params->milenage == 5 + 5 * 16,
                   "r1 to r5, then c1 to c5, as in the file");
    if (params->algorithm == AKA_MILENAGE)
        bytes_copy(&params->milenage,
                   bytes_slice(said_by(constants_file(fs)), 0, sizeof params->milenage));
}

static bool read_tuak(bytes_t content, struct aka_value *op, struct aka_params *params)
{
    const unsigned sizes = content.data[1];
    const size_t k_len = content.data[0] & KEY_LONG_K ? 32 : 16;
    aka_use_algorithm(params, AKA_TUAK);
    params->res_len = (uint8_t)(4U << (sizes & 7));
    params->mac_len = (uint8_t)(8U << (sizes >> 3 & 7));
    params->ck_len = params->ik_len = sizes & TUAK_LONG_CK_IK ? 32 : 16;
    params->iterations = content.data[2];
    take_value(op, content, 3, 32);
    take_value(&params->k, content, 35, k_len);
    return params->k.len == k_len;
}

static bool decode(const struct fs *fs, bytes_t content, struct aka_params *params)
{
    *params = (struct aka_params){0};
    if (content.len < KEY_FILE_MIN)
        return false;
    /* Scripts write K and OPc alone, and count on the first byte that the cards are sold with. */
    const unsigned flags = content.data[0] == 0xFF ? KEY_IS_OPC | KEY_MILENAGE : content.data[0];
    const unsigned algorithm = flags & KEY_ALGORITHM;
    struct aka_value *op = flags & KEY_IS_OPC ? &params->opc : &params->op;
    if (algorithm == KEY_MILENAGE || algorithm == KEY_XOR) {
        aka_use_algorithm(params, algorithm == KEY_XOR ? AKA_XOR : AKA_MILENAGE);
        take_value(&params->k, content, 1, 16);
        if (algorithm == KEY_MILENAGE)
            take_value(op, content, 17, 16);
        if (flags & KEY_SHORT_RES)
            params->res_len = 4;
    } else if (algorithm != KEY_TUAK || !read_tuak(content, op, params)) {
        return false;
    }
    read_constants(fs, params);
    return (params->op.len == 0 || aka_derive_opc(params)) && !aka_params_problem(params);
}

bool key_files_read(const struct fs *fs, struct aka_params *params)
{
    return decode(fs, said_by(key_file(fs, DIR_USIM, FID_AUTH_KEY)), params);
}

enum key_source key_files_read_other(const struct fs *fs, const struct file *file,
                                     struct aka_params *params)
{
    const bytes_t own = said_by(sized(file, KEY_FILE_MIN));
    if (own.len == 0 ||
        secret_equal(own, bytes_slice(key_files_content(fs, FID_AUTH_KEY), 0, own.len)))
        return KEYS_OF_THE_USIM;
    return decode(fs, own, params) ? KEYS_OF_ITS_OWN : KEYS_UNUSABLE;
}

enum key_source key_files_read_isim(const struct fs *fs, file_id adf, struct aka_params *params)
{
    const enum key_source source =
        key_files_read_other(fs, fs_child(fs, adf, FID_AUTH_KEY), params);
    if (source != KEYS_OF_THE_USIM || vault_get(fs, VAULT_ISIM_KEYS).len == 0)
        return source;
    return credentials_read_isim(fs, params) ? KEYS_OF_ITS_OWN : KEYS_UNUSABLE;
}

static bool says(const struct fs *fs, bytes_t content, const struct aka_params *params)
{
    struct aka_params said;
    const bool alike = decode(fs, content, &said) && credentials_alike(&said, params);
    WIPE(said);
    return alike;
}

bool key_files_in_step(const struct fs *fs)
{
    const bytes_t content = key_files_content(fs, FID_AUTH_KEY);
    struct aka_params params;
    const bool in_step =
        content.len > 0 && credentials_read(fs, &params) && says(fs, content, &params);
    WIPE(params);
    return in_step;
}

static void encode(struct writer *w, const struct aka_params *params)
{
    const bool is_derived = params->op.len == 0;
    const bytes_t op = aka_bytes(is_derived ? &params->opc : &params->op);
    const unsigned flags = is_derived ? KEY_IS_OPC : 0;
    if (params->algorithm != AKA_TUAK) {
        put_byte(w, (uint8_t)(flags | (params->res_len == 4 ? KEY_SHORT_RES : 0) |
                              (params->algorithm == AKA_XOR ? KEY_XOR : KEY_MILENAGE)));
        put_bytes(w, aka_bytes(&params->k));
        put_bytes(w, op);
        put_fill(w, 0xFF, w->len < KEY_FILE_MIN ? KEY_FILE_MIN - w->len : 0);
        return;
    }
    put_byte(w, (uint8_t)(flags | KEY_TUAK | (params->k.len == 32 ? KEY_LONG_K : 0)));
    put_byte(w, (uint8_t)((params->ck_len == 32 ? TUAK_LONG_CK_IK : 0) |
                          __builtin_ctz(params->mac_len / 8U) << 3 |
                          __builtin_ctz(params->res_len / 4U)));
    put_byte(w, params->iterations);
    put_bytes(w, op);
    put_bytes(w, aka_bytes(&params->k));
}

/* Pads with FF; what does not fit leaves only that. */
static sw_t fill(struct fs *fs, const struct file *file, bytes_t content)
{
    uint8_t *to = file ? fs_edit(fs, file->id) : NULL;
    if (!to)
        return file ? SW_MEMORY_PROBLEM : SW_OK;
    memset(to, 0xFF, file->content.len);
    bytes_copy(to, content.len <= file->content.len ? content : NO_BYTES);
    return SW_OK;
}

static sw_t write_all(struct fs *fs, const struct aka_params *params)
{
    const struct file *const files[] = {
        key_file(fs, DIR_USIM, FID_AUTH_KEY),
        key_file(fs, DIR_USIM, FID_AUTH_KEY_2G),
        key_file(fs, DIR_ISIM, FID_AUTH_KEY),
        key_file(fs, DIR_ISIM, FID_AUTH_KEY_2G),
        system_file(fs, FID_SIM_AUTH_KEY, KEY_FILE_MIN),
    };
    sw_t sw =
        params->algorithm == AKA_MILENAGE
            ? fill(fs, constants_file(fs), bytes_at(&params->milenage, sizeof params->milenage))
            : SW_OK;
    uint8_t coded[KEY_FILE_MAX];
    struct writer w = WRITER_ON(coded);
    encode(&w, params);
    const bytes_t content = says(fs, writer_bytes(&w), params) ? writer_bytes(&w) : NO_BYTES;
    for (size_t i = 0; i < COUNT_OF(files) && sw == SW_OK; i++)
        sw = fill(fs, files[i], content);
    WIPE(coded);
    return sw;
}

sw_t key_files_write(struct fs *fs)
{
    if (!key_file(fs, DIR_USIM, FID_AUTH_KEY) || key_files_in_step(fs))
        return SW_OK;
    struct aka_params params;
    const sw_t sw = credentials_read(fs, &params) ? write_all(fs, &params) : SW_OK;
    WIPE(params);
    return sw;
}

bool key_files_changed(const struct fs *fs)
{
    size_t cursor = 0;
    for (const struct file *file; (file = fs_next_change(fs, &cursor));)
        if (file->fid == FID_AUTH_KEY || file->fid == FID_AUTH_KEY_2G ||
            file->fid == FID_AUTH_SQN || file->fid == FID_SIM_AUTH_KEY ||
            file->fid == FID_MILENAGE_CFG)
            return true;
    return false;
}

static bool is_written(const struct file *file)
{
    return file && file->uncommitted && said_by(file).len > 0;
}

/* On the card the GSM SIM's key file and the USIM's for the GSM context are one. */
static sw_t mirror_gsm_key(struct fs *fs)
{
    const struct file *sim = system_file(fs, FID_SIM_AUTH_KEY, KEY_FILE_MIN);
    const struct file *usim = key_file(fs, DIR_USIM, FID_AUTH_KEY_2G);
    if (!sim || !usim || is_written(sim) == is_written(usim))
        return SW_OK;
    return is_written(sim) ? fill(fs, usim, sim->content) : fill(fs, sim, usim->content);
}

sw_t key_files_follow(struct fs *fs)
{
    struct aka_params params;
    sw_t sw = SW_OK;
    if (is_written(key_file(fs, DIR_USIM, FID_AUTH_KEY))) {
        /* With an algorithm that it cannot run, the card must not go on under the old key. */
        if (!key_files_in_step(fs))
            sw = key_files_read(fs, &params) ? credentials_write(fs, &params)
                                             : vault_set(fs, VAULT_CREDENTIALS, NO_BYTES);
    } else if (is_written(constants_file(fs)) &&
               (credentials_read(fs, &params) || key_files_read(fs, &params))) {
        read_constants(fs, &params);
        sw = aka_params_problem(&params) ? vault_set(fs, VAULT_CREDENTIALS, NO_BYTES)
                                         : credentials_write(fs, &params);
    }
    WIPE(params);
    return sw == SW_OK ? mirror_gsm_key(fs) : sw;
}
