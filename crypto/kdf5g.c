#include "crypto/kdf5g.h"

#include "base/secret.h"
#include "crypto/symmetric.h"

enum {
    FC_ALGORITHM_KEY = 0x69,
    FC_K_AUSF = 0x6A,
    FC_RES_STAR = 0x6B,
    FC_K_SEAF = 0x6C,
    FC_K_AMF = 0x6D,
    FC_K_GNB = 0x6E,
    FC_UPU_MAC = 0x7B,
    ACCESS_3GPP = 0x01, /* table A.9-1 */
};

bool kdf5g_res_star(const struct aka_keys *keys, const char *network,
                    const uint8_t rand[AKA_RAND_LEN], uint8_t res_star[KDF5G_RES_STAR_LEN])
{
    const bytes_t parameters[] = {bytes_of_text(network), bytes_at(rand, AKA_RAND_LEN),
                                  aka_bytes(&keys->res)};
    uint8_t whole[SHA256_LEN] = {0};
    const bool ok = kdf_on_ck_ik(keys, FC_RES_STAR, parameters, COUNT_OF(parameters), whole);
    kdf_take_low_half(whole, res_star);
    return ok;
}

bool kdf5g_hres_star(const uint8_t rand[AKA_RAND_LEN], const uint8_t res_star[KDF5G_RES_STAR_LEN],
                     uint8_t hres_star[KDF5G_RES_STAR_LEN])
{
    const bytes_t parts[] = {bytes_at(rand, AKA_RAND_LEN), bytes_at(res_star, KDF5G_RES_STAR_LEN)};
    uint8_t whole[SHA256_LEN] = {0};
    const bool ok = sha256_of(parts, COUNT_OF(parts), whole);
    kdf_take_low_half(whole, hres_star);
    return ok;
}

bool kdf5g_k_ausf(const struct aka_keys *keys, const char *network,
                  const uint8_t sqn_xor_ak[AKA_SQN_LEN], uint8_t k_ausf[KDF5G_KEY_LEN])
{
    const bytes_t parameters[] = {bytes_of_text(network), bytes_at(sqn_xor_ak, AKA_SQN_LEN)};
    return kdf_on_ck_ik(keys, FC_K_AUSF, parameters, COUNT_OF(parameters), k_ausf);
}

bool kdf5g_k_seaf(const uint8_t k_ausf[KDF5G_KEY_LEN], const char *network,
                  uint8_t k_seaf[KDF5G_KEY_LEN])
{
    const bytes_t name = bytes_of_text(network);
    return kdf_derive(bytes_at(k_ausf, KDF5G_KEY_LEN), FC_K_SEAF, &name, 1, k_seaf);
}

bool kdf5g_k_amf(const uint8_t k_seaf[KDF5G_KEY_LEN], bytes_t supi, bytes_t abba,
                 uint8_t k_amf[KDF5G_KEY_LEN])
{
    const bytes_t parameters[] = {supi, abba};
    return kdf_derive(bytes_at(k_seaf, KDF5G_KEY_LEN), FC_K_AMF, parameters, COUNT_OF(parameters),
                      k_amf);
}

bool kdf5g_k_amf_from_k_ausf(const uint8_t k_ausf[KDF5G_KEY_LEN], const char *network, bytes_t supi,
                             bytes_t abba, uint8_t k_amf[KDF5G_KEY_LEN])
{
    uint8_t k_seaf[KDF5G_KEY_LEN];
    const bool ok = kdf5g_k_seaf(k_ausf, network, k_seaf) && kdf5g_k_amf(k_seaf, supi, abba, k_amf);
    WIPE(k_seaf);
    return ok;
}

bool kdf5g_nas_key(const uint8_t k_amf[KDF5G_KEY_LEN], enum kdf_purpose purpose, uint8_t algorithm,
                   uint8_t key[KDF_HALF_LEN])
{
    return kdf_algorithm_key(k_amf, FC_ALGORITHM_KEY, purpose, algorithm, key);
}

bool kdf5g_k_gnb(const uint8_t k_amf[KDF5G_KEY_LEN], uint32_t uplink_count,
                 uint8_t k_gnb[KDF5G_KEY_LEN])
{
    static const uint8_t access[] = {ACCESS_3GPP};
    uint8_t count[4];
    store_number(count, sizeof count, uplink_count);
    const bytes_t parameters[] = {BYTES_OF(count), BYTES_OF(access)};
    return kdf_derive(bytes_at(k_amf, KDF5G_KEY_LEN), FC_K_GNB, parameters, COUNT_OF(parameters),
                      k_gnb);
}

bool kdf5g_upu_mac(const uint8_t k_ausf[KDF5G_KEY_LEN], bytes_t list, uint16_t counter,
                   uint8_t mac[KDF_HALF_LEN])
{
    uint8_t count[2], whole[SHA256_LEN] = {0};
    store_number(count, sizeof count, counter);
    const bytes_t parameters[] = {list, BYTES_OF(count)};
    const bool ok = kdf_derive(bytes_at(k_ausf, KDF5G_KEY_LEN), FC_UPU_MAC, parameters,
                               COUNT_OF(parameters), whole);
    kdf_take_low_half(whole, mac);
    return ok;
}
