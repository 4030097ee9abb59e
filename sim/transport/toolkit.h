/* The terminal's side of the toolkit (TS 102 221 7.4.2). `cla` is CLA_UICC or CLA_GSM. Each is
 * false only if the card cannot be reached; its answer is in `sw`, with 9000 for 91xx, and
 * `link->proactive_len` says whether a command waits. */
#ifndef SIM_TRANSPORT_TOOLKIT_H
#define SIM_TRANSPORT_TOOLKIT_H

#include "sim/codec/toolkit/proactive.h"
#include "sim/transport/link.h"

bool toolkit_send_profile(struct link *link, uint8_t cla, bytes_t profile, sw_t *sw,
                          struct vusim_error *err);
/* `envelope` is the whole template, of up to 255 bytes. Appends the response data, also what comes
 * after a warning. */
bool toolkit_send_envelope(struct link *link, uint8_t cla, bytes_t envelope,
                           struct writer *response, sw_t *sw, struct vusim_error *err);

/* Does what a command asks, and sets `result`, which starts as CAT_BEYOND_TERMINAL. It may use the
 * link, and append objects for the response to `more`. */
typedef bool toolkit_performer(void *context, const struct proactive *command, uint8_t *result,
                               struct writer *more, struct vusim_error *err);

/* Fetches, performs and answers commands for as long as the card has any. `perform` may be NULL.
 * After a REFRESH that resets the UICC and is performed, there is no response to send, and
 * `perform` is to have reset the card. False also if the card refuses a step or never ends. */
bool toolkit_serve(struct link *link, uint8_t cla, toolkit_performer *perform, void *context,
                   struct vusim_error *err);

#endif
