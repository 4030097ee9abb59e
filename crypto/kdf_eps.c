#include "crypto/kdf_eps.h"

enum {
    FC_K_ASME = 0x10,
    FC_K_ENB = 0x11,
    FC_ALGORITHM_KEY = 0x15,
};

bool kdf_eps_k_asme(const struct aka_keys *keys, const uint8_t plmn[KDF_EPS_PLMN_LEN],
                    const uint8_t sqn_xor_ak[AKA_SQN_LEN], uint8_t k_asme[KDF_KEY_LEN])
{
    const bytes_t parameters[] = {bytes_at(plmn, KDF_EPS_PLMN_LEN),
                                  bytes_at(sqn_xor_ak, AKA_SQN_LEN)};
    return kdf_on_ck_ik(keys, FC_K_ASME, parameters, COUNT_OF(parameters), k_asme);
}

bool kdf_eps_k_enb(const uint8_t k_asme[KDF_KEY_LEN], uint32_t uplink_count,
                   uint8_t k_enb[KDF_KEY_LEN])
{
    uint8_t count[4];
    store_number(count, sizeof count, uplink_count);
    return kdf_derive(bytes_at(k_asme, KDF_KEY_LEN), FC_K_ENB, &BYTES_OF(count), 1, k_enb);
}

bool kdf_eps_nas_key(const uint8_t k_asme[KDF_KEY_LEN], enum kdf_purpose purpose, uint8_t algorithm,
                     uint8_t key[KDF_HALF_LEN])
{
    return kdf_algorithm_key(k_asme, FC_ALGORITHM_KEY, purpose, algorithm, key);
}
