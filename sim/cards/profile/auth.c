/* `auth`: the algorithm, its keys and the sequence numbers. */
#include "sim/cards/profile/layer.h"

#include "applet/usim/credentials.h"
#include "applet/usim/key_files.h"
#include "applet/usim/sqn.h"
#include "base/secret.h"
#include "sim/cards/profile/test_keys.h"

enum {
    SHORT_KEY_LEN = 16,
    LONG_KEY_LEN = 32,
};

static bool read_key(const struct layer *layer, const struct node *node, struct aka_value *value)
{
    WIPE(*value);
    struct writer w = WRITER_ON(value->data);
    if (!node_hex(node, 0, LONG_KEY_LEN, &w, layer->err))
        return false;
    value->len = (uint8_t)w.len;
    return true;
}

static bool read_algorithm(const struct layer *layer, const struct node *node,
                           struct aka_params *params)
{
    static const char *const names[] = {"milenage", "tuak", "xor", NULL};
    static const enum aka_algorithm algorithms[] = {AKA_MILENAGE, AKA_TUAK, AKA_XOR};
    size_t index;
    if (!node)
        return true;
    if (!node_choice(node, names, &index, layer->err))
        return false;
    if (algorithms[index] != params->algorithm)
        aka_use_algorithm(params, algorithms[index]);
    return true;
}

static bool read_k(const struct layer *layer, const struct node *auth, struct aka_params *params)
{
    const struct node *k = node_get(auth, "k");
    if (k && !read_key(layer, k, &params->k))
        return false;
    if (!k && params->k.len == 0) {
        params->k = test_k;
        return layer_wants_test_secrets(layer) ||
               bad_node(auth, layer->err, "the card has no key yet; give k");
    }
    const bool is_tuak = params->algorithm == AKA_TUAK;
    if (params->k.len == SHORT_KEY_LEN || (is_tuak && params->k.len == LONG_KEY_LEN))
        return true;
    return bad_node(k ? k : auth, layer->err, "K has %d hex digits, where %s needs %s",
                    2 * params->k.len, aka_algorithm_name(params->algorithm),
                    is_tuak ? "32 or 64" : "32");
}

/* The test algorithm has no OP, but keeps MILENAGE's so that a diagnosis can try both. */
static void derive_opc(struct aka_params *params)
{
    const enum aka_algorithm algorithm = params->algorithm;
    params->algorithm = params->op.len == LONG_KEY_LEN ? AKA_TUAK : AKA_MILENAGE;
    (void)aka_derive_opc(params);
    params->algorithm = algorithm;
}

static bool keep_operator_key(const struct layer *layer, const struct node *auth, size_t len,
                              struct aka_params *params)
{
    const struct node *algorithm = node_get(auth, "algorithm");
    const bool is_tuak = params->algorithm == AKA_TUAK;
    if (params->opc.len == len)
        return true;
    WIPE(params->op);
    WIPE(params->opc);
    if (params->algorithm == AKA_XOR)
        return true;
    if (layer_wants_test_secrets(layer)) {
        params->opc = is_tuak ? test_topc : test_opc;
        return true;
    }
    return bad_node(algorithm ? algorithm : auth, layer->err, "%s",
                    is_tuak ? "tuak needs top or topc (64 hex digits), and the card has neither"
                            : "milenage needs op or opc (32 hex digits), and the card has neither");
}

static bool read_operator_key(const struct layer *layer, const struct node *auth,
                              struct aka_params *params)
{
    static const char *const names[] = {"op", "top", "opc", "topc"};
    const struct node *given = NULL;
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        const struct node *node = node_get(auth, names[i]);
        if (node && given)
            return bad_node(node, layer->err, "given as well as %s; give one of them", given->key);
        given = node ? node : given;
    }
    const size_t len = params->algorithm == AKA_TUAK ? LONG_KEY_LEN : SHORT_KEY_LEN;
    if (!given)
        return keep_operator_key(layer, auth, len, params);
    const bool is_derived = strchr(given->key, 'c') != NULL;
    struct aka_value *value = is_derived ? &params->opc : &params->op;
    if (!read_key(layer, given, value))
        return false;
    if (value->len != len)
        return bad_node(given, layer->err, "%d hex digits, where %s needs %zu", 2 * value->len,
                        aka_algorithm_name(params->algorithm), 2 * len);
    if (is_derived)
        WIPE(params->op);
    else
        params->opc.len = value->len; /* derived once all else is read */
    return true;
}

static bool check_params(const struct layer *layer, const struct node *at,
                         const struct aka_params *params)
{
    const char *problem = aka_params_problem(params);
    return !problem || bad_node(at, layer->err, "%s", problem);
}

static bool check_algorithm(const struct layer *layer, const struct node *node,
                            const struct aka_params *params, enum aka_algorithm algorithm)
{
    return params->algorithm == algorithm ||
           bad_node(node, layer->err, "belongs to %s, but the algorithm is %s",
                    aka_algorithm_name(algorithm), aka_algorithm_name(params->algorithm));
}

static bool read_byte(const struct layer *layer, const struct node *node, uint8_t min, uint8_t max,
                      uint8_t *byte)
{
    uint64_t number;
    if (!node_number(node, min, max, &number, layer->err))
        return false;
    *byte = (uint8_t)number;
    return true;
}

static bool read_bits(const struct layer *layer, const struct node *node, uint8_t *len)
{
    uint64_t bits;
    if (!node_number(node, 32, 256, &bits, layer->err))
        return false;
    *len = (uint8_t)(bits / 8);
    return bits % 8 == 0 || bad_node(node, layer->err, "not a whole number of bytes");
}

/* Passes over the keys that others read. */
static bool read_parameter(const struct layer *layer, const struct node *node,
                           struct aka_params *params)
{
    const char *key = node->key;
    const struct {
        const char *key;
        uint8_t *len;
    } sizes[] = {{"mac_bits", &params->mac_len},
                 {"res_bits", &params->res_len},
                 {"ck_bits", &params->ck_len},
                 {"ik_bits", &params->ik_len}};
    if (key[1] >= '1' && key[1] <= '5') {
        const size_t i = (size_t)(key[1] - '1');
        struct writer w = WRITER_ON(params->milenage.c[i]);
        return check_algorithm(layer, node, params, AKA_MILENAGE) &&
               (key[0] == 'r' ? read_byte(layer, node, 0, 127, &params->milenage.r[i])
                              : node_hex(node, w.capacity, w.capacity, &w, layer->err));
    }
    if (!strchr(key, '_') || strcmp(key, "key_files") == 0)
        return true;
    for (size_t i = 0; i < COUNT_OF(sizes); i++)
        if (strcmp(key, sizes[i].key) == 0)
            return read_bits(layer, node, sizes[i].len) && check_params(layer, node, params);
    return check_algorithm(layer, node, params, AKA_TUAK) &&
           read_byte(layer, node, 1, UINT8_MAX, &params->iterations);
}

static bool change_credentials(const struct layer *layer, const struct node *auth,
                               struct aka_params *params)
{
    if (!credentials_read(layer->fs, params)) {
        *params = (struct aka_params){0};
        aka_use_algorithm(params, AKA_MILENAGE);
    }
    if (!read_algorithm(layer, node_get(auth, "algorithm"), params) ||
        !read_k(layer, auth, params) || !read_operator_key(layer, auth, params))
        return false;
    for (const struct node *node = auth->children; node; node = node->next)
        if (!read_parameter(layer, node, params))
            return false;
    /* Last, since OPc depends on K, and TOPc on Keccak's iterations too (TS 35.231 6.1). */
    if (params->op.len > 0)
        derive_opc(params);
    return check_params(layer, auth, params) &&
           layer_check(layer, auth, credentials_write(layer->fs, params));
}

/* Where every file is listed, as in an export, they are rewritten only on request. */
static bool write_key_files(const struct layer *layer, const struct node *auth)
{
    const struct node *node = node_get(auth, "key_files");
    bool wanted = !layer->bare;
    return (!node || node_bool(node, &wanted, layer->err)) &&
           (!wanted || layer_check(layer, auth, key_files_write(layer->fs)));
}

static bool read_limit(const struct layer *layer, const struct node *node, uint64_t *limit)
{
    return !node || node_number(node, 0, AKA_SQN_MAX, limit, layer->err);
}

const char *const sqn_keys[] = {"used", "check", "ind_bits", "delta", "age_limit", NULL};

static bool read_sqn_config(const struct layer *layer, const struct node *sqn,
                            struct sqn_config *config)
{
    static const char *const checks[] = {"auto", "true", "false", NULL};
    const struct node *check = node_get(sqn, "check"), *ind_bits = node_get(sqn, "ind_bits");
    size_t index = config->check;
    bool on;
    if (!node_check_keys(sqn, sqn_keys, layer->err))
        return false;
    if (check && node_bool(check, &on, &(struct vusim_error){0}))
        index = on ? SQN_CHECK_ON : SQN_CHECK_OFF;
    else if (check && !node_choice(check, checks, &index, layer->err))
        return false;
    config->check = (enum sqn_check)index;
    return (!ind_bits || read_byte(layer, ind_bits, 0, SQN_IND_BITS_MAX, &config->ind_bits)) &&
           read_limit(layer, node_get(sqn, "delta"), &config->delta) &&
           read_limit(layer, node_get(sqn, "age_limit"), &config->age_limit);
}

static bool accept_one(const struct layer *layer, const struct node *node)
{
    uint8_t sqn[AKA_SQN_LEN];
    struct writer w = WRITER_ON(sqn);
    return node_hex(node, sizeof sqn, sizeof sqn, &w, layer->err) &&
           layer_check(layer, node, sqn_accept(layer->fs, bytes_number(writer_bytes(&w))));
}

static bool accept_used(const struct layer *layer, const struct node *used)
{
    if (used->kind != NODE_LIST)
        return accept_one(layer, used);
    for (const struct node *node = used->children; node; node = node->next)
        if (!accept_one(layer, node))
            return false;
    return true;
}

/* Without `used`, what the card has accepted stays used under the new settings. */
static bool apply_sqn(const struct layer *layer, const struct node *auth, const struct node *sqn)
{
    struct sqn_state state;
    const bool has_array = sqn_read(layer->fs, &state);
    if (has_array && !sqn)
        return true;
    struct sqn_config config = has_array ? state.config : SQN_USUAL_CONFIG;
    const bool is_map = sqn && sqn->kind == NODE_MAP;
    if (is_map && !read_sqn_config(layer, sqn, &config))
        return false;
    const struct node *used = is_map ? node_get(sqn, "used") : sqn;
    const sw_t sw = used ? sqn_reset(layer->fs, &config) : sqn_reconfigure(layer->fs, &config);
    return layer_check(layer, auth, sw) && (!used || accept_used(layer, used));
}

const char *const auth_keys[] = {
    "k",    "opc",      "op",       "algorithm", "sqn",       "top",
    "topc", "mac_bits", "res_bits", "ck_bits",   "ik_bits",   "keccak_iterations",
    "r1",   "r2",       "r3",       "r4",        "r5",        "c1",
    "c2",   "c3",       "c4",       "c5",        "key_files", NULL,
};

bool apply_auth(const struct layer *layer, const struct node *value)
{
    if (!node_check_keys(value, auth_keys, layer->err))
        return false;
    if (!value->children)
        return true;
    const struct node *sqn = node_get(value, "sqn");
    struct aka_params params;
    const bool only_sqn = sqn == value->children && !sqn->next;
    const bool ok =
        only_sqn || (change_credentials(layer, value, &params) && write_key_files(layer, value));
    WIPE(params);
    return ok && apply_sqn(layer, value, sqn);
}
