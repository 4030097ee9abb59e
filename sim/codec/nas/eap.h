/* The packets of EAP-AKA' (RFC 3748 4, RFC 4187 8 and 10, RFC 9048 3), which NAS carries as IE_EAP.
 * The keys are in crypto/kdf_eap.h. */
#ifndef SIM_CODEC_NAS_EAP_H
#define SIM_CODEC_NAS_EAP_H

#include "crypto/kdf_eap.h"

enum eap_code {
    EAP_REQUEST = 1,
    EAP_RESPONSE = 2,
    EAP_SUCCESS = 3,
    EAP_FAILURE = 4,
};

enum eap_method {
    EAP_IDENTITY = 1,
    EAP_AKA = 23, /* its attributes are read, but its keys are not those of EAP-AKA' */
    EAP_AKA_PRIME = 50,
};

enum eap_subtype {
    EAP_CHALLENGE = 1,
    EAP_AUTHENTICATION_REJECT = 2,
    EAP_SYNCHRONISATION_FAILURE = 4,
    EAP_AKA_IDENTITY = 5,
    EAP_NOTIFICATION = 12,
    EAP_CLIENT_ERROR = 14,
};

enum eap_attribute {
    EAP_AT_RAND,
    EAP_AT_AUTN,
    EAP_AT_RES,
    EAP_AT_AUTS,
    EAP_AT_IDENTITY, /* also what a packet of the method EAP_IDENTITY holds */
    EAP_AT_KDF,      /* the first one offered; two octets, as are the next two */
    EAP_AT_NOTIFICATION,
    EAP_AT_CLIENT_ERROR,
    EAP_AT_KDF_INPUT, /* the serving network name */
    EAP_AT_MAC,
    EAP_AT_COUNT,
};

struct eap_packet {
    uint8_t code, id;
    uint8_t method, subtype;  /* of a request or a response */
    bytes_t at[EAP_AT_COUNT]; /* values without reserved octets, lengths or padding */
    bytes_t coded;            /* what eap_parse() read */
};

/* Passes over attributes that it does not know. Returns what is malformed, or NULL. */
const char *eap_parse(bytes_t coded, struct eap_packet *packet);
/* Of a packet from eap_parse(). False too if it has no AT_MAC, or memory ran out. */
bool eap_mac_verifies(const struct eap_packet *packet, const uint8_t k_aut[KDF_KEY_LEN]);
/* With a `k_aut`, the packet ends in an AT_MAC under it. False if a value does not suit its
 * attribute, or room or memory ran out. */
bool eap_put(struct writer *w, const struct eap_packet *packet, const uint8_t *k_aut);

#endif
