/* Card stores: one or many cards in an SQLite file. docs/stores.md has the format. */
#ifndef SIM_CARDS_STORE_STORE_H
#define SIM_CARDS_STORE_STORE_H

#include "sim/cards/store/header.h"
#include "sim/cards/stream.h"

/* The cards of the store that the request names, in order, or just those with its IMSI. Its
 * settings are not applied. If it is `writable`, each card comes with its storage, and one that is
 * held elsewhere is an error that names it. If not, no card is locked or changed. A store that
 * cannot be written opens all the same, and then its cards' commits fail. */
struct card_stream *store_open(const struct card_request *request, struct vusim_error *err);

#endif
