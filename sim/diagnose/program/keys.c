#include "sim/diagnose/program/keys.h"

#include "applet/usim/credentials.h"
#include "applet/usim/key_files.h"
#include "applet/usim/sqn.h"
#include "applet/usim/sqn_file.h"
#include "base/secret.h"
#include "fs/catalog.h"
#include "fs/vault.h"
#include "sim/support/entropy.h"
#include "sim/transport/physical/copy.h"

#define KEYS "K and OPc"

/* TS 31.102 7.1.2 */
enum {
    CONTEXT_3G = 0x81,
    TAG_ACCEPTED = 0xDB,
    TAG_RESYNCHRONISE = 0xDC,
    PROOF_AMF = 0x8000,
};

static bool is_in_application(const struct fs *fs, const struct file *file)
{
    const struct catalog_entry *above = catalog_of_file(fs, fs_file(fs, file->parent));
    return above && (above->self == DIR_USIM || above->self == DIR_ISIM);
}

static bool is_key_file(const struct fs *fs, const struct file *file)
{
    const struct file *system = fs_child(fs, FILE_MF, FID_DF_SYSTEM);
    if (file->type != FILE_TRANSPARENT)
        return false;
    if (system && file->parent == system->id)
        return file->fid == FID_SIM_AUTH_KEY || file->fid == FID_MILENAGE_CFG;
    return (file->fid == FID_AUTH_KEY || file->fid == FID_AUTH_KEY_2G) &&
           is_in_application(fs, file);
}

/* A twin's own key file, which may differ from its USIM's, if that is known and of the same size.
 */
static bytes_t twins_own(const struct plan *plan, const struct file *file)
{
    const struct fs *wanted = &plan->wanted->fs;
    const struct file *own = same_file_in(wanted, &plan->present.fs, file);
    return own && own->content.len == file->content.len && !bytes_all(own->content, 0xFF) &&
                   !gaps_is_unread(&plan->wanted->gaps, own->id) && key_files_in_step(wanted)
               ? own->content
               : NO_BYTES;
}

/* The twin's code fills the files. They are erased first, since it leaves all alone once the USIM's
 * is right, as it is after a run that stopped half-way. */
static bool fill_key_files(struct plan *plan, const struct aka_params *params)
{
    const struct fs *present = &plan->present.fs;
    for (const struct file *file = NULL; (file = fs_next(present, file));) {
        if (!is_key_file(present, file))
            continue;
        uint8_t *content = fs_edit(&plan->target, file->id);
        if (!content)
            return false;
        memset(content, 0xFF, file->content.len);
    }
    bool ok = credentials_write(&plan->target, params) == SW_OK &&
              key_files_write(&plan->target) == SW_OK;
    for (const struct file *file = NULL; ok && (file = fs_next(present, file));) {
        const bytes_t own = is_key_file(present, file) ? twins_own(plan, file) : NO_BYTES;
        ok = own.len == 0 || fs_set_content(&plan->target, file->id, own) == SW_OK;
    }
    return ok;
}

static void plan_vendor_file(struct plan *plan, const struct file *file, enum stage stage)
{
    char buffer[PATH_TEXT_MAX];
    struct writer path = WRITER_ON(buffer);
    path_put(&path, &plan->present.fs, file);
    const bytes_t content = fs_file(&plan->target, file->id)->content;
    const char *refusal = plan_refusal(plan, file, ACTION_WRITE);
    if (bytes_all(content, 0xFF)) {
        if (file->fid != FID_MILENAGE_CFG)
            plan_omit(plan, false, writer_text(&path),
                      "it cannot hold the profile's algorithm, and keeps its old key");
    } else if (!plan_differs(plan, file, content)) {
        return;
    } else if (refusal) {
        plan_omit(plan, true, writer_text(&path), "%s", refusal);
    } else {
        plan_add(plan, ACTION_WRITE, stage, file->id);
    }
}

/* Under the same K, forgetting what the card has accepted would let old challenges in again. */
static bool keeps_its_k(const struct plan *plan, const struct aka_params *params)
{
    struct aka_params old;
    const bool same = key_files_read(&plan->present.fs, &old) &&
                      secret_equal(aka_bytes(&old.k), aka_bytes(&params->k));
    WIPE(old);
    return same;
}

static void set_limit(uint8_t *content, size_t at, uint8_t flag, uint64_t limit, unsigned ind_bits)
{
    if (limit == 0 || limit > AKA_SQN_MAX >> ind_bits)
        return;
    content[0] |= flag;
    store_number(content + at, AKA_SQN_LEN, limit << ind_bits);
}

static bool plan_sqn(struct plan *plan, const struct file *file, const struct aka_params *params)
{
    struct sqn_state state;
    if (!file || file->type != FILE_TRANSPARENT || file->content.len < SQN_AT_ARRAY ||
        bytes_all(file->content, 0xFF) || !sqn_read(&plan->wanted->fs, &state))
        return true;
    const struct sqn_config *config = &state.config;
    const size_t room = (file->content.len - SQN_AT_ARRAY) / AKA_SQN_LEN;
    if (room >> config->ind_bits == 0) {
        plan_omit(plan, true, "auth.sqn.ind_bits", "the card has room for %zu sequence numbers",
                  room);
        return true;
    }
    uint8_t *content = fs_edit(&plan->target, file->id);
    if (!content)
        return false;
    content[0] &= (uint8_t) ~(SQN_IND_BITS | SQN_CHECKED);
    content[0] |= config->ind_bits | (sqn_is_checked(config, params->algorithm) ? SQN_CHECKED : 0);
    /* The card keeps its own limits, unless the profile has some of its own. */
    if (config->delta != SQN_USUAL_CONFIG.delta ||
        config->age_limit != SQN_USUAL_CONFIG.age_limit) {
        content[0] &= (uint8_t) ~(SQN_AGE_LIMITED | SQN_DELTA_LIMITED);
        set_limit(content, SQN_AT_DELTA, SQN_DELTA_LIMITED, config->delta, config->ind_bits);
        set_limit(content, SQN_AT_AGE, SQN_AGE_LIMITED, config->age_limit, config->ind_bits);
    }
    if (!keeps_its_k(plan, params))
        memset(content + SQN_AT_ARRAY, 0, file->content.len - SQN_AT_ARRAY);
    plan_vendor_file(plan, file, STAGE_SQN);
    return true;
}

static bool plan_credentials(struct plan *plan, const struct aka_params *params)
{
    const struct fs *present = &plan->present.fs;
    plan->keys = KEYS_UNREACHABLE;
    if (!catalog_file(present, DIR_USIM, FID_AUTH_KEY)) {
        plan_omit(plan, false, KEYS,
                  "vusim does not know where this card keeps its keys; it knows the sysmoISIM's "
                  "files. Write them with the vendor's tool");
        return true;
    }
    if (!fill_key_files(plan, params))
        return false;
    if (!key_files_in_step(&plan->target)) {
        plan_omit(plan, true, KEYS, "the card's key file cannot hold %s with these parameters",
                  aka_algorithm_name(params->algorithm));
        return true;
    }
    plan->keys = KEYS_PLANNED;
    if (vault_get(&plan->wanted->fs, VAULT_ISIM_KEYS).len > 0)
        plan_omit(plan, false, "the ISIM's own keys", "the card's ISIM gets the USIM's");
    for (const struct file *file = NULL; (file = fs_next(present, file));)
        if (is_key_file(present, file))
            plan_vendor_file(plan, file, STAGE_KEYS);
    return plan_sqn(plan, catalog_file(present, DIR_USIM, FID_AUTH_SQN), params) &&
           plan_sqn(plan, catalog_file(present, DIR_ISIM, FID_AUTH_SQN), params);
}

bool plan_keys(struct plan *plan, struct vusim_error *err)
{
    struct aka_params params;
    bool ok = true;
    const struct card_gaps *gaps = &plan->wanted->gaps;
    if (gaps->k || !credentials_read(&plan->wanted->fs, &params))
        plan_omit(plan, false, KEYS,
                  "CARD does not give them, so the card keeps its own; --set auth.k=... --set "
                  "auth.opc=... gives them");
    else if (params.algorithm != AKA_XOR && gaps_lack(gaps, GAP_OPC))
        plan_omit(plan, true, KEYS,
                  "CARD gives a K without its OPc; --set auth.opc=... or auth.op=... gives it");
    else
        ok = plan_credentials(plan, &params);
    WIPE(params);
    return ok || out_of_memory(err);
}

static void judge_answer(const struct aka_params *params, const uint8_t rand[AKA_RAND_LEN],
                         const struct aka_keys *keys, bytes_t answer, struct key_proof *proof)
{
    const bytes_t value = bytes_slice(answer, 2, bytes_number(bytes_slice(answer, 1, 1)));
    if (proof->sw != SW_OK || value.len == 0)
        return;
    if (answer.data[0] == TAG_RESYNCHRONISE)
        proof->proved = proof->has_sqn = aka_verify_auts(params, rand, value, &proof->sqn_ms);
    else if (answer.data[0] == TAG_ACCEPTED)
        proof->proved = secret_equal(value, aka_bytes(&keys->res));
}

/* SQN 0 is never fresh. A card checks the MAC first, and then either asks to resynchronise, under
 * its keys, or, if it does not check SQNs, gives RES. */
bool prove_keys(struct physical_card *card, const struct fs *wanted, struct key_proof *proof,
                struct vusim_error *err)
{
    struct aka_params params;
    struct aka_keys keys;
    uint8_t rand[AKA_RAND_LEN], autn_buffer[AKA_AUTN_MAX], buffers[2][APDU_DATA_MAX];
    struct writer autn = WRITER_ON(autn_buffer);
    struct writer challenge = WRITER_ON(buffers[0]), answer = WRITER_ON(buffers[1]);
    if (!host_random(rand, sizeof rand) || !credentials_read(wanted, &params))
        return environment_failed(err, "cannot make a challenge");
    aka_put_autn(&params, rand, 0, PROOF_AMF, &autn, &keys);
    put_byte(&challenge, sizeof rand);
    put_bytes(&challenge, BYTES_OF(rand));
    put_byte(&challenge, (uint8_t)autn.len);
    put_bytes(&challenge, writer_bytes(&autn));
    const bool reached =
        physical_enter_usim(card, &proof->sw, err) &&
        link_ask(card->link, command_header(CLA_ISO, INS_AUTHENTICATE, 0, CONTEXT_3G),
                 writer_bytes(&challenge), LE_ANY, &answer, &proof->sw, err);
    if (reached)
        judge_answer(&params, rand, &keys, writer_bytes(&answer), proof);
    WIPE(params);
    WIPE(keys);
    WIPE(buffers);
    return reached;
}
