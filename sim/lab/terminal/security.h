/* The terminal's side of authentication and NAS security (TS 24.501 4.4, 5.4.1, 5.4.2). */
#ifndef SIM_LAB_TERMINAL_SECURITY_H
#define SIM_LAB_TERMINAL_SECURITY_H

#include "sim/codec/nas/security.h"
#include "sim/lab/terminal/access.h"

/* 5G-EA0 and 128-5G-EA2; 128-5G-IA2 (9.11.3.54) */
#define TERMINAL_CAPABILITY 0xA0, 0x20

/* All zero at first. It holds keys, so wipe it afterwards. */
struct terminal_security {
    /* From the last challenge that the card accepted. */
    bool has_new_keys;
    uint8_t rand[AKA_RAND_LEN];
    struct aka_keys keys;
    uint8_t new_key_set, k_ausf[KDF_KEY_LEN], k_seaf[KDF_KEY_LEN], new_k_amf[KDF_KEY_LEN];
    uint16_t update_counter; /* of the last parameters update under that K_AUSF */

    bool has_context;
    bool is_established; /* the network has used it on this connection (4.4.2.5) */
    uint8_t key_set, k_amf[KDF_KEY_LEN];
    struct nas_security nas;
};

/* A context with algorithms that the terminal lacks is none. False if memory ran out. */
bool security_restore(struct terminal_security *security, const struct stored_context *stored);
void security_keep(const struct terminal_security *security, struct stored_context *stored);

/* Where the terminal is, and who: `supi` is as supi_put_string() writes it. */
struct terminal_standing {
    struct usim_access *usim;
    const struct tai *cell;
    const char *supi;
};

/* Appends the plain answer to an authentication request, by 5G AKA or EAP-AKA'; or nothing, to one
 * that is malformed. */
bool security_answer_challenge(struct terminal_security *security,
                               const struct terminal_standing *standing,
                               const struct nas_message *request, struct writer *answer,
                               struct vusim_error *err);

/* Takes up a security mode command; returns the cause for which it must be rejected, or 0. */
uint8_t security_take_command(struct terminal_security *security, bytes_t coded,
                              const struct nas_message *command);

/* Appends a message, under the context if there is one. False if memory ran out. */
bool security_protect(struct terminal_security *security, bytes_t plain, struct writer *uplink);

/* False for a message that the terminal must discard (4.4.4.2). `room` takes one that is
 * deciphered. */
bool security_open(struct terminal_security *security, bytes_t coded, struct writer *room,
                   struct nas_message *message);

#endif
