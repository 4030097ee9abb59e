/* An open store's rows: each is verified as it is read, and given its checksum as it is written.
 * The caller sees to threads, locks and transactions. */
#ifndef SIM_CARDS_STORE_TABLES_H
#define SIM_CARDS_STORE_TABLES_H

#include "sim/cards/label.h"
#include "sim/cards/store/database.h"
#include "sim/cards/store/row.h"

enum table_statement {
    READ_COUNT,
    READ_IMAGE,
    READ_CARD,
    READ_IS_REMOVED,
    FIND_IMSI,
    WRITE_CARD,
    WRITE_CARD_AND_IMSI,
    TABLE_STATEMENT_COUNT,
};

struct tables {
    struct database db;
    sqlite3_stmt *statements[TABLE_STATEMENT_COUNT];
    int64_t rows;    /* of `cards`, removed ones too, as last read */
    struct fs image; /* the last one that a card needed */
    int64_t image_id;
};

/* A card's row, as it was last read or written. */
struct card_row {
    int64_t id;
    int64_t image_id; /* IMAGE_NONE if the card has been removed */
    const struct fs_image *image;
    uint8_t checksum[ROW_CHECKSUM_LEN];
    char imsi[IMSI_DIGITS_MAX + 1];
};

/* Close them even on failure. */
bool tables_open(struct tables *tables, const char *name, struct vusim_error *err);
void tables_close(struct tables *tables);
/* For when database_is_stale(). After a failure they can only be closed, or opened again. */
bool tables_reopen(struct tables *tables, struct vusim_error *err);

bool tables_count_rows(struct tables *tables, struct vusim_error *err);
/* The first card after `*id` that the index has under `imsi`. */
enum next tables_find(struct tables *tables, const char *imsi, int64_t *id,
                      struct vusim_error *err);
/* The index has no checksum, so before a user is told that no card has `imsi`, the whole table
 * has to confirm it. */
bool tables_confirm_absence(struct tables *tables, const char *imsi, struct vusim_error *err);
bool tables_is_removed(struct tables *tables, int64_t id, bool *removed, struct vusim_error *err);

/* Fills the row whose id is given, and the empty `fs` unless the card has been removed. */
bool tables_load(struct tables *tables, struct card_row *card, struct fs *fs,
                 struct vusim_error *err);
/* Writing a card takes two steps, and only the second uses the connection. `packed` points into
 * itself, and is to be given to packed_card_free() even on failure. Errors give the cause alone. */
struct packed_card {
    struct row row;
    struct writer files;
    uint8_t checksum[ROW_CHECKSUM_LEN];
    char imsi[IMSI_DIGITS_MAX + 1];
};

/* With no `fs`, packs the row of a removed card. */
bool pack_card(const struct card_row *card, const struct fs *fs, struct packed_card *packed,
               struct vusim_error *err);
bool tables_write(struct tables *tables, struct card_row *card, const struct packed_card *packed,
                  struct vusim_error *err);
void packed_card_free(struct packed_card *packed);

/* Sets the error for a card that `holder` has locked, and is false. */
bool refuse_held(const struct tables *tables, const struct fs *fs, pid_t holder,
                 struct vusim_error *err);

#endif
