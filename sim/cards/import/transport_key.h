/* The key under which a card vendor has encrypted the keys in a list. */
#ifndef SIM_CARDS_IMPORT_TRANSPORT_KEY_H
#define SIM_CARDS_IMPORT_TRANSPORT_KEY_H

#include "crypto/aka.h"
#include "sim/support/error.h"

enum {
    TRANSPORT_KEY_MAX = 32
};

struct transport_cipher;

/* The caller wipes it. */
struct transport_key {
    const struct transport_cipher *cipher;
    bool cipher_is_assumed; /* neither the user nor the file named it */
    size_t len;
    uint8_t data[TRANSPORT_KEY_MAX];
};

/* `text` is [CIPHER:]KEY, where KEY is hex or the name of a file that holds hex. Without CIPHER,
 * `declared` ("aes", "3des" or NULL) counts, and then the key's length. */
bool transport_key_load(const char *text, const char *declared, struct transport_key *key,
                        struct vusim_error *err);
/* "AES in ECB mode" */
const char *transport_key_cipher(const struct transport_key *key);

/* Decrypts a key of 16 or 32 bytes in place. False only if mbedTLS fails. */
bool transport_key_decrypt(const struct transport_key *key, struct aka_value *value);

#endif
