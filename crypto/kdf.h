/* 3GPP's key derivation function (TS 33.220 B.2), on which kdf5g.h, kdf_eps.h and kdf_eap.h build.
 * Each is false only if memory ran out, or a parameter is longer than 65,535 bytes. */
#ifndef CRYPTO_KDF_H
#define CRYPTO_KDF_H

#include "crypto/aka.h"

enum {
    KDF_KEY_LEN = 32,
    KDF_HALF_LEN = 16,
    KDF_PARAMETERS_MAX = 3,
};

/* The algorithm type distinguishers (TS 33.501 A.8, TS 33.401 A.7). */
enum kdf_purpose {
    KDF_NAS_CIPHERING = 1,
    KDF_NAS_INTEGRITY = 2,
};

/* HMAC-SHA-256(key, FC ‖ P0 ‖ L0 ‖ P1 ‖ L1 …) */
bool kdf_derive(bytes_t key, uint8_t fc, const bytes_t *parameters, size_t count,
                uint8_t out[KDF_KEY_LEN]);
/* With CK ‖ IK as the key. */
bool kdf_on_ck_ik(const struct aka_keys *keys, uint8_t fc, const bytes_t *parameters, size_t count,
                  uint8_t out[KDF_KEY_LEN]);
/* The key for one algorithm, which 5GS and EPS derive alike but for FC. */
bool kdf_algorithm_key(const uint8_t key[KDF_KEY_LEN], uint8_t fc, enum kdf_purpose purpose,
                       uint8_t algorithm, uint8_t out[KDF_HALF_LEN]);
/* Keeps the 128 least significant bits, and wipes the rest. */
void kdf_take_low_half(uint8_t whole[KDF_KEY_LEN], uint8_t half[KDF_HALF_LEN]);

#endif
