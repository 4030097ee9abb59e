/* Finds provisioning mistakes, in cards at rest or in a reader. */
#ifndef SIM_DIAGNOSE_CHECK_CHECK_H
#define SIM_DIAGNOSE_CHECK_CHECK_H

#include "sim/codec/keys/key.h"
#include "sim/diagnose/check/report.h"
#include "sim/transport/link.h"

/* Both fill an all-zero report, and are false if they could not finish; what they find is no
 * failure. `core_key` is the home network's private key, or NULL. */

/* Every card of the stream. Shows progress. */
bool check_cards(struct card_stream *stream, const struct home_key *core_key, struct report *report,
                 struct vusim_error *err);

/* Changes nothing on the card. It presents `pin`, which may be NULL, only if the card asks for PIN1
 * and has more than one try left. */
bool check_link(struct link *link, const char *pin, const struct home_key *core_key,
                struct report *report, struct vusim_error *err);

#endif
