/* Keeps a command from spending the last try of a PIN, a PUK or an administrative key. */
#ifndef SIM_TRANSPORT_TRIES_H
#define SIM_TRANSPORT_TRIES_H

#include "base/writer.h"
#include "sim/support/error.h"
#include "sim/transport/command.h"

enum {
    TRIES_UNKNOWN = -1,
    GSM_COUNTERS = 18, /* in STATUS: CHV1, its PUK, CHV2, its PUK (TS 51.011 9.2.1) */
    GSM_STATUS_LEN = GSM_COUNTERS + 4,
};

/* Whether the command, in whatever class, carries a key that costs a try if it is wrong. */
bool tries_at_stake(bytes_t command);
/* The tries left that a status word tells of. */
int tries_in_status(sw_t sw);
/* From a DF's PIN status template (TS 102 221 9.5.2); false if it does not say. */
bool fcp_has_pin1_disabled(bytes_t fcp);

/* Sends the card a command that has no data. */
typedef bool tries_query(void *context, uint32_t header, size_t le, struct writer *data, sw_t *sw,
                         struct vusim_error *err);

/* Reads the counter that `command` puts at stake, if any. Bad input if one try is left, or if the
 * card does not say. */
bool tries_allow(bytes_t command, tries_query *query, void *context, struct vusim_error *err);

#endif
