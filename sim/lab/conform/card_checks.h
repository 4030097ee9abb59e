/* Checks of GET IDENTITY on any card. Their names are ours, and they claim no clause of TS 31.122.
 * The card is neither written to nor reset. */
#ifndef SIM_LAB_CONFORM_CARD_CHECKS_H
#define SIM_LAB_CONFORM_CARD_CHECKS_H

#include "sim/codec/keys/keyring.h"
#include "sim/lab/conform/result.h"

/* Appends a result for each check that applies. `keys`, the home network's, may be empty.
 * So may `pin`, which is tried once, if the card asks for it and has more than one try left. */
bool card_checks_run(struct link *link, const struct keyring *keys, const char *pin,
                     enum curves_backend crypto, struct result **results, struct vusim_error *err);

#endif
