/* A home network key, private or public. */
#ifndef SIM_CODEC_KEYS_HOME_KEY_H
#define SIM_CODEC_KEYS_HOME_KEY_H

#include "crypto/ecies.h"

struct home_key {
    bool has_profile; /* 32 bare bytes of a private key do not say which they are for */
    enum ecies_profile profile;
    uint8_t data[ECIES_PUBLIC_KEY_MAX];
    size_t len;
};

static inline bytes_t home_key_bytes(const struct home_key *key)
{
    return bytes_at(key->data, key->len);
}

#endif
