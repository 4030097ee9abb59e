/* Changes a card store in place. Each edit is one transaction, and leaves the other cards to run.
 */
#ifndef SIM_CARDS_STORE_EDIT_H
#define SIM_CARDS_STORE_EDIT_H

#include "sim/cards/stream.h"

struct edit_counts {
    uint64_t edited; /* cards that were changed, added or removed */
    uint64_t held;   /* by the store afterwards */
};

/* Changes a card's files and commits them, or gives the cause of its refusal. */
struct card_change {
    bool (*apply)(struct card_change *change, struct fs *fs, struct vusim_error *err);
};

/* Changes the card with the request's IMSI; without one, every card if `all`, else the only one.
 * The request's settings are not applied. A card that is in use is refused. */
bool store_change(const struct card_request *store, bool all, struct card_change *change,
                  struct edit_counts *counts, struct vusim_error *err);

/* Appends the cards of `from`. They may come from the store
 * itself. An IMSI that the store has is refused. */
bool store_add(const char *path, const struct card_request *from, card_opener *open_cards,
               struct edit_counts *counts, struct vusim_error *err);

/* A card that is in use is refused. */
bool store_remove(const char *path, const char *imsi, struct edit_counts *counts,
                  struct vusim_error *err);

#endif
