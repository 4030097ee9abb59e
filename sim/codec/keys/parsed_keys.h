/* What the readers of the several forms make of a KEY. */
#ifndef SIM_CODEC_KEYS_PARSED_KEYS_H
#define SIM_CODEC_KEYS_PARSED_KEYS_H

#include "sim/codec/keys/key.h"

enum key_role {
    ROLE_UNSAID, /* bare bytes */
    ROLE_PRIVATE,
    ROLE_PUBLIC,
    ROLE_COUNT,
};

/* At most one key in each role; a length of 0 is none. It starts all zero, and is to be wiped. */
struct found {
    struct home_key keys[ROLE_COUNT];
    bool curve_assumed; /* a SEC1 key named no curve */
};

/* `profile` is NULL if the form does not say. */
bool found_add(struct found *found, enum key_role role, const enum ecies_profile *profile,
               bytes_t key, struct vusim_error *err);
/* A P-256 private key as a number, which may have lost or gained zeros in front. */
bool found_add_scalar(struct found *found, bytes_t number, struct vusim_error *err);
bool refuse_algorithm(const char *name, struct vusim_error *err);
bool refuse_encrypted(struct vusim_error *err);

/* Whether the bytes start as a key in DER does, and are too many to be a bare key. */
bool der_is_likely(bytes_t bytes);
/* PKCS#8, SEC1 or SubjectPublicKeyInfo. */
bool der_read(bytes_t der, struct found *found, struct vusim_error *err);
/* An EC PARAMETERS block, which must name P-256. */
bool der_check_parameters(bytes_t der, struct vusim_error *err);

/* Whether text is meant as a key, however mistyped, rather than as a file's name. */
bool notation_is_likely(const char *text);
/* Hex, base64 or PEM, bare or under labels. */
bool notation_read(const char *text, struct found *found, struct vusim_error *err);

#endif
