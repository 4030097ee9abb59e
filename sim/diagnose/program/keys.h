/* The part of a plan that is about K, OPc and the sequence numbers, and the proof of it. */
#ifndef SIM_DIAGNOSE_PROGRAM_KEYS_H
#define SIM_DIAGNOSE_PROGRAM_KEYS_H

#include "sim/diagnose/program/plan.h"
#include "sim/transport/physical/card.h"

bool plan_keys(struct plan *plan, struct vusim_error *err);

struct key_proof {
    sw_t sw;      /* of AUTHENTICATE; 0 if none was sent */
    bool proved;  /* the card's answer is one that only the profile's keys give */
    bool has_sqn; /* it told the highest SQN that it has accepted */
    uint64_t sqn_ms;
};

/* Uses up no sequence number. `wanted` has keys. */
bool prove_keys(struct physical_card *card, const struct fs *wanted, struct key_proof *proof,
                struct vusim_error *err);

#endif
