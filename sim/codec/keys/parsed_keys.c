#include "sim/codec/keys/parsed_keys.h"

#include "base/secret.h"

bool refuse_algorithm(const char *name, struct vusim_error *err)
{
    return bad_input(err, "a key for %s; profile A takes X25519, and profile B P-256 (prime256v1)",
                     name);
}

bool refuse_encrypted(struct vusim_error *err)
{
    return bad_input(err, "the key is encrypted; `openssl pkey -in FILE` gives it in clear");
}

bool parsed_keys_add(struct parsed_keys *parsed, enum key_role role,
                     const enum ecies_profile *profile, bytes_t key, struct vusim_error *err)
{
    struct home_key *slot = &parsed->keys[role];
    if (key.len == 0 || key.len > sizeof slot->data)
        return bad_input(err, "%zu bytes, where a key has 32, 33 or 65", key.len);
    if (slot->len > 0 && !secret_equal(home_key_bytes(slot), key))
        return bad_input(err, "more than one key; give one alone");
    *slot =
        (struct home_key){profile != NULL, profile ? *profile : ECIES_PROFILE_A, .len = key.len};
    bytes_copy(slot->data, key);
    return true;
}

bool parsed_keys_add_scalar(struct parsed_keys *parsed, bytes_t number, struct vusim_error *err)
{
    static const enum ecies_profile profile = ECIES_PROFILE_B;
    uint8_t scalar[ECIES_PRIVATE_KEY_LEN] = {0};
    if (number.len == sizeof scalar + 1 && number.data[0] == 0)
        number = bytes_from(number, 1);
    if (number.len > sizeof scalar)
        return bad_input(err, "%zu bytes, where a private key has 32", number.len);
    bytes_copy(scalar + sizeof scalar - number.len, number);
    const bool added = parsed_keys_add(parsed, ROLE_PRIVATE, &profile, BYTES_OF(scalar), err);
    WIPE(scalar);
    return added;
}
