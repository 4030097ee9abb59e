/* Takes up the NAS keys that a security mode command starts, and says why one was rejected. */
#ifndef SIM_DIAGNOSE_REGISTRATION_SECURITY_MODE_H
#define SIM_DIAGNOSE_REGISTRATION_SECURITY_MODE_H

#include "sim/diagnose/registration/challenge.h"

/* What a watcher knows of a terminal's NAS security. All zero is nothing. It holds keys. */
struct watched_security {
    bool has_algorithms, has_keys;
    bool proved; /* a MAC has verified under the keys */
    uint8_t algorithms;
    uint8_t key[KDF_KEY_LEN]; /* K_AMF or K_ASME */
    struct nas_security nas;
};

struct mode_command {
    bytes_t coded;
    uint8_t algorithms;
    bool non_3gpp;
    const char *supi; /* may be NULL */
};

/* How the command's MAC came out. */
struct mode_check {
    enum nas_integrity integrity;
    const char *supi;         /* of the known subscriber that it proves, where that was unknown */
    char name[SPELLING_SIZE]; /* that the core used, if it is not the right one */
    bool prefixed_supi;       /* the core derived K_AMF from "imsi-…" */
};

/* `challenge` is the authentication before it, or NULL if the keys stay. It leaves COUNT as it was,
 * for the command to be read like any other message. */
struct mode_check security_mode_start(struct watched_security *security, struct known_keys *keys,
                                      const struct challenge *challenge,
                                      const struct mode_command *command);

/* What is wrong with a command, as sentences that each start with a space. `offered` is the
 * terminal's security capability, and may be empty. */
void security_mode_put_faults(struct writer *w, const struct nas_message *command,
                              const struct mode_check *check, bytes_t offered);

#endif
