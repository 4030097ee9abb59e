/* Turns a CARD (a preset, a profile, a store, or another tool's file) into cards. */
#ifndef SIM_CARDS_SOURCE_H
#define SIM_CARDS_SOURCE_H

#include "fs/coding.h"
#include "sim/cards/stream.h"
#include "sim/support/yaml/node.h"

/* What it points to must outlive the stream. */
struct card_request {
    const char *name;            /* NULL for the preset "default" */
    const struct node *settings; /* from --set, applied to each card; may be NULL */
    const char *imsi;            /* picks from a list; may be NULL */
    bool writable;               /* a store's cards are to keep their changes */
    note_sink *notes;
};

/* A stream of at least one card: no card, or none with the IMSI, is an error from `next`. Its
 * `skip` is never NULL. */
struct card_stream *card_source_open(const struct card_request *request, struct vusim_error *err);

/* One card. Of several, the first, with a note that says how to pick another. */
bool card_source_one(const struct card_request *request, struct card_data *data,
                     struct vusim_error *err);

/* False, leaving "", if the card has none. */
bool card_imsi(const struct fs *fs, char imsi[IMSI_DIGITS_MAX + 1]);
bool card_iccid(const struct fs *fs, char iccid[ICCID_DIGITS_MAX + 1]);

enum {
    CARD_LABEL_MAX = 4 * NAI_MAX + 8
};

/* How messages name a card: "imsi-…", "nai-…", "iccid-…" or "a card". Printable. */
const char *card_label(const struct fs *fs, char label[CARD_LABEL_MAX]);

#endif
