/* X25519 by OpenSSL 3, through its provider's own functions (provider-keymgmt(7),
 * provider-keyexch(7)). EVP would look the algorithm up by name, under locks, for each new key,
 * which is felt when every key is new. */
#include <openssl/core_dispatch.h>
#include <openssl/core_names.h>
#include <openssl/evp.h>
#include <openssl/provider.h>
#include <stdlib.h>

#include "base/secret.h"
#include "crypto/backend.h"

struct functions {
    OSSL_FUNC_keymgmt_new_fn *key_new;
    OSSL_FUNC_keymgmt_import_fn *key_import;
    OSSL_FUNC_keymgmt_free_fn *key_free;
    OSSL_FUNC_keyexch_newctx_fn *exchange_new;
    OSSL_FUNC_keyexch_init_fn *exchange_init;
    OSSL_FUNC_keyexch_set_peer_fn *exchange_set_peer;
    OSSL_FUNC_keyexch_derive_fn *exchange_derive;
    OSSL_FUNC_keyexch_freectx_fn *exchange_free;
};

struct state {
    EVP_KEYEXCH *method; /* keeps its provider loaded */
    void *provider_context;
    struct functions call;
    void *base_point;
};

struct home {
    void *key;
    OSSL_FUNC_keymgmt_free_fn *key_free;
};

static const struct public_key base_point = {{9}};

/* The first of an algorithm's names, which colons set apart, is its own. */
static bool names_x25519(const char *names)
{
    static const char name[] = "X25519";
    return strcspn(names, ":") == sizeof name - 1 && strncmp(names, name, sizeof name - 1) == 0;
}

/* Copies the provider's entry for a function to `*entry`; a missing one has no pointer. */
static const OSSL_DISPATCH *find(const OSSL_PROVIDER *provider, int operation, int id,
                                 OSSL_DISPATCH *entry)
{
    int no_cache = 0;
    const OSSL_ALGORITHM *all = OSSL_PROVIDER_query_operation(provider, operation, &no_cache);
    *entry = (OSSL_DISPATCH){0};
    for (const OSSL_ALGORITHM *algorithm = all; all && algorithm->algorithm_names; algorithm++)
        if (names_x25519(algorithm->algorithm_names))
            for (const OSSL_DISPATCH *each = algorithm->implementation; each->function_id; each++)
                if (each->function_id == id)
                    *entry = *each;
    OSSL_PROVIDER_unquery_operation(provider, operation, all);
    return entry;
}

static bool find_functions(const OSSL_PROVIDER *p, struct functions *f)
{
    const int key = OSSL_OP_KEYMGMT, exchange = OSSL_OP_KEYEXCH;
    OSSL_DISPATCH e;
    f->key_new = OSSL_FUNC_keymgmt_new(find(p, key, OSSL_FUNC_KEYMGMT_NEW, &e));
    f->key_import = OSSL_FUNC_keymgmt_import(find(p, key, OSSL_FUNC_KEYMGMT_IMPORT, &e));
    f->key_free = OSSL_FUNC_keymgmt_free(find(p, key, OSSL_FUNC_KEYMGMT_FREE, &e));
    f->exchange_new = OSSL_FUNC_keyexch_newctx(find(p, exchange, OSSL_FUNC_KEYEXCH_NEWCTX, &e));
    f->exchange_init = OSSL_FUNC_keyexch_init(find(p, exchange, OSSL_FUNC_KEYEXCH_INIT, &e));
    f->exchange_set_peer =
        OSSL_FUNC_keyexch_set_peer(find(p, exchange, OSSL_FUNC_KEYEXCH_SET_PEER, &e));
    f->exchange_derive = OSSL_FUNC_keyexch_derive(find(p, exchange, OSSL_FUNC_KEYEXCH_DERIVE, &e));
    f->exchange_free = OSSL_FUNC_keyexch_freectx(find(p, exchange, OSSL_FUNC_KEYEXCH_FREECTX, &e));
    return f->key_new && f->key_import && f->key_free && f->exchange_new && f->exchange_init &&
           f->exchange_set_peer && f->exchange_derive && f->exchange_free;
}

static void release(const struct state *state, void *key)
{
    if (key)
        state->call.key_free(key);
}

/* Either key may be NULL. */
static void *import(const struct state *state, const struct public_key *public_key,
                    const uint8_t *private_key)
{
    uint8_t copies[2][CURVE_FIELD_LEN];
    OSSL_PARAM params[] = {OSSL_PARAM_END, OSSL_PARAM_END, OSSL_PARAM_END}, *next = params;
    if (public_key)
        *next++ = (OSSL_PARAM)OSSL_PARAM_octet_string(
            OSSL_PKEY_PARAM_PUB_KEY, memcpy(copies[0], public_key->data, CURVE_FIELD_LEN),
            CURVE_FIELD_LEN);
    if (private_key)
        *next = (OSSL_PARAM)OSSL_PARAM_octet_string(OSSL_PKEY_PARAM_PRIV_KEY,
                                                    memcpy(copies[1], private_key, CURVE_FIELD_LEN),
                                                    CURVE_FIELD_LEN);
    const int parts = private_key ? OSSL_KEYMGMT_SELECT_KEYPAIR : OSSL_KEYMGMT_SELECT_PUBLIC_KEY;
    void *key = state->call.key_new(state->provider_context);
    const bool ok = key && state->call.key_import(key, parts, params) == 1;
    WIPE(copies);
    if (ok)
        return key;
    release(state, key);
    return NULL;
}

static void close_curve(void *opened)
{
    struct state *state = opened;
    release(state, state->base_point);
    EVP_KEYEXCH_free(state->method);
    free(state);
}

static void *open_curve(struct rng rng)
{
    (void)rng;
    struct state *state = calloc(1, sizeof *state);
    if (!state)
        return NULL;
    state->method = EVP_KEYEXCH_fetch(NULL, "X25519", NULL);
    const OSSL_PROVIDER *provider = state->method ? EVP_KEYEXCH_get0_provider(state->method) : NULL;
    if (provider && find_functions(provider, &state->call)) {
        state->provider_context = OSSL_PROVIDER_get0_provider_ctx(provider);
        state->base_point = import(state, &base_point, NULL);
    }
    if (state->base_point)
        return state;
    close_curve(state);
    return NULL;
}

/* Given no public key OpenSSL would compute one, more slowly than its ladder does from the base
 * point. Key agreement never reads it, so any will do, unless the provider checks the pair. */
static void *import_private(const struct state *state, const uint8_t *private_key)
{
    void *key = import(state, &base_point, private_key);
    return key ? key : import(state, NULL, private_key);
}

static bool multiply(const struct state *state, void *key, void *point,
                     uint8_t out[CURVE_FIELD_LEN])
{
    const struct functions *call = &state->call;
    void *context = key && point ? call->exchange_new(state->provider_context) : NULL;
    if (!context)
        return false;
    size_t len = 0;
    const bool ok = call->exchange_init(context, key, NULL) == 1 &&
                    call->exchange_set_peer(context, point) == 1 &&
                    call->exchange_derive(context, out, &len, CURVE_FIELD_LEN) == 1;
    call->exchange_free(context);
    return ok && len == CURVE_FIELD_LEN;
}

static bool agree(void *state, const uint8_t *private_key, const struct public_key *peer,
                  uint8_t shared[CURVE_FIELD_LEN])
{
    void *key = import_private(state, private_key), *point = import(state, peer, NULL);
    const bool ok = multiply(state, key, point, shared);
    release(state, point);
    release(state, key);
    return ok;
}

static bool derive(void *state, const uint8_t *private_key, struct public_key *out)
{
    return agree(state, private_key, &base_point, out->data);
}

static void *home_new(void *opened, const struct public_key *key)
{
    const struct state *state = opened;
    struct home *home = malloc(sizeof *home);
    if (!home)
        return NULL;
    *home = (struct home){import(state, key, NULL), state->call.key_free};
    if (home->key)
        return home;
    free(home);
    return NULL;
}

static void home_free(void *prepared)
{
    struct home *home = prepared;
    home->key_free(home->key);
    free(home);
}

static bool exchange(void *opened, void *prepared, const uint8_t *private_key,
                     struct public_key *out, uint8_t shared[CURVE_FIELD_LEN])
{
    const struct state *state = opened;
    const struct home *home = prepared;
    void *key = import_private(state, private_key);
    const bool ok = multiply(state, key, state->base_point, out->data) &&
                    multiply(state, key, home->key, shared);
    release(state, key);
    return ok;
}

const struct curve_ops x25519_by_openssl = {
    open_curve, close_curve, NULL, derive, agree, home_new, home_free, exchange,
};
