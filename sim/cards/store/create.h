/* Makes a card store: with all of its cards, or not at all. */
#ifndef SIM_CARDS_STORE_CREATE_H
#define SIM_CARDS_STORE_CREATE_H

#include "sim/cards/stream.h"

/* Stores the cards of `from`, and counts them. They may come from
 * the very store that is replaced. An existing file is replaced only with `replace`, and never
 * while it is in use. A store that would lose cards is kept as STORE.old, with a note. */
bool store_create(const char *path, const struct card_request *from, card_opener *open_cards,
                  bool replace, uint64_t *count, struct vusim_error *err);

#endif
