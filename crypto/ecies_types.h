/* What ECIES and the curves below it have in common. */
#ifndef CRYPTO_ECIES_TYPES_H
#define CRYPTO_ECIES_TYPES_H

#include "base/bytes.h"

/* The values are the protection scheme identifiers (TS 33.501 C.1). */
enum ecies_profile {
    ECIES_PROFILE_A = 1,
    ECIES_PROFILE_B = 2,
};

enum {
    ECIES_PRIVATE_KEY_LEN = 32,
    ECIES_PUBLIC_KEY_MAX = 65,
    ECIES_MAC_LEN = 8,
};

enum ecies_status {
    ECIES_OK,
    ECIES_KEY_LENGTH,      /* a public key of the wrong length */
    ECIES_KEY_OFF_CURVE,   /* a public key that is no point of the curve */
    ECIES_KEY_LOW_ORDER,   /* a public key that gives an all-zero secret (RFC 7748 6.1) */
    ECIES_BAD_PRIVATE_KEY, /* wrong length, or out of range */
    ECIES_OUTPUT_SHORT,    /* no room for a key, a ciphertext and a MAC */
    ECIES_MAC_MISMATCH,
    ECIES_FAILED, /* no memory, no randomness, or no room in the writer */
};

struct rng {
    bool (*fill)(void *context, uint8_t *out, size_t len);
    void *context;
};

#endif
