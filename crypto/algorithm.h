/* What AKA needs of an algorithm set: the functions f1 to f5* (TS 33.102 6.3.2). */
#ifndef CRYPTO_ALGORITHM_H
#define CRYPTO_ALGORITHM_H

#include <mbedtls/aes.h>

#include "crypto/aka_params.h"

/* One RAND under one subscriber's keys. */
struct challenge {
    const struct aka_params *params;
    const uint8_t *rand;
    struct {
        mbedtls_aes_context *aes, own_aes;
        uint8_t temp[16], out[16];
    } milenage;
};

enum mac_kind {
    MAC_A, /* f1 */
    MAC_S, /* f1* */
};

struct aka_ops {
    const char *name;
    uint8_t usual_res_len;
    const char *(*problem)(const struct aka_params *params);
    bool (*derive_opc)(struct aka_params *params);

    /* What the functions have in common, and its wiping. Both may be NULL. */
    void (*begin)(struct challenge *c);
    void (*end)(struct challenge *c);
    /* Fills `params->mac_len` bytes from SQN ‖ AMF. */
    void (*f1)(struct challenge *c, enum mac_kind kind, uint64_t sqn_amf, uint8_t *mac);
    /* These return AK. The first fills the keys' bytes, not their lengths. */
    uint64_t (*f2345)(struct challenge *c, struct aka_keys *keys);
    uint64_t (*f5_star)(struct challenge *c);
};

extern const struct aka_ops milenage_ops, tuak_ops, xor_ops;

void milenage_set_key(mbedtls_aes_context *aes, const struct aka_params *params);

#endif
