/* Makes a card store: with all of its cards, or not at all. */
#ifndef SIM_CARDS_STORE_CREATE_H
#define SIM_CARDS_STORE_CREATE_H

#include "sim/cards/source.h"

/* Stores the cards of `from`, which may be the very store that is replaced, and counts them. An
 * existing file is replaced only with `replace`, and never while it is in use. Shows progress. */
bool store_create(const char *path, const struct card_request *from, bool replace, uint64_t *count,
                  struct vusim_error *err);

#endif
