/* What ECIES needs of one curve from one library. Keys and secrets are coded as on the wire:
 * little-endian for X25519, big-endian and SEC 1 for P-256. */
#ifndef CRYPTO_BACKEND_H
#define CRYPTO_BACKEND_H

#include "crypto/ecies_types.h"

enum {
    CURVE_FIELD_LEN = 32,
    SEC1_EVEN = 0x02,
    SEC1_ODD = 0x03,
    SEC1_UNCOMPRESSED = 0x04,
};

/* A u-coordinate, or an uncompressed point. */
struct public_key {
    uint8_t data[ECIES_PUBLIC_KEY_MAX];
};

/* The caller has checked the length and first byte of a public key, that one of X25519 is not of
 * low order, and that a private key is in range and clamped. */
struct curve_ops {
    void *(*open)(struct rng rng);
    void (*close)(void *state);

    /* Decompresses and checks a point. NULL for X25519, where any string is one (RFC 7748 5). */
    enum ecies_status (*expand)(void *state, bytes_t key, struct public_key *out);
    bool (*derive)(void *state, const uint8_t *private_key, struct public_key *out);
    bool (*agree)(void *state, const uint8_t *private_key, const struct public_key *peer,
                  uint8_t shared[CURVE_FIELD_LEN]);

    /* A home network key, with whatever speeds up its repeated use. */
    void *(*home_new)(void *state, const struct public_key *key);
    void (*home_free)(void *home);
    /* `derive` and `agree` in one. */
    bool (*exchange)(void *state, void *home, const uint8_t *private_key, struct public_key *out,
                     uint8_t shared[CURVE_FIELD_LEN]);
};

extern const struct curve_ops x25519_by_mbedtls, p256_by_mbedtls;
extern const struct curve_ops x25519_by_openssl, p256_by_openssl;

struct curve {
    const struct curve_ops *ops;
    void *state;
};

#endif
