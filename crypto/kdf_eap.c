#include "crypto/kdf_eap.h"

#include "base/secret.h"
#include "crypto/symmetric.h"

enum {
    FC_CK_IK_PRIME = 0x20, /* TS 33.402 A.2 */
    /* MK is K_encr (16 bytes), K_aut (32), K_re (32), MSK (64) and EMSK (64). */
    AT_K_AUT = 16,
    AT_EMSK = 144,
    MK_BLOCKS = 6, /* as far as K_AUSF */
};

/* PRF' (3.4.1): Tn = HMAC-SHA-256(K, Tn-1 ‖ S ‖ n), with S = "EAP-AKA'" ‖ Identity. */
static bool expand(bytes_t key, bytes_t identity, uint8_t mk[MK_BLOCKS * SHA256_LEN])
{
    bytes_t previous = NO_BYTES;
    bool ok = true;
    for (size_t i = 0; ok && i < MK_BLOCKS; i++) {
        const uint8_t n = (uint8_t)(i + 1);
        const bytes_t parts[] = {previous, bytes_of_text("EAP-AKA'"), identity, {&n, 1}};
        ok = hmac_sha256(key, parts, COUNT_OF(parts), mk + i * SHA256_LEN);
        previous = bytes_at(mk + i * SHA256_LEN, SHA256_LEN);
    }
    return ok;
}

bool kdf_eap_aka_prime(const struct aka_keys *keys, bytes_t network,
                       const uint8_t sqn_xor_ak[AKA_SQN_LEN], bytes_t identity,
                       struct eap_keys *out)
{
    const bytes_t parameters[] = {network, bytes_at(sqn_xor_ak, AKA_SQN_LEN)};
    uint8_t key[KDF_KEY_LEN] = {0}, mk[MK_BLOCKS * SHA256_LEN] = {0};
    bool ok = kdf_on_ck_ik(keys, FC_CK_IK_PRIME, parameters, COUNT_OF(parameters), key);
    memcpy(out->ck_prime, key, KDF_HALF_LEN);
    memcpy(out->ik_prime, key + KDF_HALF_LEN, KDF_HALF_LEN);

    /* MK = PRF'(IK' ‖ CK', …) */
    memcpy(key, out->ik_prime, KDF_HALF_LEN);
    memcpy(key + KDF_HALF_LEN, out->ck_prime, KDF_HALF_LEN);
    ok = ok && expand(BYTES_OF(key), identity, mk);
    memcpy(out->k_aut, mk + AT_K_AUT, sizeof out->k_aut);
    memcpy(out->k_ausf, mk + AT_EMSK, sizeof out->k_ausf);
    WIPE(key);
    WIPE(mk);
    return ok;
}
