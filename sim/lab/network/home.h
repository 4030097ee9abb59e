/* The home network: what reveals SUCIs, and authenticates by 5G AKA or EAP-AKA'. */
#ifndef SIM_LAB_NETWORK_HOME_H
#define SIM_LAB_NETWORK_HOME_H

#include "applet/usim/suci.h"
#include "crypto/kdf5g.h"
#include "sim/codec/keys/key.h"
#include "sim/codec/nas/identity.h"
#include "sim/codec/nas/nas.h"

struct home_network {
    const struct home_key *key; /* NULL if it has none */
    uint8_t key_id;
    enum curves_backend crypto;
};

bool home_network_reveal(const struct home_network *home, const struct suci *suci,
                         struct supi *supi, struct vusim_error *err);

enum challenge_outcome {
    CHALLENGE_NONE, /* or one whose keys are in use */
    CHALLENGE_OPEN,
    CHALLENGE_PASSED,
    CHALLENGE_RESYNCHRONISED,
    CHALLENGE_REFUSED,
    CHALLENGE_WRONG,
};

/* Fill in the first three. It holds keys, so wipe it afterwards. */
struct subscription {
    struct aka_params params;
    struct supi supi;
    uint64_t sqn;

    /* Of the last challenge. */
    enum challenge_outcome outcome;
    bool is_eap;
    uint8_t eap_id, rand[AKA_RAND_LEN];
    struct aka_value expected;
    uint8_t k_aut[KDF_KEY_LEN], k_ausf[KDF_KEY_LEN], k_amf[KDF_KEY_LEN];
    uint16_t update_counter; /* of the last parameters update under that K_AUSF */
};

struct challenge_order {
    bool is_eap;
    bool is_stale; /* its SQN is 0, which no card that checks takes */
};

/* Appends a plain authentication request. */
bool subscription_challenge(struct subscription *subscription, struct challenge_order order,
                            const struct tai *cell, uint8_t key_set, struct writer *out,
                            struct vusim_error *err);
/* An authentication response or failure settles `outcome`. */
void subscription_take_answer(struct subscription *subscription, const struct nas_message *answer);

extern const uint8_t network_abba[2];

#endif
