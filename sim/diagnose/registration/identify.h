/* Who an attempt's subscriber is, and what stood in the way of knowing it. */
#ifndef SIM_DIAGNOSE_REGISTRATION_IDENTIFY_H
#define SIM_DIAGNOSE_REGISTRATION_IDENTIFY_H

#include "sim/diagnose/registration/attempt.h"
#include "sim/diagnose/registration/known_keys.h"

void identify_by_supi(struct attempt *attempt, const struct known_keys *keys, const char *supi);
void identify_by_suci(struct attempt *attempt, struct known_keys *keys, const struct suci *suci);
/* For an identity that is meant as a SUCI, and is none. */
void identify_malformed(struct attempt *attempt, const char *problem);

/* Once the attempt has ended: a fault in the identity is its cause only if the network got no
 * further. */
void identify_conclude(struct attempt *attempt);

#endif
