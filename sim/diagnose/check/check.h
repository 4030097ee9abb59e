/* Finds provisioning mistakes, in cards at rest or in a reader. */
#ifndef SIM_DIAGNOSE_CHECK_CHECK_H
#define SIM_DIAGNOSE_CHECK_CHECK_H

#include "sim/codec/keys/keyring.h"
#include "sim/diagnose/check/report.h"
#include "sim/transport/link.h"

/* Both fill an all-zero report, and are false if they could not finish; what they find is no
 * failure. `core_keys` has the home network's private keys, or is NULL. */

/* Every card of the stream. Shows progress. */
bool check_cards(struct card_stream *stream, const struct keyring *core_keys, struct report *report,
                 struct vusim_error *err);

/* Changes nothing on the card. It presents `pin`, which may be NULL, only if the card asks for PIN1
 * and has more than one try left. */
bool check_link(struct link *link, const char *pin, const struct keyring *core_keys,
                struct report *report, struct vusim_error *err);

#endif
