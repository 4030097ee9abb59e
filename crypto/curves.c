#include "crypto/curves.h"

#include <stdlib.h>

enum {
    PROFILE_COUNT = 2,
    HOMES_KEPT = 8, /* for each curve */
};

struct home_slot {
    uint8_t given[ECIES_PUBLIC_KEY_MAX];
    size_t len;
    uint64_t last_use;
    void *home;
};

struct curve_cache {
    struct curve curve;
    struct home_slot slots[HOMES_KEPT];
};

struct curves {
    struct rng rng;
    uint64_t uses;
    struct curve_cache caches[PROFILE_COUNT];
};

static const struct curve_ops *const backends[][PROFILE_COUNT] = {
    [CURVES_MBEDTLS] = {&x25519_by_mbedtls, &p256_by_mbedtls},
#if HAVE_OPENSSL
    [CURVES_OPENSSL] = {&x25519_by_openssl, &p256_by_openssl},
#endif
};

bool curves_available(enum curves_backend backend)
{
    return (size_t)backend < COUNT_OF(backends);
}

struct curves *curves_new(enum curves_backend backend, struct rng rng)
{
    struct curves *curves = curves_available(backend) ? calloc(1, sizeof *curves) : NULL;
    if (!curves)
        return NULL;
    curves->rng = rng;
    for (size_t i = 0; i < PROFILE_COUNT; i++)
        curves->caches[i].curve.ops = backends[backend][i];
    return curves;
}

static void close_cache(struct curve_cache *cache)
{
    for (size_t i = 0; i < HOMES_KEPT; i++)
        if (cache->slots[i].home)
            cache->curve.ops->home_free(cache->slots[i].home);
    if (cache->curve.state)
        cache->curve.ops->close(cache->curve.state);
}

void curves_free(struct curves *curves)
{
    for (size_t i = 0; curves && i < PROFILE_COUNT; i++)
        close_cache(&curves->caches[i]);
    free(curves);
}

static struct curve_cache *cache_of(struct curves *curves, enum ecies_profile profile)
{
    return &curves->caches[profile == ECIES_PROFILE_B];
}

const struct curve *curves_open(struct curves *curves, enum ecies_profile profile)
{
    if (!curves)
        return NULL;
    struct curve *curve = &cache_of(curves, profile)->curve;
    if (!curve->state)
        curve->state = curve->ops->open(curves->rng);
    return curve->state ? curve : NULL;
}

bool curves_random(struct curves *curves, uint8_t *out, size_t len)
{
    return curves && curves->rng.fill(curves->rng.context, out, len);
}

void *curves_find_home(struct curves *curves, enum ecies_profile profile, bytes_t given)
{
    for (size_t i = 0; i < HOMES_KEPT; i++) {
        struct home_slot *slot = &cache_of(curves, profile)->slots[i];
        if (slot->home && bytes_equal(bytes_at(slot->given, slot->len), given)) {
            slot->last_use = ++curves->uses;
            return slot->home;
        }
    }
    return NULL;
}

void *curves_add_home(struct curves *curves, enum ecies_profile profile, bytes_t given,
                      const struct public_key *key)
{
    struct curve_cache *cache = cache_of(curves, profile);
    struct home_slot *oldest = &cache->slots[0];
    for (size_t i = 1; i < HOMES_KEPT; i++)
        if (cache->slots[i].last_use < oldest->last_use)
            oldest = &cache->slots[i];
    if (oldest->home)
        cache->curve.ops->home_free(oldest->home);
    bytes_copy(oldest->given, given);
    oldest->len = given.len;
    oldest->last_use = ++curves->uses;
    oldest->home = cache->curve.ops->home_new(cache->curve.state, key);
    return oldest->home;
}
