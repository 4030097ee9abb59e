/* 5GS mobility management messages (TS 24.501 8.2), as far as identification needs them. */
#ifndef SIM_CODEC_NAS_NAS_H
#define SIM_CODEC_NAS_NAS_H

#include "base/writer.h"

enum {
    NAS_MESSAGE_MAX = 9000, /* what one PDCP SDU holds (TS 38.323 4.3.1) */
    NAS_NO_KEY_SET = 7,     /* ngKSI (9.11.3.32) */
};

/* Table 9.7.1. The first three are ours, and stand for messages that have no 5GMM type to read. */
enum nas_type {
    NAS_FOREIGN = 0x100, /* no 5GS message at all */
    NAS_CIPHERED,
    NAS_SESSION, /* any 5GSM message */
    NAS_REGISTRATION_REQUEST = 0x41,
    NAS_REGISTRATION_ACCEPT = 0x42,
    NAS_REGISTRATION_COMPLETE = 0x43,
    NAS_REGISTRATION_REJECT = 0x44,
    NAS_DEREGISTRATION_REQUEST = 0x45,
    NAS_AUTHENTICATION_REQUEST = 0x56,
    NAS_AUTHENTICATION_RESPONSE = 0x57,
    NAS_AUTHENTICATION_REJECT = 0x58,
    NAS_AUTHENTICATION_FAILURE = 0x59,
    NAS_IDENTITY_REQUEST = 0x5B,
    NAS_IDENTITY_RESPONSE = 0x5C,
    NAS_SECURITY_MODE_COMPLETE = 0x5E,
};

/* 9.11.3.7 */
enum registration_type {
    REGISTRATION_INITIAL = 1,
    REGISTRATION_MOBILITY = 2,
    REGISTRATION_PERIODIC = 3,
    REGISTRATION_EMERGENCY = 4,
};

/* 9.11.3.2 */
enum nas_cause {
    CAUSE_ILLEGAL_UE = 3,
    CAUSE_IDENTITY_NOT_DERIVED = 9,
    CAUSE_ROAMING_NOT_ALLOWED = 13,
    CAUSE_MAC_FAILURE = 20,
    CAUSE_SYNCH_FAILURE = 21,
};

enum nas_element {
    IE_IDENTITY, /* the 5GS mobile identity; in an accept, the new 5G-GUTI */
    IE_ADDITIONAL_GUTI,
    IE_LAST_TAI,
    IE_SECURITY_CAPABILITY,
    IE_CONTAINER, /* a whole message within this one */
    IE_RESULT,
    IE_TAI_LIST,
    IE_ABBA,
    IE_RAND,
    IE_AUTN,
    IE_RES,
    IE_AUTS,
    IE_COUNT,
};

struct nas_message {
    enum nas_type type;
    bool is_protected; /* it came with a security header, whose MAC is not checked */
    /* The octet after the type, where that is of fixed length: the ngKSI and registration type, the
     * identity type, or the cause. */
    uint8_t octet;
    bytes_t ie[IE_COUNT]; /* values; empty if absent */
};

static inline unsigned nas_registration_type(const struct nas_message *request)
{
    return request->octet & 0x07U;
}

/* Takes a plain message, or a protected one under null ciphering, and passes over elements that it
 * does not know. Returns what is malformed, or NULL; `type` and the elements before the damage are
 * set either way. Elements point into `coded`. */
const char *nas_parse(bytes_t coded, struct nas_message *message);
/* As a plain message. */
void nas_put(struct writer *w, const struct nas_message *message);

/* "REGISTRATION REQUEST"; never NULL. */
const char *nas_name(enum nas_type type);
/* In any case. */
bool nas_named(const char *name, enum nas_type *type);
/* False for a message whose type does not tell. */
bool nas_is_downlink(enum nas_type type);

#endif
