/* Compares two sources of cards, subscriber by subscriber. */
#ifndef SIM_DIAGNOSE_DIFF_DIFF_H
#define SIM_DIAGNOSE_DIFF_DIFF_H

#include "sim/diagnose/diff/comparison.h"

/* Cards are paired by their SUPI, in any order; one card is compared with one whatever their
 * SUPIs. While the orders agree it takes no memory, and after that 16 bytes for each card of B.
 * The caller has set `report`, `context` and `is_store`. */
bool diff_streams(struct card_stream *const streams[SIDE_COUNT], struct comparison *c,
                  struct vusim_error *err);

#endif
