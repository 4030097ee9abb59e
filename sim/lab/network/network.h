/* The network simulator: an AMF and the home network behind it, for one terminal. Its caller says
 * what it sends and when. There is no radio and no NAS security. */
#ifndef SIM_LAB_NETWORK_NETWORK_H
#define SIM_LAB_NETWORK_NETWORK_H

#include "applet/usim/suci.h"
#include "crypto/kdf5g.h"
#include "sim/codec/keys/key.h"
#include "sim/codec/nas/identity.h"
#include "sim/codec/nas/nas.h"

/* What reveals SUCIs. */
struct home_network {
    const struct home_key *key; /* NULL if it has none */
    uint8_t key_id;
    enum curves_backend crypto;
};

bool home_network_reveal(const struct home_network *home, const struct suci *suci,
                         struct supi *supi, struct vusim_error *err);

/* Fill in the first three, and leave the rest zero. It holds keys, so wipe it afterwards. */
struct network {
    struct home_network home;
    struct aka_params subscriber;
    struct tai cell;

    enum nas_type heard; /* the last message's type; 0 before any, and after each that is sent */
    uint8_t objection;   /* the cause for which it will not accept the terminal, or 0 */
    struct supi supi;    /* of the last SUCI */
    uint64_t sqn;
    uint8_t expected_res[KDF5G_RES_STAR_LEN];
};

struct downlink {
    enum nas_type type;
    struct guti guti; /* of a registration accept */
    uint8_t cause;    /* of a registration reject */
};

bool network_can_send(enum nas_type type);

void network_receive(struct network *network, bytes_t uplink);
/* An identity request asks for the SUCI. An accept turns into a reject if the last SUCI could not
 * be revealed, or authentication failed. */
bool network_send(struct network *network, const struct downlink *downlink, struct writer *out,
                  struct vusim_error *err);

#endif
