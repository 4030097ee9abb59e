/* Hashes, MACs and ciphers, for ECIES (TS 33.501 C.3.4), OTA and applets, always by mbedTLS. Each
 * is false only if mbedTLS fails. */
#ifndef CRYPTO_SYMMETRIC_H
#define CRYPTO_SYMMETRIC_H

#include "base/bytes.h"

enum {
    SHA256_LEN = 32,
    AES_BLOCK_LEN = 16,
    AES128_KEY_LEN = 16,
    DES_BLOCK_LEN = 8,
};

/* SHA-256 of the parts joined; hmac_sha256() likewise. */
bool sha256_of(const bytes_t *parts, size_t count, uint8_t out[SHA256_LEN]);
bool hmac_sha256(bytes_t key, const bytes_t *parts, size_t count, uint8_t out[SHA256_LEN]);

/* ANSI X9.63 with SHA-256 (SEC 1 3.6.1). */
bool x963_kdf(bytes_t secret, bytes_t shared_info, uint8_t *out, size_t len);

/* Only the low 32 bits of the counter block count, and they wrap (NIST SP 800-38A B.1). */
bool aes128_ctr32(const uint8_t key[AES128_KEY_LEN], const uint8_t icb[AES_BLOCK_LEN], bytes_t in,
                  uint8_t *out);

/* These take a key of 16, 24 or 32 bytes, and `out` may be `in.data`. */

/* CBC, or ECB if `iv` is NULL, on whole blocks. */
bool aes_blocks(bytes_t key, bool encrypt, const uint8_t *iv, bytes_t in, uint8_t *out);
/* The whole counter block counts. */
bool aes_ctr(bytes_t key, const uint8_t icb[AES_BLOCK_LEN], bytes_t in, uint8_t *out);
/* NIST SP 800-38B, of the parts joined. */
bool aes_cmac(bytes_t key, const bytes_t *parts, size_t count, uint8_t out[AES_BLOCK_LEN]);

/* These take a key of 8 bytes for DES, or of 16 or 24 for triple DES, and start from a zero IV. */

/* On whole blocks; `out` may be `in.data`. */
bool des_cbc(bytes_t key, bool encrypt, bytes_t in, uint8_t *out);
/* The last CBC block of the parts joined and filled up with zeros (ISO/IEC 9797-1 algorithm 1). */
bool des_cbc_mac(bytes_t key, const bytes_t *parts, size_t count, uint8_t out[DES_BLOCK_LEN]);

#endif
