/* The card's cryptography, for applets. */
#include "applet/runtime/runtime.h"
#include "crypto/ecies.h"
#include "crypto/symmetric.h"

static sw_t outcome(struct vusim_call *call, bool done)
{
    return done ? SW_OK : vusim_refuse(call, SW_TECHNICAL_PROBLEM, "the calculation failed");
}

static sw_t check_aes_key(struct vusim_call *call, bytes_t key)
{
    return key.len == 16 || key.len == 24 || key.len == 32
               ? SW_OK
               : vusim_refuse(call, SW_WRONG_DATA, "an AES key has 16, 24 or 32 bytes");
}

sw_t vusim_aes(struct vusim_call *call, enum vusim_aes_mode mode, bytes_t key, const uint8_t *iv,
               bytes_t in, uint8_t *out)
{
    const bool ecb = mode == VUSIM_AES_ECB_ENCRYPT || mode == VUSIM_AES_ECB_DECRYPT;
    const bool encrypt = mode == VUSIM_AES_ECB_ENCRYPT || mode == VUSIM_AES_CBC_ENCRYPT;
    if (check_aes_key(call, key) != SW_OK)
        return SW_WRONG_DATA;
    if ((unsigned)mode > VUSIM_AES_CTR || (!ecb && !iv))
        return vusim_refuse(call, SW_WRONG_DATA, "no such mode of AES, or no IV for it");
    if (mode == VUSIM_AES_CTR)
        return outcome(call, aes_ctr(key, iv, in, out));
    if (in.len % AES_BLOCK_LEN != 0)
        return vusim_refuse(call, SW_WRONG_LENGTH, "ECB and CBC take whole blocks of 16 bytes");
    return outcome(call, aes_blocks(key, encrypt, ecb ? NULL : iv, in, out));
}

sw_t vusim_aes_cmac(struct vusim_call *call, bytes_t key, const bytes_t *parts, size_t count,
                    uint8_t mac[VUSIM_AES_BLOCK_LEN])
{
    const sw_t sw = check_aes_key(call, key);
    return sw == SW_OK ? outcome(call, aes_cmac(key, parts, count, mac)) : sw;
}

sw_t vusim_sha256(struct vusim_call *call, const bytes_t *parts, size_t count,
                  uint8_t digest[VUSIM_SHA256_LEN])
{
    return outcome(call, sha256_of(parts, count, digest));
}

sw_t vusim_hmac_sha256(struct vusim_call *call, bytes_t key, const bytes_t *parts, size_t count,
                       uint8_t mac[VUSIM_SHA256_LEN])
{
    return outcome(call, hmac_sha256(key, parts, count, mac));
}

static sw_t curve_outcome(struct vusim_call *call, enum ecies_status status)
{
    if (status == ECIES_OK)
        return SW_OK;
    return vusim_refuse(call, status == ECIES_FAILED ? SW_TECHNICAL_PROBLEM : SW_WRONG_DATA,
                        ecies_status_text(status));
}

static sw_t open_curve(struct vusim_call *call, enum vusim_curve curve, struct curves **curves)
{
    _Static_assert((int)VUSIM_X25519 == ECIES_PROFILE_A && (int)VUSIM_P256 == ECIES_PROFILE_B,
                   "a curve is passed on as its profile");
    if (curve != VUSIM_X25519 && curve != VUSIM_P256)
        return vusim_refuse(call, SW_WRONG_DATA, "no such curve");
    *curves = call->card->host->curves(call->card->host->context);
    return outcome(call, *curves != NULL);
}

sw_t vusim_ec_generate(struct vusim_call *call, enum vusim_curve curve,
                       uint8_t private_key[VUSIM_EC_PRIVATE_LEN])
{
    struct curves *curves = NULL;
    const sw_t sw = open_curve(call, curve, &curves);
    if (sw != SW_OK)
        return sw;
    return curve_outcome(call,
                         ecies_generate_private(curves, (enum ecies_profile)curve, private_key));
}

sw_t vusim_ec_public(struct vusim_call *call, enum vusim_curve curve, bytes_t private_key,
                     uint8_t *public_key, size_t len)
{
    struct curves *curves = NULL;
    const sw_t sw = open_curve(call, curve, &curves);
    if (sw != SW_OK)
        return sw;
    const bool whole_point = curve == VUSIM_P256 && len == ECIES_PUBLIC_KEY_MAX;
    if (!whole_point && len != ecies_ephemeral_len((enum ecies_profile)curve))
        return curve_outcome(call, ECIES_KEY_LENGTH);
    struct writer out = writer_on(public_key, len);
    return curve_outcome(
        call, ecies_derive_public(curves, (enum ecies_profile)curve, private_key,
                                  whole_point ? POINT_UNCOMPRESSED : POINT_COMPRESSED, &out));
}

sw_t vusim_ecdh(struct vusim_call *call, enum vusim_curve curve, bytes_t private_key,
                bytes_t public_key, uint8_t secret[VUSIM_EC_SECRET_LEN])
{
    struct curves *curves = NULL;
    const sw_t sw = open_curve(call, curve, &curves);
    if (sw != SW_OK)
        return sw;
    return curve_outcome(
        call, ecies_agree(curves, (enum ecies_profile)curve, private_key, public_key, secret));
}
