/* Reads and writes NAS messages, by the tables of layouts.c. */
#ifndef SIM_CODEC_NAS_NAS_H
#define SIM_CODEC_NAS_NAS_H

#include "base/writer.h"
#include "sim/codec/nas/causes.h"
#include "sim/codec/nas/message.h"

enum {
    NAS_PROTOCOL_5GMM = 0x7E, /* TS 24.007 11.2.3.1.1A */
    NAS_PROTOCOL_EMM = 0x07,
    NAS_MAC_LEN = 4,
};

/* A message's security header, and what follows it. */
struct nas_envelope {
    enum nas_header header;
    bytes_t mac;     /* empty in a plain message; two octets in an EPS service request */
    bytes_t covered; /* what the MAC is over */
    uint8_t sequence;
    bytes_t body; /* the message within, ciphered or not; all of one that has none within */
};

/* Returns what is malformed, or NULL. */
const char *nas_open(enum nas_system system, bytes_t coded, struct nas_envelope *envelope);

static inline bool nas_header_ciphers(enum nas_header header)
{
    return header == HEADER_CIPHERED || header == HEADER_CIPHERED_NEW;
}

/* Takes a plain 5GS message, or a protected one under null ciphering, and passes over elements that
 * it does not know. Returns what is malformed, or NULL; `type` and the elements before the damage
 * are set either way. Elements point into `coded`.
 *
 * Ciphertext can look like a plain message by chance. Where the ciphering is known not to be null,
 * pass only what nas_unprotect() gave. */
const char *nas_parse(bytes_t coded, struct nas_message *message);
/* The same in either system. The direction tells EPS's two detach requests apart. */
const char *nas_parse_in(enum nas_system system, enum nas_direction direction, bytes_t coded,
                         struct nas_message *message);
/* As a plain message, in the system of its type. An element that its length field or its fixed
 * length does not fit sets the writer's `overflow`. */
void nas_put(struct writer *w, const struct nas_message *message);

/* The 5GMM or EMM cause, wherever the message has it; 0 if it has none. */
uint8_t nas_cause_of(const struct nas_message *message);
/* The key set identifier, with 8 added for a mapped context; NAS_NO_KEY_SET if it has none. */
uint8_t nas_key_set(const struct nas_message *message);

/* "REGISTRATION REQUEST"; never NULL. */
const char *nas_name(enum nas_type type);
/* A 5GS message, by its name in any case. */
bool nas_named(const char *name, enum nas_type *type);
/* False for a message whose type does not tell. */
bool nas_is_downlink(enum nas_type type);

#endif
