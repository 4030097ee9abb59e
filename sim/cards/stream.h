/* Cards, one after another, from whatever holds them. */
#ifndef SIM_CARDS_STREAM_H
#define SIM_CARDS_STREAM_H

#include "fs/fs.h"
#include "sim/cards/gaps.h"
#include "sim/support/error.h"
#include "sim/support/yaml/node.h"

/* Which cards are wanted. What it points to must outlive the stream. */
struct card_request {
    const char *name;            /* NULL for the preset "default" */
    const struct node *settings; /* from --set, applied to each card; may be NULL */
    const char *imsi;            /* picks from a list; may be NULL */
    bool writable;               /* a store's cards are to keep their changes */
    note_sink *notes;
    const char *transport_key; /* as --transport-key takes it; may be NULL */
    bool at_one_moment; /* a store is read as one snapshot, which makes its log grow meanwhile */
    bool may_be_empty;  /* a store whose cards have all been removed is no error */
    bool heeds_gaps;    /* the caller uses no stand-in, so none is remarked on */
    uint64_t count;     /* for card_batch_open() */
};

/* Where one card's changes go. It may outlive its stream, and move to another thread. */
struct card_storage {
    /* Makes fs_next_change()'s files durable, all or none. */
    bool (*commit)(struct card_storage *storage, const struct fs *fs, struct vusim_error *err);
    void (*close)(struct card_storage *storage);
};

/* A card at rest. */
struct card_data {
    struct fs fs;
    struct card_storage *storage; /* NULL for a card that lives in memory alone */
    struct card_gaps gaps;
};

void card_data_free(struct card_data *data);

struct card_stream {
    /* Fills an all-zero `data`, which the caller frees; leaves it so unless NEXT_ITEM. */
    enum next (*next)(struct card_stream *stream, struct card_data *data, struct vusim_error *err);
    /* Passes over a card without making it. May be NULL. */
    enum next (*skip)(struct card_stream *stream, struct vusim_error *err);
    void (*close)(struct card_stream *stream);
};

/* Opens the cards of a request, as card_source_open() does. */
typedef struct card_stream *card_opener(const struct card_request *request,
                                        struct vusim_error *err);

#endif
