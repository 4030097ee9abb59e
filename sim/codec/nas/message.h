/* A NAS message as values: 5GMM (TS 24.501 8.2) and EMM (TS 24.301 8.2). */
#ifndef SIM_CODEC_NAS_MESSAGE_H
#define SIM_CODEC_NAS_MESSAGE_H

#include "base/bytes.h"

enum {
    NAS_MESSAGE_MAX = 9000, /* what one PDCP SDU holds (TS 38.323 4.3.1) */
    NAS_NO_KEY_SET = 7,     /* ngKSI (9.11.3.32) */
};

enum nas_system {
    NAS_5GS,
    NAS_EPS,
};

/* The values are those of the algorithms' DIRECTION bit (TS 33.501 6.4.3.1). */
enum nas_direction {
    NAS_UPLINK,
    NAS_DOWNLINK,
};

/* The security header type (TS 24.501 9.3.1, TS 24.301 9.3.1). */
enum nas_header {
    HEADER_PLAIN = 0,
    HEADER_PROTECTED = 1,
    HEADER_CIPHERED = 2,
    HEADER_PROTECTED_NEW = 3, /* with the context that a security mode command starts */
    HEADER_CIPHERED_NEW = 4,
    HEADER_PARTLY_CIPHERED = 5,  /* EPS only */
    HEADER_SERVICE_REQUEST = 12, /* EPS only */
};

/* The low octet is the message type of TS 24.501 table 9.7.1, or with NAS_EMM of TS 24.301 table
 * 9.8.1. */
enum nas_type {
    NAS_REGISTRATION_REQUEST = 0x41,
    NAS_REGISTRATION_ACCEPT = 0x42,
    NAS_REGISTRATION_COMPLETE = 0x43,
    NAS_REGISTRATION_REJECT = 0x44,
    NAS_DEREGISTRATION_REQUEST = 0x45,
    NAS_DEREGISTRATION_ACCEPT = 0x46,
    NAS_NETWORK_DEREGISTRATION_REQUEST = 0x47,
    NAS_NETWORK_DEREGISTRATION_ACCEPT = 0x48,
    NAS_SERVICE_REQUEST = 0x4C,
    NAS_SERVICE_REJECT = 0x4D,
    NAS_SERVICE_ACCEPT = 0x4E,
    NAS_CONTROL_PLANE_SERVICE_REQUEST = 0x4F,
    NAS_CONFIGURATION_UPDATE_COMMAND = 0x54,
    NAS_CONFIGURATION_UPDATE_COMPLETE = 0x55,
    NAS_AUTHENTICATION_REQUEST = 0x56,
    NAS_AUTHENTICATION_RESPONSE = 0x57,
    NAS_AUTHENTICATION_REJECT = 0x58,
    NAS_AUTHENTICATION_FAILURE = 0x59,
    NAS_AUTHENTICATION_RESULT = 0x5A,
    NAS_IDENTITY_REQUEST = 0x5B,
    NAS_IDENTITY_RESPONSE = 0x5C,
    NAS_SECURITY_MODE_COMMAND = 0x5D,
    NAS_SECURITY_MODE_COMPLETE = 0x5E,
    NAS_SECURITY_MODE_REJECT = 0x5F,
    NAS_STATUS = 0x64,
    NAS_UL_TRANSPORT = 0x67,
    NAS_DL_TRANSPORT = 0x68,

    /* Ours, for messages that have no type of mobility management to read. */
    NAS_FOREIGN = 0x100, /* no message of the system at all */
    NAS_CIPHERED,
    NAS_SESSION,     /* any 5GSM message */
    NAS_EPS_SESSION, /* any ESM message */

    NAS_EMM = 0x200,
    EMM_ATTACH_REQUEST = 0x241,
    EMM_ATTACH_ACCEPT = 0x242,
    EMM_ATTACH_COMPLETE = 0x243,
    EMM_ATTACH_REJECT = 0x244,
    EMM_DETACH_REQUEST = 0x245,
    EMM_DETACH_ACCEPT = 0x246, /* in either direction */
    EMM_TAU_REQUEST = 0x248,
    EMM_TAU_ACCEPT = 0x249,
    EMM_TAU_COMPLETE = 0x24A,
    EMM_TAU_REJECT = 0x24B,
    EMM_EXTENDED_SERVICE_REQUEST = 0x24C,
    EMM_SERVICE_REJECT = 0x24E,
    EMM_GUTI_REALLOCATION_COMMAND = 0x250,
    EMM_AUTHENTICATION_REQUEST = 0x252,
    EMM_AUTHENTICATION_RESPONSE = 0x253,
    EMM_AUTHENTICATION_REJECT = 0x254,
    EMM_IDENTITY_REQUEST = 0x255,
    EMM_IDENTITY_RESPONSE = 0x256,
    EMM_AUTHENTICATION_FAILURE = 0x25C,
    EMM_SECURITY_MODE_COMMAND = 0x25D,
    EMM_SECURITY_MODE_COMPLETE = 0x25E,
    EMM_SECURITY_MODE_REJECT = 0x25F,
    EMM_STATUS = 0x260,
    EMM_SERVICE_REQUEST = 0x300,        /* which has a security header, and no type */
    EMM_NETWORK_DETACH_REQUEST = 0x345, /* the terminal's type, with other elements */
};

/* TS 24.501 9.11.3.7 */
enum registration_type {
    REGISTRATION_INITIAL = 1,
    REGISTRATION_MOBILITY = 2,
    REGISTRATION_PERIODIC = 3,
    REGISTRATION_EMERGENCY = 4,
};

enum nas_element {
    IE_IDENTITY, /* the mobile identity; from the network, the new GUTI */
    IE_ADDITIONAL_GUTI,
    IE_LAST_TAI,
    IE_SECURITY_CAPABILITY, /* the terminal's, or as the network replays it */
    IE_CONTAINER,           /* a whole message within this one */
    IE_RESULT,
    IE_TAI_LIST,
    IE_ABBA,
    IE_RAND,
    IE_AUTN,
    IE_RES,
    IE_AUTS,
    IE_EAP,
    IE_KEY_SET,        /* see nas_key_set() */
    IE_CAUSE,          /* where it is optional; see nas_cause_of() */
    IE_IMEISV_REQUEST, /* in the low half of its one octet */
    IE_IMEISV,
    IE_PEI,                  /* an equipment identity that is no IMEISV */
    IE_SECURITY_INFORMATION, /* TS 24.501 9.11.3.12 */
    IE_MM_CAPABILITY,
    IE_NSSAI, /* requested, or allowed */
    IE_REJECTED_NSSAI,
    IE_UPDATE_TIMER,  /* T3512 or T3412 */
    IE_PAYLOAD,       /* a payload container, or an ESM message container */
    IE_EPS_CONTAINER, /* an EMM message within a registration request */
    IE_SESSION_ID,
    IE_COUNT,
};

struct nas_message {
    enum nas_type type;
    bool is_protected; /* it came with a security header; nas_unprotect() checks the MAC */
    /* The octet after the type, where that is of fixed length: the key set and the kind of request,
     * the identity type, the cause, the selected algorithms, or the payload's type. */
    uint8_t octet;
    bytes_t ie[IE_COUNT]; /* values; empty if absent */
};

static inline enum nas_system nas_system_of(enum nas_type type)
{
    return type & NAS_EMM || type == NAS_EPS_SESSION ? NAS_EPS : NAS_5GS;
}

static inline unsigned nas_registration_type(const struct nas_message *request)
{
    return request->octet & 0x07U;
}

#endif
