/* A batch of new cards, each with the next IMSI and ICCID and with random secrets of its own. */
#ifndef SIM_CARDS_BATCH_H
#define SIM_CARDS_BATCH_H

#include "sim/cards/stream.h"

/* `request->count` cards like the request's first; without a count, the request's own cards. A
 * secret that the request's settings give is the same on all. A card_opener. */
struct card_stream *card_batch_open(const struct card_request *request, struct vusim_error *err);

#endif
