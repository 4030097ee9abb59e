/* A KEY: a home network key in any form, given directly or as a file. */
#ifndef SIM_CODEC_KEYS_KEY_H
#define SIM_CODEC_KEYS_KEY_H

#include "sim/codec/keys/home_key.h"
#include "sim/support/error.h"

enum {
    KEY_FILE_MAX = 64 * 1024
};

enum key_half {
    KEY_PRIVATE,
    KEY_PUBLIC,
};

/* Is offered a KEY's contents before they are taken for one key, and gives NEXT_END if they are no
 * list of keys. `path` is NULL for a KEY that was given directly. */
struct key_list_reader {
    enum next (*read)(void *context, bytes_t content, const char *path, struct vusim_error *err);
    void *context;
};

/* `key` is the key itself or a file's name; a relative name counts from `folder` unless that is
 * NULL. `lists` may be NULL; where it reads the KEY, `out` stays as it was. Errors give the cause
 * and never the key; the caller adds the place, and wipes `out`.
 *
 * A public key always has a profile, is checked against its curve, and stays compressed if it came
 * so. A PEM or DER private key gives its public half. */
bool key_load(const char *key, const char *folder, enum key_half half,
              const struct key_list_reader *lists, struct home_key *out, struct vusim_error *err);

/* One key, from a file's contents. It opens nothing. */
bool key_parse(bytes_t content, enum key_half half, struct home_key *out, struct vusim_error *err);

enum ecies_status key_derive_public(const struct home_key *private_key, enum ecies_profile profile,
                                    enum point_form form, struct home_key *public_key);

/* Whether the two are a pair under `profile`. Writes the public key that does belong to the
 * private one, if any does, in the form of `public_key`; `belongs` may be NULL. */
bool key_is_pair(const struct home_key *private_key, enum ecies_profile profile, bytes_t public_key,
                 struct writer *belongs);

#endif
