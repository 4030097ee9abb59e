#include "sim/cards/store/edit.h"

#include <errno.h>
#include <inttypes.h>

#include "sim/cards/store/builder.h"
#include "sim/cards/store/tables.h"
#include "sim/support/console.h"

static bool blame_store(const struct tables *tables, struct vusim_error *err)
{
    error_prefix(err, "%s: cannot change the card store: ", tables->db.name);
    return false;
}

static bool sql_failed(struct tables *tables, struct vusim_error *err)
{
    if (sqlite3_errcode(tables->db.sql) == SQLITE_CORRUPT)
        return database_failed(&tables->db, err);
    database_cause(tables->db.sql, err);
    return blame_store(tables, err);
}

static bool lock_failed(const struct tables *tables, struct vusim_error *err)
{
    return environment_failed(err, "%s: cannot lock it: %s", tables->db.name, strerror(errno));
}

static bool run(struct tables *tables, const char *script, struct vusim_error *err)
{
    return sqlite3_exec(tables->db.sql, script, NULL, NULL, NULL) == SQLITE_OK ||
           sql_failed(tables, err);
}

static bool prepare(struct tables *tables, const char *text, sqlite3_stmt **statement,
                    struct vusim_error *err)
{
    return sqlite3_prepare_v2(tables->db.sql, text, -1, statement, NULL) == SQLITE_OK ||
           sql_failed(tables, err);
}

static bool check_writable(const struct tables *tables, struct vusim_error *err)
{
    return database_is_writable(&tables->db, err) || blame_store(tables, err);
}

/* Edits take turns, however long one lasts. */
static bool begin(struct tables *tables, struct vusim_error *err)
{
    return check_writable(tables, err) &&
           (lock_edit(&tables->db.lock) == LOCK_TAKEN || lock_failed(tables, err)) &&
           run(tables, "BEGIN IMMEDIATE", err) && tables_count_rows(tables, err);
}

static bool count_cards(struct tables *tables, uint64_t *count, struct vusim_error *err)
{
    int64_t removed = 0;
    const bool ok = database_number(&tables->db, "SELECT count(*) FROM cards WHERE imsi = ?1",
                                    IMSI_REMOVED, &removed, err);
    *count = (uint64_t)(tables->rows - removed);
    return ok;
}

static bool commit(struct tables *tables, struct edit_counts *counts, struct vusim_error *err)
{
    if (!count_cards(tables, &counts->held, err) || !check_writable(tables, err) ||
        !run(tables, "COMMIT", err))
        return false;
    /* The log may be huge, and it and the file still hold the old keys. Emptying it keeps other
     * cards from committing, so it waits for nobody: the last user to leave will do it anyway. */
    sqlite3_busy_handler(tables->db.sql, NULL, NULL);
    sqlite3_wal_checkpoint_v2(tables->db.sql, "main", SQLITE_CHECKPOINT_TRUNCATE, NULL, NULL);
    return true;
}

/* Locks the cards from `first` to `last`, until the tables are closed. */
static bool hold_cards(struct tables *tables, int64_t first, int64_t last, struct vusim_error *err)
{
    struct card_row busy = {first};
    pid_t holder = 0;
    const enum lock_result result =
        first == last ? lock_card(&tables->db.lock, first, &holder)
                      : lock_cards(&tables->db.lock, first, last, &busy.id, &holder);
    if (result != LOCK_BUSY)
        return result == LOCK_TAKEN || lock_failed(tables, err);
    struct fs fs = {0};
    if (tables_load(tables, &busy, &fs, err))
        refuse_held(tables, &fs, holder, err);
    fs_free(&fs);
    return false;
}

/* The first card with `imsi`, which the card's own row has to confirm. A terminal can write a
 * card's IMSI, so there may be a second. */
static bool find_card(struct tables *tables, const char *imsi, struct card_row *card,
                      bool *has_second, struct vusim_error *err)
{
    *card = (struct card_row){0};
    if (!check_imsi_option(imsi, err))
        return false;
    enum next next = tables_find(tables, imsi, &card->id, err);
    if (next == NEXT_END)
        return tables_confirm_absence(tables, imsi, err) &&
               bad_input(err, "%s: no card has the IMSI %s", tables->db.name, imsi);
    struct fs fs = {0};
    const bool loaded = next == NEXT_ITEM && tables_load(tables, card, &fs, err);
    fs_free(&fs);
    if (!loaded)
        return false;
    if (strcmp(card->imsi, imsi) != 0)
        return database_damaged(&tables->db, err, "its index is wrong about card %" PRId64,
                                card->id);
    next = tables_find(tables, imsi, &(int64_t){card->id}, err);
    *has_second = next == NEXT_ITEM;
    return next != NEXT_ERROR;
}

static bool check_imsi_is_free(struct tables *tables, const char *imsi, struct vusim_error *err)
{
    const enum next next = imsi[0] ? tables_find(tables, imsi, &(int64_t){0}, err) : NEXT_END;
    if (next == NEXT_ITEM)
        return bad_input(err, "%s: two cards would have the IMSI %s; nothing has been changed",
                         tables->db.name, imsi);
    return next == NEXT_END;
}

static bool write_changed(struct tables *tables, struct card_row *card, const struct fs *fs,
                          struct edit_counts *counts, struct vusim_error *err)
{
    struct packed_card packed;
    bool ok = pack_card(card, fs, &packed, err) || blame_store(tables, err);
    if (ok && memcmp(packed.checksum, card->checksum, sizeof card->checksum) != 0) {
        counts->edited++;
        ok = (!fs || strcmp(packed.imsi, card->imsi) == 0 ||
              check_imsi_is_free(tables, packed.imsi, err)) &&
             (tables_write(tables, card, &packed, err) || blame_store(tables, err));
    }
    packed_card_free(&packed);
    return ok;
}

static bool change_card(struct tables *tables, int64_t id, struct card_change *change,
                        struct edit_counts *counts, struct vusim_error *err)
{
    struct card_row card = {id};
    struct fs fs = {0};
    if (!tables_load(tables, &card, &fs, err))
        return false;
    if (card.image_id == IMAGE_NONE)
        return true;
    char label[CARD_LABEL_MAX];
    bool ok = change->apply(change, &fs, err);
    if (!ok)
        error_prefix(err, "%s: %s: ", tables->db.name, card_label(&fs, label));
    ok = ok && write_changed(tables, &card, &fs, counts, err);
    fs_free(&fs);
    return ok;
}

static bool change_cards(struct tables *tables, int64_t first, int64_t last,
                         struct card_change *change, struct edit_counts *counts,
                         struct vusim_error *err)
{
    bool ok = hold_cards(tables, first, last, err);
    struct progress progress = progress_start("cards", (uint64_t)(last - first + 1));
    for (int64_t id = first; ok && id <= last; id++) {
        ok = change_card(tables, id, change, counts, err);
        progress_update(&progress, (uint64_t)(id - first + 1));
    }
    progress_end(&progress);
    return ok;
}

static bool check_single(struct tables *tables, struct vusim_error *err)
{
    uint64_t count = 0;
    if (!count_cards(tables, &count, err))
        return false;
    if (count == 0)
        return bad_input(err, "%s: it holds no card", tables->db.name);
    return count == 1 ||
           bad_input(err, "%s holds %" PRIu64 " cards; pick one with --imsi IMSI, or give --all",
                     tables->db.name, count);
}

bool store_change(const struct card_request *store, bool all, struct card_change *change,
                  struct edit_counts *counts, struct vusim_error *err)
{
    struct tables tables;
    struct card_row card = {0};
    bool has_second = false;
    *counts = (struct edit_counts){0};
    bool ok = tables_open(&tables, store->name, err) && begin(&tables, err);
    if (store->imsi)
        ok = ok && find_card(&tables, store->imsi, &card, &has_second, err) &&
             change_cards(&tables, card.id, card.id, change, counts, err);
    else
        ok = ok && (all || check_single(&tables, err)) &&
             change_cards(&tables, 1, tables.rows, change, counts, err);
    ok = ok && commit(&tables, counts, err);
    tables_close(&tables);
    if (ok && has_second)
        note(store->notes, "%s: several cards had the IMSI %s; only the first was changed",
             store->name, store->imsi);
    return ok;
}

/* The cards of an image follow one another, so only a card's two neighbours can share its own. */
static bool drop_unused_image(struct tables *tables, const struct card_row *card,
                              struct vusim_error *err)
{
    sqlite3_stmt *statement = NULL;
    if (!prepare(tables,
                 "DELETE FROM images WHERE id = ?2 "
                 "AND id IS NOT (SELECT image FROM cards WHERE id < ?1 AND image <> 0 "
                 "ORDER BY id DESC LIMIT 1) "
                 "AND id IS NOT (SELECT image FROM cards WHERE id > ?1 AND image <> 0 "
                 "ORDER BY id LIMIT 1)",
                 &statement, err))
        return false;
    sqlite3_bind_int64(statement, 1, card->id);
    sqlite3_bind_int64(statement, 2, card->image_id);
    const bool ok = sqlite3_step(statement) == SQLITE_DONE || sql_failed(tables, err);
    sqlite3_finalize(statement);
    return ok;
}

/* The row stays, empty: cards keep their numbers, by which running ones are locked and stored, and
 * a row that is missing is still damage. This is the whole migration from format 1. */
static bool remove_card(struct tables *tables, struct card_row *card, struct edit_counts *counts,
                        struct vusim_error *err)
{
    char migration[64];
    snprintf(migration, sizeof migration, "PRAGMA user_version = %d", FORMAT_WITH_REMOVED);
    return hold_cards(tables, card->id, card->id, err) && run(tables, migration, err) &&
           write_changed(tables, card, NULL, counts, err) && drop_unused_image(tables, card, err);
}

bool store_remove(const char *path, const char *imsi, struct edit_counts *counts,
                  struct vusim_error *err)
{
    struct tables tables;
    struct card_row card = {0};
    bool has_second = false;
    *counts = (struct edit_counts){0};
    const bool ok =
        tables_open(&tables, path, err) && begin(&tables, err) &&
        find_card(&tables, imsi, &card, &has_second, err) &&
        (!has_second || bad_input(err,
                                  "%s: several cards have the IMSI %s; give the first another "
                                  "with 'vusim set %s --imsi %s imsi=...'",
                                  path, imsi, path, imsi)) &&
        remove_card(&tables, &card, counts, err) && commit(&tables, counts, err);
    tables_close(&tables);
    return ok;
}

static bool check_is_new(struct tables *tables, bytes_t digits, struct vusim_error *err)
{
    char imsi[IMSI_DIGITS_MAX + 1] = "";
    bytes_copy(imsi, bytes_slice(digits, 0, IMSI_DIGITS_MAX));
    const enum next next = imsi[0] ? tables_find(tables, imsi, &(int64_t){0}, err) : NEXT_END;
    if (next == NEXT_ITEM)
        return bad_input(err,
                         "%s already has a card with the IMSI %s, so no card has been added; "
                         "'vusim set' changes a card, and --set imsi=... adds it under another",
                         tables->db.name, imsi);
    return next == NEXT_END;
}

static bool put(struct tables *tables, sqlite3_stmt *statement, const struct row *row,
                struct vusim_error *err)
{
    const int code = put_row(statement, row);
    return code == SQLITE_DONE ||
           (code == SQLITE_NOMEM ? out_of_memory(err) : sql_failed(tables, err));
}

/* Copies the rows that `query` gives, numbered on from `offset`. */
static bool copy_rows(struct tables *tables, struct builder *from, const char *query,
                      const char *insert, int64_t offset, struct vusim_error *err)
{
    sqlite3_stmt *reading = NULL;
    sqlite3_stmt *writing = NULL;
    int code = sqlite3_prepare_v2(from->sql, query, -1, &reading, NULL);
    bool ok = prepare(tables, insert, &writing, err);
    while (ok && reading && (code = sqlite3_step(reading)) == SQLITE_ROW) {
        struct row row = column_row(reading);
        row.id += offset;
        row.image += row.image == IMAGE_NONE ? 0 : offset;
        ok = (sqlite3_errcode(from->sql) != SQLITE_NOMEM || out_of_memory(err)) &&
             check_is_new(tables, row.imsi, err) && put(tables, writing, &row, err);
    }
    ok = ok && (code == SQLITE_DONE || builder_failed(from, err));
    sqlite3_finalize(reading);
    sqlite3_finalize(writing);
    return ok;
}

static bool append(struct tables *tables, struct builder *from, struct vusim_error *err)
{
    const int64_t offset = tables->rows;
    if (from->cards > STORE_CARDS_MAX - offset)
        return bad_input(err, "%s: a store holds %d cards at most", tables->db.name,
                         STORE_CARDS_MAX);
    tables->rows += from->cards;
    sqlite3_stmt *count = NULL;
    const bool ok =
        copy_rows(tables, from, "SELECT * FROM cards ORDER BY id", SQL_ADD_CARD, offset, err) &&
        copy_rows(tables, from, "SELECT *, 0, NULL FROM images ORDER BY id", SQL_ADD_IMAGE, offset,
                  err) &&
        prepare(tables, "UPDATE store SET cards = ?1, checksum = ?2", &count, err) &&
        put(tables, count, &(struct row){tables->rows}, err);
    sqlite3_finalize(count);
    return ok;
}

/* The cards go to a scratch store first. Making them is the slow part, and may wait on a pipe,
 * while running cards cannot commit for as long as our transaction lasts. */
bool store_add(const char *path, const struct card_request *from, card_opener *open_cards,
               struct edit_counts *counts, struct vusim_error *err)
{
    struct tables tables;
    struct pending_file scratch = {.fd = -1, .lock.fd = -1};
    struct builder builder = {0};
    bool ok = tables_open(&tables, path, err) && check_writable(&tables, err) &&
              pending_file_open_scratch(&scratch, path, err) &&
              builder_fill(&builder, &scratch, from, open_cards, err);
    *counts = (struct edit_counts){.edited = (uint64_t)builder.cards};
    ok =
        ok && begin(&tables, err) && append(&tables, &builder, err) && commit(&tables, counts, err);
    builder_close(&builder);
    pending_file_close(&scratch);
    tables_close(&tables);
    return ok;
}
