/* Reads keys in DER, and writes them byte for byte as OpenSSL does. */
#ifndef SIM_CODEC_KEYS_DER_H
#define SIM_CODEC_KEYS_DER_H

#include "sim/codec/keys/parsed_keys.h"

enum der_tag {
    DER_INTEGER = 0x02,
    DER_BIT_STRING = 0x03,
    DER_OCTET_STRING = 0x04,
    DER_OID = 0x06,
    DER_SEQUENCE = 0x30,
    DER_CONTEXT_0 = 0xA0,
    DER_CONTEXT_1 = 0xA1,
};

/* Whether the bytes start as a key in DER does, and are too many to be a bare key. */
bool der_is_likely(bytes_t bytes);
/* PKCS#8, SEC1 or SubjectPublicKeyInfo. */
bool der_read(bytes_t der, struct parsed_keys *parsed, struct vusim_error *err);
/* An EC PARAMETERS block, which must name P-256. */
bool der_check_parameters(bytes_t der, struct vusim_error *err);

/* The name of P-256. */
void der_put_parameters(struct writer *w);
/* PKCS#8 for profile A; for B, SEC1 with the curve and `public_key`. */
void der_put_private(struct writer *w, const struct home_key *key, bytes_t public_key);
void der_put_public(struct writer *w, enum ecies_profile profile, bytes_t public_key);

#endif
