/* Turns a CARD (a preset, a profile, a store, an eSIM package or another tool's file) into cards.
 */
#ifndef SIM_CARDS_SOURCE_H
#define SIM_CARDS_SOURCE_H

#include "sim/cards/label.h"
#include "sim/cards/stream.h"

/* A stream of at least one card, unless it `may_be_empty`: no card, or none with the IMSI, is an
 * error from `next`. Its `skip` is never NULL. */
struct card_stream *card_source_open(const struct card_request *request, struct vusim_error *err);

/* One card. Of several, the first, with a note that says how to pick another. */
bool card_source_one(const struct card_request *request, struct card_data *data,
                     struct vusim_error *err);

#endif
