/* Card stores: one or many cards in an SQLite file. docs/stores.md has the format. */
#ifndef SIM_CARDS_STORE_STORE_H
#define SIM_CARDS_STORE_STORE_H

#include "sim/cards/stream.h"

/* Whether `path` is a regular file that starts as an SQLite database does. */
bool store_recognise(const char *path);

/* The store's cards in order, or just those with `imsi` if that is not NULL. With `writable`, each
 * comes with its storage, and a card that is held elsewhere is an error that names it. Without,
 * no card is locked or changed. A store that cannot be written opens all the same, and then its
 * cards' commits fail. */
struct card_stream *store_open(const char *path, const char *imsi, bool writable,
                               struct vusim_error *err);

#endif
