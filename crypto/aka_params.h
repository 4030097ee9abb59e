/* A subscriber's algorithm and keys, and the keys that a challenge gives. */
#ifndef CRYPTO_AKA_PARAMS_H
#define CRYPTO_AKA_PARAMS_H

#include "base/bytes.h"

enum {
    AKA_RAND_LEN = 16,
    AKA_SQN_LEN = 6,
    AKA_AMF_LEN = 2,
    AKA_VALUE_MAX = 32, /* K, TOPc, MAC, RES, CK and IK, in TUAK */
    AKA_AUTN_MAX = AKA_SQN_LEN + AKA_AMF_LEN + AKA_VALUE_MAX,
    AKA_AUTS_MAX = AKA_SQN_LEN + AKA_VALUE_MAX,
    AKA_SRES_LEN = 4,
    AKA_KC_LEN = 8,
};

#define AKA_SQN_MAX ((UINT64_C(1) << 48) - 1)

/* The values are kept in card stores. */
enum aka_algorithm {
    AKA_MILENAGE = 1, /* TS 35.206 */
    AKA_TUAK = 2,     /* TS 35.231 */
    AKA_XOR = 3,      /* TS 34.108 8.1.2 */
};

struct aka_value {
    uint8_t data[AKA_VALUE_MAX];
    uint8_t len;
};

static inline bytes_t aka_bytes(const struct aka_value *value)
{
    return bytes_at(value->data, value->len);
}

/* The operator's rotations in bits and constants (TS 35.206 4.1). */
struct milenage_constants {
    uint8_t r[5];
    uint8_t c[5][16];
};

struct aka_params {
    enum aka_algorithm algorithm;
    struct aka_value k;
    struct aka_value op; /* OP or TOP where that is what was given, else empty; never computed on */
    struct aka_value opc;                     /* OPc or TOPc */
    uint8_t mac_len, res_len, ck_len, ik_len; /* in bytes */
    uint8_t iterations;                       /* of Keccak */
    struct milenage_constants milenage;
    void *schedule; /* NULL, but in a copy from aka_prepare() */
};

struct aka_keys {
    struct aka_value res, ck, ik;
};

#endif
