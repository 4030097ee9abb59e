/* Writes cards into the tables of a new store, in a file that has no name yet. */
#ifndef SIM_CARDS_STORE_BUILDER_H
#define SIM_CARDS_STORE_BUILDER_H

#include <sqlite3.h>

#include "sim/cards/store/pending_file.h"
#include "sim/cards/stream.h"

enum builder_statement {
    BUILD_COUNT,
    BUILD_IMAGE,
    BUILD_CARD,
    BUILD_FIND_IMSI,
    BUILDER_STATEMENT_COUNT,
};

struct builder {
    const struct pending_file *file;
    sqlite3 *sql;
    sqlite3_stmt *statements[BUILDER_STATEMENT_COUNT];
    int64_t cards, image_id;
    struct fs image; /* the last one added, if cards share it */
};

/* Stores every card of `from`, no two with one IMSI, and shows progress.
 * The builder is all zero at first, and is to be closed even on failure. */
bool builder_fill(struct builder *builder, const struct pending_file *file,
                  const struct card_request *from, card_opener *open_cards,
                  struct vusim_error *err);
/* The number of the card with `imsi`, or 0. */
bool builder_find(struct builder *builder, bytes_t imsi, int64_t *id, struct vusim_error *err);
/* Sets the error from the last statement that failed, and is false. */
bool builder_failed(const struct builder *builder, struct vusim_error *err);
void builder_close(struct builder *builder);

#endif
