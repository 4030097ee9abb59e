/* The keys of an export that fill the vault. An entry that they cannot give is written raw. */
#include "sim/cards/profile/export.h"
#include "sim/cards/profile/stand_ins.h"

#include <inttypes.h>

#include "applet/runtime/persistent.h"
#include "applet/usim/credentials.h"
#include "applet/usim/key_files.h"
#include "base/secret.h"
#include "fs/vault.h"
#include "sim/cards/profile/aram.h"
#include "sim/cards/profile/ota.h"
#include "sim/support/console.h"

/* A run of vault entries. */
struct entries {
    unsigned first, last;
};

struct covered {
    struct entries runs[64];
    size_t count;
};

static bool includes(struct entries run, uint16_t fid)
{
    return fid >= run.first && fid <= run.last;
}

/* Whether the text from `start` on gives the card these entries back. Without the secrets it can
 * only be asked to load. */
static bool restores(const struct exporter *e, size_t start, struct entries run)
{
    struct fs card;
    if (!fs_clone(&card, e->fs))
        return false;
    bool ok = true;
    for (const struct file *entry = NULL; ok && (entry = fs_next_child(e->fs, FILE_VAULT, entry));)
        ok = !includes(run, entry->fid) || fs_delete(&card, entry->id) == SW_OK;
    fs_commit(&card);
    ok = ok && export_try(e, start, &card) && (!e->secrets || vaults_equal(e->fs, &card));
    fs_free(&card);
    return ok;
}

/* Keeps the text from `added` on, which belongs to the key at `start`, if it restores `run`. */
static bool keep(struct exporter *e, size_t start, size_t added, struct entries run,
                 struct covered *covered)
{
    if (e->text.len == added || !restores(e, start, run)) {
        export_rewind(e, added);
        return false;
    }
    covered->runs[covered->count++] = run;
    return true;
}

static void put_secret_keys(struct exporter *e, const struct aka_params *params,
                            const struct aka_params *usual)
{
    const bool is_derived = params->op.len == 0;
    const struct aka_value *operator_key = is_derived ? &params->opc : &params->op;
    char key[16];
    if (!(e->stand_ins & STAND_IN_K))
        put_hex_line(e, "  k", aka_bytes(&params->k));
    snprintf(key, sizeof key, "  %s%s", params->algorithm == AKA_TUAK ? "top" : "op",
             is_derived ? "c" : "");
    if (operator_key->len > 0 && !(e->stand_ins & STAND_IN_OPC))
        put_hex_line(e, key, aka_bytes(operator_key));
    for (size_t i = 0; i < COUNT_OF(params->milenage.r); i++) {
        const bytes_t c = BYTES_OF(params->milenage.c[i]);
        if (params->milenage.r[i] != usual->milenage.r[i])
            put_format(&e->text, "  r%zu: %d\n", i + 1, params->milenage.r[i]);
        snprintf(key, sizeof key, "  c%zu", i + 1);
        if (!secret_equal(c, BYTES_OF(usual->milenage.c[i])))
            put_hex_line(e, key, c);
    }
}

static void put_credentials(struct exporter *e, const struct aka_params *params)
{
    struct aka_params usual = {0};
    aka_use_algorithm(&usual, params->algorithm);
    put_format(&e->text, "auth:\n  algorithm: %s\n", aka_algorithm_name(params->algorithm));
    if (e->secrets)
        put_secret_keys(e, params, &usual);
    else
        leave_out(e, params->algorithm == AKA_TUAK ? "K, TOPc" : params->opc.len ? "K, OPc" : "K");
    if (!e->secrets && !secret_equal(bytes_at(&params->milenage, sizeof params->milenage),
                                     bytes_at(&usual.milenage, sizeof usual.milenage)))
        leave_out(e, "the operator's constants");
    if (params->algorithm == AKA_TUAK)
        put_format(&e->text,
                   "  mac_bits: %d\n  ck_bits: %d\n  ik_bits: %d\n  keccak_iterations: %d\n",
                   8 * params->mac_len, 8 * params->ck_len, 8 * params->ik_len, params->iterations);
    if (params->algorithm != AKA_MILENAGE || params->res_len != usual.res_len)
        put_format(&e->text, "  res_bits: %d\n", 8 * params->res_len);
}

static void put_sqn(struct exporter *e, const struct sqn_state *state)
{
    const struct sqn_config *config = &state->config;
    uint64_t used[1 << SQN_IND_BITS_MAX];
    const size_t count = sqn_used(state, used);
    put_format(&e->text,
               "  sqn:\n    check: %s\n    ind_bits: %d\n    delta: %" PRIu64
               "\n    age_limit: %" PRIu64 "\n    used: [",
               config->check == SQN_CHECK_AUTO ? "auto"
               : config->check == SQN_CHECK_ON ? "true"
                                               : "false",
               config->ind_bits, config->delta, config->age_limit);
    for (size_t i = 0; i < count; i++)
        put_format(&e->text, "%s\"%012" PRIx64 "\"",
                   i == 0       ? ""
                   : i % 5 == 0 ? ",\n      "
                                : ", ",
                   used[i]);
    put_text(&e->text, "]\n");
}

static void export_auth(struct exporter *e, struct covered *covered)
{
    const size_t start = e->text.len;
    struct aka_params params;
    struct sqn_state state;
    if (credentials_read(e->fs, &params) && sqn_read(e->fs, &state)) {
        put_credentials(e, &params);
        if (key_files_in_step(e->fs))
            put_text(&e->text, "  key_files: true\n");
        put_sqn(e, &state);
    }
    WIPE(params);
    keep(e, start, start, (struct entries){VAULT_CREDENTIALS, VAULT_SQN}, covered);
}

/* `digits` is the fewest that the code may be written with. */
static void put_code(struct exporter *e, const char *name, const struct pin_code *code,
                     size_t digits, uint8_t usual_tries)
{
    size_t len = 0;
    while (len < PIN_LEN && code->value[len] >= '0' && code->value[len] <= '9')
        len++;
    if (!e->secrets) {
        leave_out(e, name);
    } else if (e->stand_ins & STAND_IN_PINS && is_test_code(name, code)) {
        put_format(&e->text, "  # %s is unknown\n", name);
    } else if (len >= digits && bytes_all(bytes_from(BYTES_OF(code->value), len), 0xFF)) {
        put_format(&e->text, "  %s: \"%.*s\"\n", name, (int)len, (const char *)code->value);
    } else {
        put_text(&e->text, "  ");
        put_hex_line(e, name, BYTES_OF(code->value));
    }
    put_format(&e->text, "  %s_tries: %d\n", name, code->tries_left);
    if (code->tries_max != usual_tries)
        put_format(&e->text, "  %s_max_tries: %d\n", name, code->tries_max);
}

static void export_pins(struct exporter *e, struct covered *covered)
{
    const size_t start = e->text.len;
    bool any = false;
    struct pin pin;
    put_text(&e->text, "pins:\n");
    for (const struct pin_name *name = pin_names; name->code; name++) {
        const size_t added = e->text.len;
        const unsigned entry = VAULT_PIN + name->reference;
        if (!pin_read(e->fs, name->reference, &pin))
            continue;
        put_code(e, name->code, &pin.code, 4, PIN_TRIES);
        if (name->puk || !pin.enabled)
            put_format(&e->text, "  %s_enabled: %s\n", name->code, pin.enabled ? "true" : "false");
        if (name->puk && pin.puk.tries_max > 0)
            put_code(e, name->puk, &pin.puk, PIN_LEN, PUK_TRIES);
        any |= keep(e, start, added, (struct entries){entry, entry}, covered);
    }
    WIPE(pin);
    if (!any)
        export_rewind(e, start);
}

static void export_applets(struct exporter *e, struct covered *covered)
{
    const size_t start = e->text.len;
    const struct entries run = {VAULT_APPLET, UINT16_MAX};
    struct applet_memory memory;
    if (!e->secrets && persistent_at(e->fs, 0, &memory)) {
        leave_out(e, "the applets' memory");
        covered->runs[covered->count++] = run;
        return;
    }
    for (size_t i = 0; persistent_at(e->fs, i, &memory); i++) {
        put_text(&e->text, i == 0 ? "applets:\n  " : "  ");
        put_quoted_hex(e, memory.aid);
        put_hex_line(e, "", memory.content);
    }
    keep(e, start, start, run, covered);
}

static void export_t0(struct exporter *e, struct covered *covered)
{
    const size_t start = e->text.len;
    const bytes_t habits = vault_get(e->fs, VAULT_T0);
    if (habits.len > 0)
        put_format(&e->text, "t0:\n  get_identity: %s\n",
                   habits.data[0] & T0_GET_IDENTITY_61XX ? "61xx" : "6cxx");
    keep(e, start, start, (struct entries){VAULT_T0, VAULT_T0}, covered);
}

static void export_aram(struct exporter *e, struct covered *covered)
{
    const size_t start = e->text.len;
    put_aram_settings(&e->text, e->fs);
    keep(e, start, start, (struct entries){VAULT_ARAM, VAULT_ARAM}, covered);
}

static void export_ota(struct exporter *e, struct covered *covered)
{
    const size_t start = e->text.len;
    const bool left_out = put_ota_settings(&e->text, e->fs, e->secrets);
    if (keep(e, start, start, (struct entries){VAULT_OTA_KEYS, VAULT_OTA_TARGETS}, covered) &&
        left_out)
        leave_out(e, "the OTA keys");
}

static bool is_covered(const struct covered *covered, uint16_t fid)
{
    for (size_t i = 0; i < covered->count; i++)
        if (includes(covered->runs[i], fid))
            return true;
    return false;
}

static void export_rest(struct exporter *e, const struct covered *covered)
{
    const size_t start = e->text.len;
    for (const struct file *entry = NULL; (entry = fs_next_child(e->fs, FILE_VAULT, entry));) {
        char name[32];
        if (entry->fid == VAULT_LINKS || entry->fid == VAULT_STAND_INS ||
            is_covered(covered, entry->fid))
            continue;
        if (!e->secrets && entry->fid != VAULT_ATR && entry->fid != VAULT_SQN) {
            snprintf(name, sizeof name, "vault entry %04x", entry->fid);
            leave_out(e, name);
            continue;
        }
        if (e->text.len == start)
            put_text(&e->text, "vault:\n");
        snprintf(name, sizeof name, "  \"%04x\"", entry->fid);
        put_hex_line(e, name, entry->content);
    }
}

void export_vault(struct exporter *e)
{
    struct covered covered = {0};
    const size_t start = e->text.len;
    put_hex_line(e, "atr", vault_get(e->fs, VAULT_ATR));
    keep(e, start, start, (struct entries){VAULT_ATR, VAULT_ATR}, &covered);
    export_t0(e, &covered);
    export_auth(e, &covered);
    export_pins(e, &covered);
    export_applets(e, &covered);
    export_aram(e, &covered);
    export_ota(e, &covered);
    export_rest(e, &covered);
}
