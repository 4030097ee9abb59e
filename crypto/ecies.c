#include "crypto/ecies.h"

#include "base/secret.h"
#include "crypto/symmetric.h"

enum {
    /* A draw misses P-256's range once in 2^32, so more misses mean a broken generator. */
    DRAWS_MAX = 8,
};

/* All that one message's keys come to, wiped at once. */
struct secrets {
    uint8_t private_key[ECIES_PRIVATE_KEY_LEN];
    uint8_t shared[CURVE_FIELD_LEN];
    struct {
        uint8_t enc_key[AES128_KEY_LEN], icb[AES_BLOCK_LEN], mac_key[SHA256_LEN];
    } derived; /* in the KDF's order (TS 33.501 C.3.2) */
    uint8_t mac[SHA256_LEN];
};

const char *ecies_status_text(enum ecies_status status)
{
    static const char *const texts[] = {
        [ECIES_OK] = "no error",
        [ECIES_KEY_LENGTH] = "the public key has the wrong length",
        [ECIES_KEY_OFF_CURVE] = "the public key is not a point of the curve",
        [ECIES_KEY_LOW_ORDER] = "the public key is of low order",
        [ECIES_BAD_PRIVATE_KEY] = "the private key has the wrong length or is out of range",
        [ECIES_OUTPUT_SHORT] = "the scheme output is too short for a key, a ciphertext and a MAC",
        [ECIES_MAC_MISMATCH] = "the MAC does not verify",
        [ECIES_FAILED] = "the calculation failed for want of memory or randomness",
    };
    return texts[status];
}

/* The u-coordinates of order 1, 2, 4 or 8 on the curve or its twist are 0, 1, p - 1 and these two.
 * Bit 255 is ignored, and p and p + 1 stand for 0 and 1 (RFC 7748 5). */
static bool has_low_order(bytes_t key)
{
    static const uint8_t order_8[][CURVE_FIELD_LEN] = {
        {0xE0, 0xEB, 0x7A, 0x7C, 0x3B, 0x41, 0xB8, 0xAE, 0x16, 0x56, 0xE3,
         0xFA, 0xF1, 0x9F, 0xC4, 0x6A, 0xDA, 0x09, 0x8D, 0xEB, 0x9C, 0x32,
         0xB1, 0xFD, 0x86, 0x62, 0x05, 0x16, 0x5F, 0x49, 0xB8, 0x00},
        {0x5F, 0x9C, 0x95, 0xBC, 0xA3, 0x50, 0x8C, 0x24, 0xB1, 0xD0, 0xB1,
         0x55, 0x9C, 0x83, 0xEF, 0x5B, 0x04, 0x44, 0x5C, 0xC4, 0x58, 0x1C,
         0x8E, 0x86, 0xD8, 0x22, 0x4E, 0xDD, 0xD0, 0x9F, 0x11, 0x57},
    };
    uint8_t u[CURVE_FIELD_LEN];
    memcpy(u, key.data, sizeof u);
    u[31] &= 0x7F;
    const bytes_t middle = bytes_at(u + 1, 30);
    return (u[0] <= 1 && bytes_all(middle, 0) && u[31] == 0) ||
           (u[0] >= 0xEC && u[0] <= 0xEE && bytes_all(middle, 0xFF) && u[31] == 0x7F) ||
           memcmp(u, order_8[0], sizeof u) == 0 || memcmp(u, order_8[1], sizeof u) == 0;
}

static enum ecies_status read_public(const struct curve *curve, enum ecies_profile profile,
                                     bytes_t key, struct public_key *out)
{
    const bool uncompressed = profile == ECIES_PROFILE_B && key.len == ECIES_PUBLIC_KEY_MAX;
    if (!uncompressed && key.len != ecies_ephemeral_len(profile))
        return ECIES_KEY_LENGTH;
    if (profile == ECIES_PROFILE_A) {
        bytes_copy(out->data, key);
        return has_low_order(key) ? ECIES_KEY_LOW_ORDER : ECIES_OK;
    }
    const uint8_t form = key.data[0];
    if (uncompressed ? form != SEC1_UNCOMPRESSED : form != SEC1_EVEN && form != SEC1_ODD)
        return ECIES_KEY_OFF_CURVE;
    return curve->ops->expand(curve->state, key, out);
}

static void put_public(struct writer *w, enum ecies_profile profile, const struct public_key *key,
                       enum point_form form)
{
    if (profile == ECIES_PROFILE_A) {
        put_bytes(w, bytes_at(key->data, CURVE_FIELD_LEN));
    } else if (form == POINT_COMPRESSED) {
        put_byte(w, key->data[ECIES_PUBLIC_KEY_MAX - 1] & 1 ? SEC1_ODD : SEC1_EVEN);
        put_bytes(w, bytes_at(key->data + 1, CURVE_FIELD_LEN));
    } else {
        put_bytes(w, BYTES_OF(key->data));
    }
}

/* 0 < key < n, in constant time. */
static bool is_p256_scalar(const uint8_t key[ECIES_PRIVATE_KEY_LEN])
{
    static const uint8_t order[ECIES_PRIVATE_KEY_LEN] = {
        0xFF, 0xFF, 0xFF, 0xFF, 0x00, 0x00, 0x00, 0x00, 0xFF, 0xFF, 0xFF,
        0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xBC, 0xE6, 0xFA, 0xAD, 0xA7, 0x17,
        0x9E, 0x84, 0xF3, 0xB9, 0xCA, 0xC2, 0xFC, 0x63, 0x25, 0x51,
    };
    uint32_t borrow = 0, any = 0;
    for (size_t i = sizeof order; i-- > 0;) {
        borrow = ((uint32_t)key[i] - order[i] - borrow) >> 31;
        any |= key[i];
    }
    return (borrow & (any != 0)) != 0;
}

/* Clamps an X25519 key (RFC 7748 5), and checks the range of a P-256 one. */
static bool make_usable(enum ecies_profile profile, uint8_t key[ECIES_PRIVATE_KEY_LEN])
{
    if (profile == ECIES_PROFILE_B)
        return is_p256_scalar(key);
    key[0] &= 0xF8;
    key[31] = (key[31] & 0x3F) | 0x40;
    return true;
}

static enum ecies_status read_private(enum ecies_profile profile, bytes_t key,
                                      uint8_t out[ECIES_PRIVATE_KEY_LEN])
{
    if (key.len != ECIES_PRIVATE_KEY_LEN)
        return ECIES_BAD_PRIVATE_KEY;
    bytes_copy(out, key);
    return make_usable(profile, out) ? ECIES_OK : ECIES_BAD_PRIVATE_KEY;
}

enum ecies_status ecies_generate_private(struct curves *curves, enum ecies_profile profile,
                                         uint8_t private_key[ECIES_PRIVATE_KEY_LEN])
{
    for (int i = 0; i < DRAWS_MAX && curves_random(curves, private_key, ECIES_PRIVATE_KEY_LEN); i++)
        if (make_usable(profile, private_key))
            return ECIES_OK;
    secret_wipe(private_key, ECIES_PRIVATE_KEY_LEN);
    return ECIES_FAILED;
}

static bool derive_keys(struct secrets *s, bytes_t ephemeral_key)
{
    _Static_assert(sizeof s->derived == 64, "the derived keys are filled as one string");
    return x963_kdf(BYTES_OF(s->shared), ephemeral_key, (uint8_t *)&s->derived, sizeof s->derived);
}

static bool compute_mac(struct secrets *s, bytes_t ciphertext)
{
    return hmac_sha256(BYTES_OF(s->derived.mac_key), &ciphertext, 1, s->mac);
}

static bool put_crypted(struct writer *w, const struct secrets *s, bytes_t in)
{
    uint8_t *to = writer_reserve(w, in.len);
    return to && aes128_ctr32(s->derived.enc_key, s->derived.icb, in, to);
}

/* TS 33.501 C.3.2, from the shared secret on. */
static bool seal(struct secrets *s, enum ecies_profile profile, const struct public_key *ephemeral,
                 bytes_t plaintext, struct writer *out)
{
    const size_t key_at = out->len;
    put_public(out, profile, ephemeral, POINT_COMPRESSED);
    const size_t ciphertext_at = out->len;
    if (!derive_keys(s, bytes_from(writer_bytes(out), key_at)) || !put_crypted(out, s, plaintext) ||
        !compute_mac(s, bytes_from(writer_bytes(out), ciphertext_at)))
        return false;
    put_bytes(out, bytes_at(s->mac, ECIES_MAC_LEN));
    return !out->overflow;
}

/* A key is checked once, when it enters the cache. */
static enum ecies_status find_home(struct curves *curves, const struct curve *curve,
                                   enum ecies_profile profile, bytes_t given, void **home)
{
    *home = curves_find_home(curves, profile, given);
    if (*home)
        return ECIES_OK;
    struct public_key key;
    const enum ecies_status status = read_public(curve, profile, given, &key);
    if (status != ECIES_OK)
        return status;
    *home = curves_add_home(curves, profile, given, &key);
    return *home ? ECIES_OK : ECIES_FAILED;
}

enum ecies_status ecies_conceal(struct curves *curves, enum ecies_profile profile, bytes_t home_key,
                                bytes_t test_key, bytes_t plaintext, struct writer *out)
{
    const struct curve *curve = curves_open(curves, profile);
    void *home = NULL;
    enum ecies_status status =
        curve ? find_home(curves, curve, profile, home_key, &home) : ECIES_FAILED;
    if (status != ECIES_OK)
        return status;

    struct secrets s;
    struct public_key ephemeral;
    status = test_key.len > 0 ? read_private(profile, test_key, s.private_key)
                              : ecies_generate_private(curves, profile, s.private_key);
    if (status == ECIES_OK &&
        !(curve->ops->exchange(curve->state, home, s.private_key, &ephemeral, s.shared) &&
          seal(&s, profile, &ephemeral, plaintext, out)))
        status = ECIES_FAILED;
    WIPE(s);
    return status;
}

size_t ecies_sent_key_len(enum ecies_profile profile, bytes_t output)
{
    const bool uncompressed = profile == ECIES_PROFILE_B &&
                              output.len > ECIES_PUBLIC_KEY_MAX + ECIES_MAC_LEN &&
                              output.data[0] == SEC1_UNCOMPRESSED;
    return uncompressed ? ECIES_PUBLIC_KEY_MAX : ecies_ephemeral_len(profile);
}

static enum ecies_status verify(struct secrets *s, bytes_t key, bytes_t ciphertext, bytes_t mac)
{
    if (!derive_keys(s, key) || !compute_mac(s, ciphertext))
        return ECIES_FAILED;
    return secret_equal(mac, bytes_at(s->mac, ECIES_MAC_LEN)) ? ECIES_OK : ECIES_MAC_MISMATCH;
}

/* TS 33.501 C.3.3 */
static enum ecies_status unseal(const struct curve *curve, enum ecies_profile profile,
                                struct secrets *s, bytes_t output, struct writer *out)
{
    const size_t key_len = ecies_sent_key_len(profile, output);
    if (output.len <= key_len + ECIES_MAC_LEN)
        return ECIES_OUTPUT_SHORT;
    const bytes_t key = bytes_slice(output, 0, key_len);
    const bytes_t ciphertext = bytes_slice(output, key_len, output.len - key_len - ECIES_MAC_LEN);
    const bytes_t mac = bytes_from(output, output.len - ECIES_MAC_LEN);

    struct public_key ephemeral;
    enum ecies_status status = read_public(curve, profile, key, &ephemeral);
    if (status != ECIES_OK)
        return status;
    if (!curve->ops->agree(curve->state, s->private_key, &ephemeral, s->shared))
        return ECIES_FAILED;
    status = verify(s, key, ciphertext, mac);
    /* A sender of an uncompressed key may have given the KDF either form of it. */
    if (status == ECIES_MAC_MISMATCH && key_len == ECIES_PUBLIC_KEY_MAX) {
        uint8_t compressed[ECIES_PUBLIC_KEY_MAX];
        struct writer w = WRITER_ON(compressed);
        put_public(&w, profile, &ephemeral, POINT_COMPRESSED);
        status = verify(s, writer_bytes(&w), ciphertext, mac);
    }
    if (status != ECIES_OK)
        return status;
    return put_crypted(out, s, ciphertext) ? ECIES_OK : ECIES_FAILED;
}

enum ecies_status ecies_reveal(struct curves *curves, enum ecies_profile profile,
                               bytes_t private_key, bytes_t output, struct writer *out)
{
    const struct curve *curve = curves_open(curves, profile);
    if (!curve)
        return ECIES_FAILED;
    struct secrets s;
    enum ecies_status status = read_private(profile, private_key, s.private_key);
    if (status == ECIES_OK)
        status = unseal(curve, profile, &s, output, out);
    WIPE(s);
    return status;
}

enum ecies_status ecies_agree(struct curves *curves, enum ecies_profile profile,
                              bytes_t private_key, bytes_t public_key,
                              uint8_t shared[CURVE_FIELD_LEN])
{
    const struct curve *curve = curves_open(curves, profile);
    uint8_t scalar[ECIES_PRIVATE_KEY_LEN];
    struct public_key peer;
    enum ecies_status status =
        curve ? read_public(curve, profile, public_key, &peer) : ECIES_FAILED;
    if (status == ECIES_OK)
        status = read_private(profile, private_key, scalar);
    if (status == ECIES_OK && !curve->ops->agree(curve->state, scalar, &peer, shared))
        status = ECIES_FAILED;
    WIPE(scalar);
    return status;
}

enum ecies_status ecies_check_public(struct curves *curves, enum ecies_profile profile,
                                     bytes_t public_key, enum point_form form, struct writer *out)
{
    const struct curve *curve = curves_open(curves, profile);
    struct public_key key;
    const enum ecies_status status =
        curve ? read_public(curve, profile, public_key, &key) : ECIES_FAILED;
    if (status != ECIES_OK || !out)
        return status;
    put_public(out, profile, &key, form);
    return out->overflow ? ECIES_FAILED : ECIES_OK;
}

enum ecies_status ecies_derive_public(struct curves *curves, enum ecies_profile profile,
                                      bytes_t private_key, enum point_form form, struct writer *out)
{
    const struct curve *curve = curves_open(curves, profile);
    if (!curve)
        return ECIES_FAILED;
    uint8_t scalar[ECIES_PRIVATE_KEY_LEN];
    struct public_key key;
    enum ecies_status status = read_private(profile, private_key, scalar);
    if (status == ECIES_OK && !curve->ops->derive(curve->state, scalar, &key))
        status = ECIES_FAILED;
    WIPE(scalar);
    if (status != ECIES_OK)
        return status;
    put_public(out, profile, &key, form);
    return out->overflow ? ECIES_FAILED : ECIES_OK;
}
