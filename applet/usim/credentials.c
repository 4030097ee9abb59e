#include "applet/usim/credentials.h"

#include "base/secret.h"
#include "fs/vault.h"

/* In the vault: the algorithm; the lengths of MAC, RES, CK and IK; Keccak's iterations; r1 to r5;
 * c1 to c5; then K, OP and OPc, each after its length. */
enum {
    SIZES_LEN = 6,
    FIXED_LEN = SIZES_LEN + 5 + 5 * 16,
};

static bool take_value(bytes_t *rest, struct aka_value *value)
{
    if (rest->len == 0 || rest->data[0] > AKA_VALUE_MAX || rest->data[0] >= rest->len)
        return false;
    value->len = rest->data[0];
    bytes_copy(value->data, bytes_slice(*rest, 1, value->len));
    *rest = bytes_from(*rest, 1U + value->len);
    return true;
}

static bool read_entry(bytes_t stored, struct aka_params *params)
{
    if (stored.len < FIXED_LEN || stored.data[0] < AKA_MILENAGE || stored.data[0] > AKA_XOR)
        return false;
    const uint8_t *at = stored.data;
    *params = (struct aka_params){.algorithm = (enum aka_algorithm)at[0],
                                  .mac_len = at[1],
                                  .res_len = at[2],
                                  .ck_len = at[3],
                                  .ik_len = at[4],
                                  .iterations = at[5]};
    memcpy(params->milenage.r, at + SIZES_LEN, sizeof params->milenage.r);
    memcpy(params->milenage.c, at + SIZES_LEN + sizeof params->milenage.r,
           sizeof params->milenage.c);
    bytes_t rest = bytes_from(stored, FIXED_LEN);
    if (take_value(&rest, &params->k) && take_value(&rest, &params->op) &&
        take_value(&rest, &params->opc) && !aka_params_problem(params))
        return true;
    WIPE(*params);
    return false;
}

static sw_t write_entry(struct fs *fs, uint16_t entry, const struct aka_params *params)
{
    if (aka_params_problem(params))
        return SW_WRONG_DATA;
    const uint8_t sizes[SIZES_LEN] = {(uint8_t)params->algorithm,
                                      params->mac_len,
                                      params->res_len,
                                      params->ck_len,
                                      params->ik_len,
                                      params->iterations};
    const struct aka_value *const values[] = {&params->k, &params->op, &params->opc};
    uint8_t stored[FIXED_LEN + COUNT_OF(values) * (1 + AKA_VALUE_MAX)];
    struct writer w = WRITER_ON(stored);
    put_bytes(&w, BYTES_OF(sizes));
    put_bytes(&w, BYTES_OF(params->milenage.r));
    put_bytes(&w, bytes_at(params->milenage.c, sizeof params->milenage.c));
    for (size_t i = 0; i < COUNT_OF(values); i++) {
        put_byte(&w, values[i]->len);
        put_bytes(&w, aka_bytes(values[i]));
    }
    const sw_t sw = vault_set(fs, entry, writer_bytes(&w));
    WIPE(stored);
    return sw;
}

bool credentials_read(const struct fs *fs, struct aka_params *params)
{
    return read_entry(vault_get(fs, VAULT_CREDENTIALS), params);
}

sw_t credentials_write(struct fs *fs, const struct aka_params *params)
{
    const struct file *isim = fs_child(fs, FILE_VAULT, VAULT_ISIM_KEYS);
    struct aka_params old;
    const bool new_k = isim && credentials_read(fs, &old) &&
                       !secret_equal(aka_bytes(&old.k), aka_bytes(&params->k));
    WIPE(old);
    const sw_t sw = write_entry(fs, VAULT_CREDENTIALS, params);
    return sw == SW_OK && new_k ? fs_delete(fs, isim->id) : sw;
}

bool credentials_read_isim(const struct fs *fs, struct aka_params *params)
{
    return read_entry(vault_get(fs, VAULT_ISIM_KEYS), params);
}

sw_t credentials_write_isim(struct fs *fs, const struct aka_params *params)
{
    return write_entry(fs, VAULT_ISIM_KEYS, params);
}

bool credentials_alike(const struct aka_params *a, const struct aka_params *b)
{
    return a->algorithm == b->algorithm && a->mac_len == b->mac_len && a->res_len == b->res_len &&
           a->ck_len == b->ck_len && a->ik_len == b->ik_len &&
           secret_equal(aka_bytes(&a->k), aka_bytes(&b->k)) &&
           (a->algorithm == AKA_XOR || secret_equal(aka_bytes(&a->opc), aka_bytes(&b->opc))) &&
           (a->algorithm != AKA_TUAK || a->iterations == b->iterations) &&
           (a->algorithm != AKA_MILENAGE ||
            secret_equal(bytes_at(&a->milenage, sizeof a->milenage),
                         bytes_at(&b->milenage, sizeof b->milenage)));
}
