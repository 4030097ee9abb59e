/* The home network's keys with their ids, from KEYs that are each one key or a core's
 * configuration. */
#ifndef SIM_CODEC_KEYS_KEYRING_H
#define SIM_CODEC_KEYS_KEYRING_H

#include "sim/codec/keys/key.h"

struct keyring_entry {
    struct home_key key; /* of length 0 if a configuration lists it, but it could not be read */
    bool has_id;         /* without one, it is tried for any key id */
    uint8_t id;
};

/* All zero is an empty one. */
struct keyring {
    struct keyring_entry *entries;
    size_t count;
};

/* Adds the private keys of KEY or ID=KEY. `notes` is told of those that cannot be used. */
bool keyring_add(struct keyring *ring, const char *text, note_sink *notes, struct vusim_error *err);
/* Wipes and frees what keyring_add() made. */
void keyring_free(struct keyring *ring);

/* The entry that a core would take for this key id and scheme; NULL if it has none. */
const struct keyring_entry *keyring_find(const struct keyring *ring, uint8_t id, uint8_t scheme);

/* Which of a configuration's keys is meant. */
struct key_choice {
    bool has_id;
    uint8_t id;
    uint8_t scheme; /* 0 for either profile */
};

/* One key, as key_load() gives it, or the chosen one of a configuration. The caller wipes `out`. */
bool keyring_load_one(const char *key, const char *folder, enum key_half half,
                      struct key_choice choice, struct keyring_entry *out, struct vusim_error *err);

#endif
