/* How a response travels under T=0: 61xx, 6Cxx and GET RESPONSE (TS 102 221 7.3.1.1). */
#ifndef APDU_T0_H
#define APDU_T0_H

#include "apdu/apdu.h"
#include "base/writer.h"

/* A response that has not left yet. All zero is none. */
struct t0 {
    uint8_t *data; /* `small`, or allocated */
    uint16_t len, taken;
    sw_t sw;
    bool for_repeat; /* it waits for its command with the right Le, not for GET RESPONSE */
    apdu_t command;  /* without data */
    uint8_t small[64];
};

/* Wipes what waits. */
void t0_drop(struct t0 *t0);

/* Answers GET RESPONSE, or the repeat of a command whose response was kept. Otherwise it drops
 * what waits and returns false. `extended` says that the command has an extended Le. */
bool t0_answer(struct t0 *t0, const apdu_t *apdu, bool extended, struct writer *out, sw_t *sw);

/* 6Cxx if the command's Le does not suit a response of `len` bytes, else SW_OK. */
sw_t t0_check_le(const apdu_t *apdu, size_t len);

/* Keeps the response to a command answered 6Cxx, so that its repeat need not compute it again.
 * Only for a command that would have changed nothing. */
void t0_keep_for_repeat(struct t0 *t0, const apdu_t *apdu, bytes_t response, sw_t sw);

/* Writes up to `now` bytes of a response, keeps the rest for GET RESPONSE, and returns the status
 * word for the wire. */
sw_t t0_deliver(struct t0 *t0, const apdu_t *apdu, bytes_t response, sw_t sw, size_t now,
                struct writer *out);

/* An extended Le is a maximum, and so is the room that the way back to the terminal has. */
static inline size_t t0_extended_room(const apdu_t *apdu, const struct writer *out)
{
    return min_size(apdu->le, out->capacity - out->len);
}

#endif
