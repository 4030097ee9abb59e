/* The cards that are to fill a reader's slots. */
#ifndef SIM_TRANSPORT_READER_SLOT_CARDS_H
#define SIM_TRANSPORT_READER_SLOT_CARDS_H

#include "sim/cards/source.h"
#include "sim/transport/local.h"
#include "sim/transport/reader/wire.h"

struct slot_card {
    struct link *link;
    char label[CARD_LABEL_MAX];
    size_t slot;
    struct trace *trace;
};

/* Set `room`, and leave the rest zero. It stays where it is until it is closed. */
struct slot_cards {
    size_t room; /* up to READER_SLOTS_MAX */
    size_t count;
    struct slot_card cards[READER_SLOTS_MAX];
};

/* Starts the cards of a request until only `reserved` slots are free, for the requests to come. Any
 * that are left out get a note. */
bool slot_cards_add(struct slot_cards *slots, const struct card_request *request, size_t reserved,
                    const struct card_options *options, struct vusim_error *err);
/* Makes each card print its exchanges on stderr, decoded and headed by its `slot`. */
bool slot_cards_narrate(struct slot_cards *slots, struct vusim_error *err);
/* Stops the cards from `count` on. */
void slot_cards_cut(struct slot_cards *slots, size_t count);

#endif
