/* The arithmetic of X25519 and P-256, by mbedTLS or OpenSSL. */
#ifndef CRYPTO_CURVES_H
#define CRYPTO_CURVES_H

#include "crypto/backend.h"

enum curves_backend {
    CURVES_MBEDTLS,
    CURVES_OPENSSL,
};

/* Holds tables that speed up repeated use of a home network key, and no secret between calls.
 * One thread at a time may use it, for any number of cards. */
struct curves;

bool curves_available(enum curves_backend backend);
/* NULL if the backend was not built in, or memory ran out. */
struct curves *curves_new(enum curves_backend backend, struct rng rng);
void curves_free(struct curves *curves);

/* The rest is for ECIES. */

/* Opens the curve on first use; NULL if that fails, or `curves` is NULL. */
const struct curve *curves_open(struct curves *curves, enum ecies_profile profile);
bool curves_random(struct curves *curves, uint8_t *out, size_t len);

/* The home keys last used, by the bytes that they were given as. Each is NULL on failure. */
void *curves_find_home(struct curves *curves, enum ecies_profile profile, bytes_t given);
void *curves_add_home(struct curves *curves, enum ecies_profile profile, bytes_t given,
                      const struct public_key *key);

#endif
