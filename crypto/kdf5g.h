/* The 5G key hierarchy (TS 33.501 annex A). `network` is the serving network name, such as
 * "5G:mnc001.mcc001.3gppnetwork.org". Each is false only if memory ran out, or the name is
 * longer than 65,535 bytes. */
#ifndef CRYPTO_KDF5G_H
#define CRYPTO_KDF5G_H

#include "crypto/kdf.h"

enum {
    KDF5G_KEY_LEN = KDF_KEY_LEN,
    KDF5G_RES_STAR_LEN = KDF_HALF_LEN,
};

/* A.4 */
bool kdf5g_res_star(const struct aka_keys *keys, const char *network,
                    const uint8_t rand[AKA_RAND_LEN], uint8_t res_star[KDF5G_RES_STAR_LEN]);
/* A.5 */
bool kdf5g_hres_star(const uint8_t rand[AKA_RAND_LEN], const uint8_t res_star[KDF5G_RES_STAR_LEN],
                     uint8_t hres_star[KDF5G_RES_STAR_LEN]);
/* A.2; SQN xor AK is the start of AUTN. */
bool kdf5g_k_ausf(const struct aka_keys *keys, const char *network,
                  const uint8_t sqn_xor_ak[AKA_SQN_LEN], uint8_t k_ausf[KDF5G_KEY_LEN]);
/* A.6 */
bool kdf5g_k_seaf(const uint8_t k_ausf[KDF5G_KEY_LEN], const char *network,
                  uint8_t k_seaf[KDF5G_KEY_LEN]);
/* A.7. `supi` is the IMSI's digits or the NAI, as text with no prefix. */
bool kdf5g_k_amf(const uint8_t k_seaf[KDF5G_KEY_LEN], bytes_t supi, bytes_t abba,
                 uint8_t k_amf[KDF5G_KEY_LEN]);
/* A.6 and then A.7 */
bool kdf5g_k_amf_from_k_ausf(const uint8_t k_ausf[KDF5G_KEY_LEN], const char *network, bytes_t supi,
                             bytes_t abba, uint8_t k_amf[KDF5G_KEY_LEN]);
/* A.8 */
bool kdf5g_nas_key(const uint8_t k_amf[KDF5G_KEY_LEN], enum kdf_purpose purpose, uint8_t algorithm,
                   uint8_t key[KDF_HALF_LEN]);
/* A.9, for 3GPP access */
bool kdf5g_k_gnb(const uint8_t k_amf[KDF5G_KEY_LEN], uint32_t uplink_count,
                 uint8_t k_gnb[KDF5G_KEY_LEN]);
/* A.19, of the list of data sets */
bool kdf5g_upu_mac(const uint8_t k_ausf[KDF5G_KEY_LEN], bytes_t list, uint16_t counter,
                   uint8_t mac[KDF_HALF_LEN]);

#endif
