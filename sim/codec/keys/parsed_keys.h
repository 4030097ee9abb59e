/* What the readers of the several forms make of a KEY. */
#ifndef SIM_CODEC_KEYS_PARSED_KEYS_H
#define SIM_CODEC_KEYS_PARSED_KEYS_H

#include "sim/codec/keys/home_key.h"
#include "sim/support/error.h"

enum key_role {
    ROLE_UNSAID, /* bare bytes */
    ROLE_PRIVATE,
    ROLE_PUBLIC,
    ROLE_COUNT,
};

/* At most one key in each role; a length of 0 is none. It starts all zero, and is to be wiped. */
struct parsed_keys {
    struct home_key keys[ROLE_COUNT];
    bool curve_assumed; /* a SEC1 key named no curve */
};

/* `profile` is NULL if the form does not say. */
bool parsed_keys_add(struct parsed_keys *parsed, enum key_role role,
                     const enum ecies_profile *profile, bytes_t key, struct vusim_error *err);
/* A P-256 private key as a number, which may have lost or gained zeros in front. */
bool parsed_keys_add_scalar(struct parsed_keys *parsed, bytes_t number, struct vusim_error *err);
bool refuse_algorithm(const char *name, struct vusim_error *err);
bool refuse_encrypted(struct vusim_error *err);

#endif
