#include "crypto/symmetric.h"

#include <mbedtls/aes.h>
#include <mbedtls/cmac.h>
#include <mbedtls/des.h>
#include <mbedtls/md.h>

#include "base/secret.h"

enum {
    COUNTER_LEN = 4
};

static bool begin_sha256(mbedtls_md_context_t *md, bool keyed)
{
    mbedtls_md_init(md);
    return mbedtls_md_setup(md, mbedtls_md_info_from_type(MBEDTLS_MD_SHA256), keyed) == 0;
}

bool sha256_of(const bytes_t *parts, size_t count, uint8_t out[SHA256_LEN])
{
    mbedtls_md_context_t md;
    bool ok = begin_sha256(&md, false) && mbedtls_md_starts(&md) == 0;
    for (size_t i = 0; ok && i < count; i++)
        ok = mbedtls_md_update(&md, parts[i].data, parts[i].len) == 0;
    ok = ok && mbedtls_md_finish(&md, out) == 0;
    mbedtls_md_free(&md);
    return ok;
}

bool hmac_sha256(bytes_t key, const bytes_t *parts, size_t count, uint8_t out[SHA256_LEN])
{
    mbedtls_md_context_t md;
    bool ok = begin_sha256(&md, true) && mbedtls_md_hmac_starts(&md, key.data, key.len) == 0;
    for (size_t i = 0; ok && i < count; i++)
        ok = mbedtls_md_hmac_update(&md, parts[i].data, parts[i].len) == 0;
    ok = ok && mbedtls_md_hmac_finish(&md, out) == 0;
    mbedtls_md_free(&md);
    return ok;
}

bool x963_kdf(bytes_t secret, bytes_t shared_info, uint8_t *out, size_t len)
{
    uint8_t counter[COUNTER_LEN], block[SHA256_LEN];
    const bytes_t parts[] = {secret, BYTES_OF(counter), shared_info};
    bool ok = true;
    for (size_t done = 0; ok && done < len; done += SHA256_LEN) {
        store_number(counter, sizeof counter, done / SHA256_LEN + 1);
        ok = sha256_of(parts, COUNT_OF(parts), block);
        memcpy(out + done, block, min_size(SHA256_LEN, len - done));
    }
    WIPE(block);
    return ok;
}

/* mbedTLS's own CTR mode would carry into the other 96 bits. */
bool aes128_ctr32(const uint8_t key[AES128_KEY_LEN], const uint8_t icb[AES_BLOCK_LEN], bytes_t in,
                  uint8_t *out)
{
    uint8_t block[AES_BLOCK_LEN], stream[AES_BLOCK_LEN];
    uint8_t *const counter = block + AES_BLOCK_LEN - COUNTER_LEN;
    memcpy(block, icb, sizeof block);
    mbedtls_aes_context aes;
    mbedtls_aes_init(&aes);
    bool ok = mbedtls_aes_setkey_enc(&aes, key, 8 * AES128_KEY_LEN) == 0;
    for (size_t done = 0; ok && done < in.len; done += AES_BLOCK_LEN) {
        ok = mbedtls_aes_crypt_ecb(&aes, MBEDTLS_AES_ENCRYPT, block, stream) == 0;
        for (size_t i = 0; i < min_size(AES_BLOCK_LEN, in.len - done); i++)
            out[done + i] = in.data[done + i] ^ stream[i];
        store_number(counter, COUNTER_LEN, bytes_number(bytes_at(counter, COUNTER_LEN)) + 1);
    }
    mbedtls_aes_free(&aes);
    WIPE(block);
    WIPE(stream);
    return ok;
}

static unsigned bits_of(bytes_t key)
{
    return (unsigned)(8 * key.len);
}

bool aes_blocks(bytes_t key, bool encrypt, const uint8_t *iv, bytes_t in, uint8_t *out)
{
    const int direction = encrypt ? MBEDTLS_AES_ENCRYPT : MBEDTLS_AES_DECRYPT;
    uint8_t chain[AES_BLOCK_LEN];
    mbedtls_aes_context aes;
    mbedtls_aes_init(&aes);
    bool ok = in.len % AES_BLOCK_LEN == 0 &&
              (encrypt ? mbedtls_aes_setkey_enc(&aes, key.data, bits_of(key))
                       : mbedtls_aes_setkey_dec(&aes, key.data, bits_of(key))) == 0;
    if (ok && iv && in.len > 0) {
        memcpy(chain, iv, sizeof chain);
        ok = mbedtls_aes_crypt_cbc(&aes, direction, in.len, chain, in.data, out) == 0;
    }
    for (size_t done = 0; ok && !iv && done < in.len; done += AES_BLOCK_LEN)
        ok = mbedtls_aes_crypt_ecb(&aes, direction, in.data + done, out + done) == 0;
    mbedtls_aes_free(&aes);
    WIPE(chain);
    return ok;
}

bool aes_ctr(bytes_t key, const uint8_t icb[AES_BLOCK_LEN], bytes_t in, uint8_t *out)
{
    struct {
        uint8_t counter[AES_BLOCK_LEN], stream[AES_BLOCK_LEN];
        size_t used;
    } state = {0};
    memcpy(state.counter, icb, AES_BLOCK_LEN);
    mbedtls_aes_context aes;
    mbedtls_aes_init(&aes);
    const bool ok = mbedtls_aes_setkey_enc(&aes, key.data, bits_of(key)) == 0 &&
                    (in.len == 0 || mbedtls_aes_crypt_ctr(&aes, in.len, &state.used, state.counter,
                                                          state.stream, in.data, out) == 0);
    mbedtls_aes_free(&aes);
    WIPE(state);
    return ok;
}

bool aes_cmac(bytes_t key, const bytes_t *parts, size_t count, uint8_t out[AES_BLOCK_LEN])
{
    const mbedtls_cipher_type_t type = key.len == 16   ? MBEDTLS_CIPHER_AES_128_ECB
                                       : key.len == 24 ? MBEDTLS_CIPHER_AES_192_ECB
                                                       : MBEDTLS_CIPHER_AES_256_ECB;
    mbedtls_cipher_context_t cipher;
    mbedtls_cipher_init(&cipher);
    bool ok = mbedtls_cipher_setup(&cipher, mbedtls_cipher_info_from_type(type)) == 0 &&
              mbedtls_cipher_cmac_starts(&cipher, key.data, bits_of(key)) == 0;
    /* mbedTLS refuses a null pointer even for no bytes. */
    for (size_t i = 0; ok && i < count; i++)
        ok = parts[i].len == 0 ||
             mbedtls_cipher_cmac_update(&cipher, parts[i].data, parts[i].len) == 0;
    ok = ok && mbedtls_cipher_cmac_finish(&cipher, out) == 0;
    mbedtls_cipher_free(&cipher);
    return ok;
}

/* A shorter key repeats, which makes two-key and single DES of the three-key cipher. */
static bool begin_des(mbedtls_des3_context *des, bytes_t key, bool encrypt)
{
    uint8_t whole[3 * MBEDTLS_DES_KEY_SIZE];
    mbedtls_des3_init(des);
    if (key.len == 0 || key.len > sizeof whole || key.len % MBEDTLS_DES_KEY_SIZE != 0)
        return false;
    for (size_t i = 0; i < sizeof whole; i++)
        whole[i] = key.data[i % key.len];
    const int failure =
        encrypt ? mbedtls_des3_set3key_enc(des, whole) : mbedtls_des3_set3key_dec(des, whole);
    WIPE(whole);
    return failure == 0;
}

bool des_cbc(bytes_t key, bool encrypt, bytes_t in, uint8_t *out)
{
    uint8_t chain[DES_BLOCK_LEN] = {0};
    mbedtls_des3_context des;
    const bool ok =
        begin_des(&des, key, encrypt) &&
        mbedtls_des3_crypt_cbc(&des, encrypt ? MBEDTLS_DES_ENCRYPT : MBEDTLS_DES_DECRYPT, in.len,
                               chain, in.data, out) == 0;
    mbedtls_des3_free(&des);
    WIPE(chain);
    return ok;
}

bool des_cbc_mac(bytes_t key, const bytes_t *parts, size_t count, uint8_t out[DES_BLOCK_LEN])
{
    uint8_t chain[DES_BLOCK_LEN] = {0}, block[DES_BLOCK_LEN] = {0};
    size_t left = 0, filled = 0;
    for (size_t i = 0; i < count; i++)
        left += parts[i].len;
    mbedtls_des3_context des;
    bool ok = begin_des(&des, key, true) && left > 0;
    for (size_t i = 0; i < count; i++) {
        for (size_t at = 0; ok && at < parts[i].len; at++) {
            block[filled++] = parts[i].data[at];
            if (--left > 0 && filled < sizeof block)
                continue;
            ok = mbedtls_des3_crypt_cbc(&des, MBEDTLS_DES_ENCRYPT, sizeof block, chain, block,
                                        out) == 0;
            WIPE(block);
            filled = 0;
        }
    }
    mbedtls_des3_free(&des);
    WIPE(chain);
    return ok;
}
