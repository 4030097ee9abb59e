/* The EPS key hierarchy (TS 33.401 annex A). Each is false only if memory ran out. */
#ifndef CRYPTO_KDF_EPS_H
#define CRYPTO_KDF_EPS_H

#include "crypto/kdf.h"

enum {
    KDF_EPS_PLMN_LEN = 3,
};

/* A.2. `plmn` is the serving network's, coded as in a NAS message; SQN xor AK starts AUTN. */
bool kdf_eps_k_asme(const struct aka_keys *keys, const uint8_t plmn[KDF_EPS_PLMN_LEN],
                    const uint8_t sqn_xor_ak[AKA_SQN_LEN], uint8_t k_asme[KDF_KEY_LEN]);
/* A.3 */
bool kdf_eps_k_enb(const uint8_t k_asme[KDF_KEY_LEN], uint32_t uplink_count,
                   uint8_t k_enb[KDF_KEY_LEN]);
/* A.7 */
bool kdf_eps_nas_key(const uint8_t k_asme[KDF_KEY_LEN], enum kdf_purpose purpose, uint8_t algorithm,
                     uint8_t key[KDF_HALF_LEN]);

#endif
