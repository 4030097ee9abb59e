#include "sim/cards/store/tables.h"

#include <inttypes.h>
#include <stdio.h>

/* A write leaves the IMSI out where it can: to name it is to write a page of the index too. */
static const char *const statement_texts[TABLE_STATEMENT_COUNT] = {
    [READ_COUNT] = "SELECT cards, checksum, NULL, 0, NULL FROM store",
    [READ_IMAGE] = "SELECT id, checksum, files, 0, NULL FROM images WHERE id = ?1",
    [READ_CARD] = "SELECT id, checksum, files, image, imsi FROM cards WHERE id = ?1",
    [READ_IS_REMOVED] = ("SELECT 1 FROM cards WHERE id = ?1 AND imsi = '" IMSI_REMOVED "'"),
    [FIND_IMSI] = "SELECT id FROM cards WHERE id > ?1 AND imsi = ?2 ORDER BY id LIMIT 1",
    [WRITE_CARD] = "UPDATE cards SET checksum = ?2, files = ?3 WHERE id = ?1 AND checksum = ?6",
    [WRITE_CARD_AND_IMSI] = ("UPDATE cards SET checksum = ?2, files = ?3, image = ?4, imsi = ?5 "
                             "WHERE id = ?1 AND checksum = ?6"),
};

enum {
    PARAMETER_OLD_CHECKSUM = 6,
    OPEN_TRIES = 10,
};

/* Fetches a row and verifies it. The caller ends the statement, and with it the row. */
static bool read_row(struct tables *tables, enum table_statement which, int64_t id, struct row *row,
                     uint8_t checksum[ROW_CHECKSUM_LEN], struct vusim_error *err)
{
    sqlite3_stmt *statement = tables->statements[which];
    if (which != READ_COUNT)
        sqlite3_bind_int64(statement, 1, id);
    const int code = sqlite3_step(statement);
    if (code != SQLITE_ROW && code != SQLITE_DONE)
        return database_failed(&tables->db, err);
    const char *problem = "is missing";
    if (code == SQLITE_ROW) {
        *row = column_row(statement);
        const bytes_t stored = column_bytes(statement, 1);
        /* A value that SQLite has no memory for reads as NULL, which is not damage. */
        if (sqlite3_errcode(tables->db.sql) == SQLITE_NOMEM || !row_checksum(row, checksum))
            return out_of_memory(err);
        if (bytes_equal(stored, bytes_at(checksum, ROW_CHECKSUM_LEN)))
            return true;
        problem = "fails its checksum";
    }
    if (which == READ_COUNT)
        return database_damaged(&tables->db, err, "its count of cards %s", problem);
    return database_damaged(&tables->db, err, "%s %" PRId64 " %s",
                            which == READ_CARD ? "card" : "image", id, problem);
}

bool tables_count_rows(struct tables *tables, struct vusim_error *err)
{
    struct row row = {0};
    uint8_t checksum[ROW_CHECKSUM_LEN];
    const bool ok = read_row(tables, READ_COUNT, 0, &row, checksum, err);
    statement_end(tables->statements[READ_COUNT]);
    if (!ok)
        return false;
    tables->rows = row.id;
    return (row.id > 0 && row.id <= STORE_CARDS_MAX) ||
           database_damaged(&tables->db, err, "its count of cards is out of range");
}

static bool prepare(struct tables *tables, struct vusim_error *err)
{
    for (size_t i = 0; i < TABLE_STATEMENT_COUNT; i++)
        if (sqlite3_prepare_v3(tables->db.sql, statement_texts[i], -1, SQLITE_PREPARE_PERSISTENT,
                               &tables->statements[i], NULL) != SQLITE_OK)
            return database_failed(&tables->db, err);
    return tables_count_rows(tables, err);
}

static void forget(struct tables *tables)
{
    for (size_t i = 0; i < TABLE_STATEMENT_COUNT; i++) {
        sqlite3_finalize(tables->statements[i]);
        tables->statements[i] = NULL;
    }
    fs_free(&tables->image);
}

bool tables_reopen(struct tables *tables, struct vusim_error *err)
{
    for (int tries = 0; tries < OPEN_TRIES; tries++) {
        forget(tables);
        const bool ok = database_reconnect(&tables->db, err) && prepare(tables, err);
        if (!database_is_stale(&tables->db))
            return ok;
    }
    return environment_failed(err, "%s: cannot read the card store: it keeps changing",
                              tables->db.name);
}

bool tables_open(struct tables *tables, const char *name, struct vusim_error *err)
{
    *tables = (struct tables){0};
    const bool ok = database_open(&tables->db, name, LOCK_TO_USE, err) && prepare(tables, err);
    return database_is_stale(&tables->db) ? tables_reopen(tables, err) : ok;
}

void tables_close(struct tables *tables)
{
    forget(tables);
    database_close(&tables->db);
}

enum next tables_find(struct tables *tables, const char *imsi, int64_t *id, struct vusim_error *err)
{
    sqlite3_stmt *statement = tables->statements[FIND_IMSI];
    sqlite3_bind_int64(statement, 1, *id);
    bind_text(statement, 2, bytes_of_text(imsi));
    const int code = sqlite3_step(statement);
    const int64_t found = code == SQLITE_ROW ? sqlite3_column_int64(statement, 0) : 0;
    const bool ok = code == SQLITE_ROW || code == SQLITE_DONE || database_failed(&tables->db, err);
    statement_end(statement);
    if (code != SQLITE_ROW)
        return ok ? NEXT_END : NEXT_ERROR;
    /* The card may have been added since the rows were counted. */
    if (found > tables->rows && !tables_count_rows(tables, err))
        return NEXT_ERROR;
    if (found <= *id || found > tables->rows) {
        database_damaged(&tables->db, err, "its index names a card that it does not have");
        return NEXT_ERROR;
    }
    *id = found;
    return NEXT_ITEM;
}

bool tables_confirm_absence(struct tables *tables, const char *imsi, struct vusim_error *err)
{
    int64_t id = 0;
    return database_number(&tables->db,
                           "SELECT id FROM cards NOT INDEXED WHERE imsi = ?1 AND NOT EXISTS "
                           "(SELECT 1 FROM cards INDEXED BY cards_by_imsi WHERE imsi = ?1)",
                           imsi, &id, err) &&
           (id == 0 || database_damaged(&tables->db, err, "its index lacks card %" PRId64, id));
}

bool tables_is_removed(struct tables *tables, int64_t id, bool *removed, struct vusim_error *err)
{
    sqlite3_stmt *statement = tables->statements[READ_IS_REMOVED];
    sqlite3_bind_int64(statement, 1, id);
    const int code = sqlite3_step(statement);
    *removed = code == SQLITE_ROW;
    const bool ok = *removed || code == SQLITE_DONE || database_failed(&tables->db, err);
    statement_end(statement);
    return ok;
}

static bool unpack(struct tables *tables, const char *kind, const struct row *row, struct fs *fs,
                   struct vusim_error *err)
{
    const char *problem = row_unpack_files(row->files, fs);
    return !problem ||
           database_damaged(&tables->db, err, "%s %" PRId64 ": %s", kind, row->id, problem);
}

/* No image's id is ever used again, so the one that is kept cannot be out of date. */
static bool load_image(struct tables *tables, int64_t id, struct vusim_error *err)
{
    if (tables->image.image && tables->image_id == id)
        return true;
    fs_free(&tables->image);
    tables->image_id = id;
    struct row row = {0};
    uint8_t checksum[ROW_CHECKSUM_LEN];
    const bool ok = read_row(tables, READ_IMAGE, id, &row, checksum, err) &&
                    unpack(tables, "image", &row, &tables->image, err) &&
                    (fs_share(&tables->image) || out_of_memory(err));
    statement_end(tables->statements[READ_IMAGE]);
    return ok;
}

bool tables_load(struct tables *tables, struct card_row *card, struct fs *fs,
                 struct vusim_error *err)
{
    struct row row = {0};
    bool ok = read_row(tables, READ_CARD, card->id, &row, card->checksum, err);
    memset(card->imsi, 0, sizeof card->imsi);
    card->image_id = row.image;
    if (ok && row.image != IMAGE_NONE && (ok = load_image(tables, row.image, err))) {
        fs_clone_image(fs, &tables->image);
        card->image = fs->image;
        bytes_copy(card->imsi, bytes_slice(row.imsi, 0, IMSI_DIGITS_MAX));
        ok = unpack(tables, "card", &row, fs, err);
        fs_commit(fs); /* or the first rollback would leave the bare image */
    }
    statement_end(tables->statements[READ_CARD]);
    if (!ok)
        fs_free(fs);
    return ok;
}

bool pack_card(const struct card_row *card, const struct fs *fs, struct packed_card *packed,
               struct vusim_error *err)
{
    *packed = (struct packed_card){.row = {card->id, IMAGE_NONE}, .imsi = IMSI_REMOVED};
    if (fs) {
        if (fs->image != card->image)
            return environment_failed(err, "it has left its image");
        if (!row_pack_files(fs, PART_OWN, &packed->files))
            return out_of_memory(err);
        card_imsi(fs, packed->imsi);
        packed->row.image = card->image_id;
        packed->row.files = writer_bytes(&packed->files);
    }
    packed->row.imsi = bytes_of_text(packed->imsi);
    return row_checksum(&packed->row, packed->checksum) || out_of_memory(err);
}

bool tables_write(struct tables *tables, struct card_row *card, const struct packed_card *packed,
                  struct vusim_error *err)
{
    const bool same_imsi = strcmp(packed->imsi, card->imsi) == 0;
    sqlite3_stmt *statement = tables->statements[same_imsi ? WRITE_CARD : WRITE_CARD_AND_IMSI];
    bind_row(statement, &packed->row, packed->checksum);
    bind_blob(statement, PARAMETER_OLD_CHECKSUM, BYTES_OF(card->checksum));
    bool ok = sqlite3_step(statement) == SQLITE_DONE;
    if (!ok)
        database_cause(tables->db.sql, err);
    else if (sqlite3_changes(tables->db.sql) != 1)
        ok = environment_failed(err, "something else has changed the card there");
    statement_end(statement);
    if (ok) {
        memcpy(card->checksum, packed->checksum, sizeof card->checksum);
        memcpy(card->imsi, packed->imsi, sizeof card->imsi);
    }
    return ok;
}

void packed_card_free(struct packed_card *packed)
{
    row_free_files(&packed->files);
}

bool refuse_held(const struct tables *tables, const struct fs *fs, pid_t holder,
                 struct vusim_error *err)
{
    char label[CARD_LABEL_MAX];
    char who[32] = "another process";
    if (holder > 0)
        snprintf(who, sizeof who, "process %ld", (long)holder);
    return environment_failed(err, "%s: %s is in use by %s", tables->db.name, card_label(fs, label),
                              who);
}
