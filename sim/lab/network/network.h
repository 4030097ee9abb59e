/* The network simulator: an AMF's side of NAS, for one terminal. Its caller says what it sends and
 * when. Clauses are those of TS 24.501. */
#ifndef SIM_LAB_NETWORK_NETWORK_H
#define SIM_LAB_NETWORK_NETWORK_H

#include "sim/codec/nas/security.h"
#include "sim/codec/ngap/message.h"
#include "sim/lab/network/home.h"

enum {
    DOWNLINK_MAX = 512
};

/* Fill in the first five, and leave the rest zero. It holds keys, so wipe it afterwards. */
struct network {
    struct home_network home;
    struct subscription subscription; /* whose SUPI each SUCI replaces */
    struct tai cell;
    struct slice slice; /* to allow; may be empty */
    bool spares_cipher; /* it selects NEA0, and not NEA2 */

    uint8_t objection; /* the cause for which it will not accept the terminal, or 0 */
    uint8_t capability[8], capability_len;
    uint8_t offered_key_set; /* by the terminal's last request */
    uint8_t new_key_set, key_set, k_amf[KDF_KEY_LEN];
    bool has_context;
    bool is_secure;          /* the terminal has used that on this connection (4.4.2.5) */
    uint32_t securing_count; /* the uplink COUNT at which it did */
    struct nas_security nas;
};

struct downlink {
    enum nas_type type;
    struct guti guti;                 /* of a registration accept, which gives it the cell's PLMN */
    uint8_t cause;                    /* of a registration reject */
    struct challenge_order challenge; /* of an authentication request */
    bool keeps_keys;                  /* a security mode command passes over the last challenge's */
    uint8_t session, transaction;     /* that a transport refuses */
    bytes_t for_usim;                 /* or the short messages that it brings, end to end */
};

struct uplink {
    bytes_t plain; /* or as it came, if it cannot be deciphered */
    enum nas_type type;
    bool is_discarded;     /* for want of a right MAC (4.4.4.3) */
    struct downlink reply; /* what is due whatever the case says; of type 0 if nothing is */
};

/* Whether a case may say so. */
bool network_can_send(enum nas_type type);

/* `room` takes what is deciphered: twice the message. */
struct uplink network_receive(struct network *network, bytes_t coded, struct writer *room);
/* Appends a message, both plain and as it goes. An identity request asks for the SUCI. An accept
 * turns into a reject if there is an objection. VUSIM_FAILED if the terminal has made it
 * impossible. Gives the type of what it appended, or 0 on failure. */
enum nas_type network_send(struct network *network, const struct downlink *downlink,
                           struct writer *plain, struct writer *coded, struct vusim_error *err);

#endif
