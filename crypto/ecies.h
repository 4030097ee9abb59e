/* ECIES profiles A and B (TS 33.501 C.3). */
#ifndef CRYPTO_ECIES_H
#define CRYPTO_ECIES_H

#include "base/writer.h"
#include "crypto/curves.h"

/* The length of the ephemeral public key that starts a scheme output. */
static inline size_t ecies_ephemeral_len(enum ecies_profile profile)
{
    return profile == ECIES_PROFILE_A ? 32 : 33;
}

/* The same for an output that was received: some terminals leave profile B's key uncompressed,
 * against TS 33.501 C.3.4.2. */
size_t ecies_sent_key_len(enum ecies_profile profile, bytes_t output);

const char *ecies_status_text(enum ecies_status status);

/* Writes ephemeral public key ‖ ciphertext ‖ MAC. A profile B home key may be compressed.
 * `test_key` is empty for a fresh ephemeral key, or the private key of a published data set. */
enum ecies_status ecies_conceal(struct curves *curves, enum ecies_profile profile, bytes_t home_key,
                                bytes_t test_key, bytes_t plaintext, struct writer *out);

/* Writes the plaintext, and nothing unless the MAC verifies. The ECIES_KEY_ statuses speak of the
 * ephemeral key in `output`. */
enum ecies_status ecies_reveal(struct curves *curves, enum ecies_profile profile,
                               bytes_t private_key, bytes_t output, struct writer *out);

/* The Diffie-Hellman step alone, with both keys checked. */
enum ecies_status ecies_agree(struct curves *curves, enum ecies_profile profile,
                              bytes_t private_key, bytes_t public_key,
                              uint8_t shared[CURVE_FIELD_LEN]);

/* Profile A has one form only, and ignores this. */
enum point_form {
    POINT_UNCOMPRESSED,
    POINT_COMPRESSED,
};

/* Checks a public key, and writes it in the form asked for unless `out` is NULL. */
enum ecies_status ecies_check_public(struct curves *curves, enum ecies_profile profile,
                                     bytes_t public_key, enum point_form form, struct writer *out);
enum ecies_status ecies_derive_public(struct curves *curves, enum ecies_profile profile,
                                      bytes_t private_key, enum point_form form,
                                      struct writer *out);
enum ecies_status ecies_generate_private(struct curves *curves, enum ecies_profile profile,
                                         uint8_t private_key[ECIES_PRIVATE_KEY_LEN]);

#endif
