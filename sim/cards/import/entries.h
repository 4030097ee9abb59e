/* The cards of a core's or a simulator's file, whose reader gives one entry after another. */
#ifndef SIM_CARDS_IMPORT_ENTRIES_H
#define SIM_CARDS_IMPORT_ENTRIES_H

#include "sim/cards/import/formats.h"
#include "sim/cards/import/subscriber.h"

enum {
    RANGE_MAX = 10000000 /* subscribers in one entry */
};

/* One subscriber, or a range with IMSIs that count up. Such a file always holds the keys, so an
 * entry without them is refused. A value that is absent still has its label. */
struct entry {
    struct subscriber subscriber;
    const char *tool;
    size_t line;
    struct value last_imsi; /* of a range */
    uint64_t count;         /* or its length; 0 for 1 */
    bool k_counts_up;
};

struct entry_reader {
    /* Fills an entry that is all zero but for its file. Its texts last until the next call. */
    enum next (*next)(struct entry_reader *reader, struct entry *entry, struct vusim_error *err);
    void (*close)(struct entry_reader *reader);
    bool has_schemes;
};

/* Takes over the reader, even on failure. NULL counts as memory run out. */
bool stream_of_entries(struct entry_reader *reader, const struct import *import,
                       struct card_stream **stream, struct vusim_error *err);

#endif
