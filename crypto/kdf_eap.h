/* The keys of EAP-AKA' (RFC 9048 3.3, TS 33.501 6.1.3.1 and A.3). */
#ifndef CRYPTO_KDF_EAP_H
#define CRYPTO_KDF_EAP_H

#include "crypto/kdf.h"

/* Wipe it afterwards. */
struct eap_keys {
    uint8_t ck_prime[KDF_HALF_LEN], ik_prime[KDF_HALF_LEN];
    uint8_t k_aut[KDF_KEY_LEN];
    uint8_t k_ausf[KDF_KEY_LEN]; /* the first half of EMSK */
};

/* `network` is the value of AT_KDF_INPUT, and SQN xor AK starts AUTN. In 5G `identity` is the SUPI,
 * written as for kdf5g_k_amf(). False as in kdf.h. */
bool kdf_eap_aka_prime(const struct aka_keys *keys, bytes_t network,
                       const uint8_t sqn_xor_ak[AKA_SQN_LEN], bytes_t identity,
                       struct eap_keys *out);

#endif
