/* A home network key pair: its files, and what each program's configuration says of it. */
#ifndef SIM_CODEC_KEYS_PAIR_H
#define SIM_CODEC_KEYS_PAIR_H

#include "sim/codec/keys/key.h"

enum {
    KEY_PEM_MAX = 512,
    SNIPPET_MAX = 32 * 1024,
};

/* To be wiped. */
struct key_pair {
    struct home_key private_key; /* with its profile */
    struct home_key public_key;
    uint8_t id;
};

/* As `openssl genpkey -algorithm X25519` and `openssl ecparam -name prime256v1 -genkey` write it,
 * which is the only layout that Open5GS reads. */
void pair_put_private_pem(struct writer *w, const struct key_pair *pair);
void pair_put_public_pem(struct writer *w, const struct key_pair *pair);

/* Writes both files, the private one with mode 0600, or neither. */
bool pair_save(const struct key_pair *pair, const char *private_path, const char *public_path,
               bool overwrite, struct vusim_error *err);

struct snippet_facts {
    const struct key_pair *pair;
    const char *path; /* of the private key's file; NULL if there is none */
    bool secrets;     /* the private key may be shown */
};

struct snippet {
    const char *name;
    void (*put)(struct writer *w, const struct snippet_facts *facts);
};

/* Ends with a NULL name. */
extern const struct snippet snippets[];

#endif
