#include "sim/cards/store/store.h"

#include <errno.h>
#include <inttypes.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

#include "sim/cards/label.h"
#include "sim/cards/store/database.h"
#include "sim/cards/store/row.h"
#include "sim/cards/stream.h"

enum statement {
    READ_COUNT,
    READ_IMAGE,
    READ_CARD,
    FIND_IMSI,
    WRITE_CARD,
    WRITE_CARD_AND_IMSI,
    STATEMENT_COUNT,
};

/* A write leaves the IMSI out where it can: to name it is to write a page of the index too. */
static const char *const statement_texts[STATEMENT_COUNT] = {
    [READ_COUNT] = "SELECT cards, checksum, NULL, 0, NULL FROM store",
    [READ_IMAGE] = "SELECT id, checksum, files, 0, NULL FROM images WHERE id = ?1",
    [READ_CARD] = "SELECT id, checksum, files, image, imsi FROM cards WHERE id = ?1",
    [FIND_IMSI] = "SELECT id FROM cards WHERE id > ?1 AND imsi = ?2 ORDER BY id LIMIT 1",
    [WRITE_CARD] = "UPDATE cards SET checksum = ?3, files = ?4 WHERE id = ?1 AND checksum = ?2",
    [WRITE_CARD_AND_IMSI] =
        "UPDATE cards SET checksum = ?3, files = ?4, imsi = ?5 WHERE id = ?1 AND checksum = ?2",
};

/* The stream and its cards share one connection, which lasts until the last of them is closed. */
struct store {
    struct card_stream stream;
    pthread_mutex_t mutex; /* guards all below */
    size_t users;
    struct database db;
    sqlite3_stmt *statements[STATEMENT_COUNT];
    bool writable;
    char *imsi; /* NULL for every card */
    int64_t count, last_id;
    struct fs image; /* the last one that a card needed */
    int64_t image_id;
};

struct stored_card {
    struct card_storage storage;
    struct store *store;
    int64_t id, image_id;
    const struct fs_image *image;
    bool locked;
    uint8_t checksum[ROW_CHECKSUM_LEN]; /* this and the IMSI are as last stored */
    char imsi[IMSI_DIGITS_MAX + 1];
};

static void release(struct store *store)
{
    pthread_mutex_lock(&store->mutex);
    const bool last = --store->users == 0;
    pthread_mutex_unlock(&store->mutex);
    if (!last)
        return;
    if (store->db.sql && !sqlite3_get_autocommit(store->db.sql))
        sqlite3_exec(store->db.sql, "ROLLBACK", NULL, NULL, NULL);
    for (size_t i = 0; i < STATEMENT_COUNT; i++)
        sqlite3_finalize(store->statements[i]);
    database_close(&store->db);
    pthread_mutex_destroy(&store->mutex);
    fs_free(&store->image);
    free(store->imsi);
    free(store);
}

/* Fetches a row and verifies it. The caller ends the statement, and with it the row. */
static bool read_row(struct store *store, enum statement which, int64_t id, struct row *row,
                     uint8_t checksum[ROW_CHECKSUM_LEN], struct vusim_error *err)
{
    sqlite3_stmt *statement = store->statements[which];
    if (which != READ_COUNT)
        sqlite3_bind_int64(statement, 1, id);
    const int code = sqlite3_step(statement);
    if (code != SQLITE_ROW && code != SQLITE_DONE)
        return database_failed(&store->db, err);
    const char *problem = "is missing";
    if (code == SQLITE_ROW) {
        *row = (struct row){.id = sqlite3_column_int64(statement, 0),
                            .files = column_bytes(statement, 2),
                            .image = sqlite3_column_int64(statement, 3),
                            .imsi = column_bytes(statement, 4)};
        if (!row_checksum(row, checksum))
            return out_of_memory(err);
        if (bytes_equal(column_bytes(statement, 1), bytes_at(checksum, ROW_CHECKSUM_LEN)))
            return true;
        problem = "fails its checksum";
    }
    if (which == READ_COUNT)
        return database_damaged(&store->db, err, "its count of cards %s", problem);
    return database_damaged(&store->db, err, "%s %" PRId64 " %s",
                            which == READ_CARD ? "card" : "image", id, problem);
}

static bool unpack(struct store *store, const char *kind, const struct row *row, struct fs *fs,
                   struct vusim_error *err)
{
    const char *problem = row_unpack_files(row->files, fs);
    return !problem ||
           database_damaged(&store->db, err, "%s %" PRId64 ": %s", kind, row->id, problem);
}

static bool load_image(struct store *store, int64_t id, struct vusim_error *err)
{
    if (store->image.image && store->image_id == id)
        return true;
    fs_free(&store->image);
    store->image_id = id;
    struct row row = {0};
    uint8_t checksum[ROW_CHECKSUM_LEN];
    const bool ok = read_row(store, READ_IMAGE, id, &row, checksum, err) &&
                    unpack(store, "image", &row, &store->image, err) &&
                    (fs_share(&store->image) || out_of_memory(err));
    statement_end(store->statements[READ_IMAGE]);
    return ok;
}

static bool load_card(struct stored_card *card, struct fs *fs, struct vusim_error *err)
{
    struct store *store = card->store;
    struct row row = {0};
    bool ok = read_row(store, READ_CARD, card->id, &row, card->checksum, err) &&
              load_image(store, row.image, err);
    if (ok) {
        fs_clone_image(fs, &store->image);
        card->image = fs->image;
        card->image_id = row.image;
        bytes_copy(card->imsi, bytes_slice(row.imsi, 0, IMSI_DIGITS_MAX));
        ok = unpack(store, "card", &row, fs, err);
    }
    statement_end(store->statements[READ_CARD]);
    return ok;
}

static bool write_row(struct stored_card *card, const struct row *row, struct vusim_error *err)
{
    struct store *store = card->store;
    uint8_t checksum[ROW_CHECKSUM_LEN];
    if (!row_checksum(row, checksum))
        return out_of_memory(err);
    const bool same_imsi = bytes_equal(row->imsi, bytes_of_text(card->imsi));
    sqlite3_stmt *statement = store->statements[same_imsi ? WRITE_CARD : WRITE_CARD_AND_IMSI];

    pthread_mutex_lock(&store->mutex);
    sqlite3_bind_int64(statement, 1, card->id);
    bind_blob(statement, 2, BYTES_OF(card->checksum));
    bind_blob(statement, 3, BYTES_OF(checksum));
    bind_blob(statement, 4, row->files);
    if (!same_imsi)
        bind_text(statement, 5, row->imsi);
    bool ok = database_is_writable(&store->db, err);
    if (ok && sqlite3_step(statement) != SQLITE_DONE) {
        database_cause(store->db.sql, err);
        ok = false;
    }
    if (ok && sqlite3_changes(store->db.sql) != 1)
        ok = environment_failed(err, "something else has changed the card there");
    statement_end(statement);
    pthread_mutex_unlock(&store->mutex);

    if (ok)
        memcpy(card->checksum, checksum, sizeof checksum);
    return ok;
}

static bool commit_card(struct card_storage *storage, const struct fs *fs, struct vusim_error *err)
{
    struct stored_card *card = (struct stored_card *)storage;
    char imsi[sizeof card->imsi] = "";
    card_imsi(fs, imsi);
    struct writer files = {0};
    bool ok = (fs->image == card->image || environment_failed(err, "it has left its image")) &&
              (row_pack_files(fs, PART_OWN, &files) || out_of_memory(err));
    const struct row row = {card->id, card->image_id, bytes_of_text(imsi), writer_bytes(&files)};
    ok = ok && write_row(card, &row, err);
    row_free_files(&files);
    if (ok)
        memcpy(card->imsi, imsi, sizeof imsi);
    else
        error_prefix(err, "%s: cannot store a change: ", card->store->db.name);
    return ok;
}

static void close_card(struct card_storage *storage)
{
    struct stored_card *card = (struct stored_card *)storage;
    struct store *store = card->store;
    pthread_mutex_lock(&store->mutex);
    if (card->locked)
        unlock_card(&store->db.lock, card->id);
    pthread_mutex_unlock(&store->mutex);
    free(card);
    release(store);
}

static bool refuse_held(const struct store *store, const struct fs *fs, pid_t holder,
                        struct vusim_error *err)
{
    char label[CARD_LABEL_MAX];
    char who[32] = "another process";
    if (holder > 0)
        snprintf(who, sizeof who, "process %ld", (long)holder);
    return environment_failed(err, "%s: %s is in use by %s", store->db.name, card_label(fs, label),
                              who);
}

static bool keep_storage(const struct stored_card *card, struct card_data *data,
                         struct vusim_error *err)
{
    struct stored_card *kept = malloc(sizeof *kept);
    if (!kept)
        return out_of_memory(err);
    *kept = *card;
    kept->store->users++;
    data->storage = &kept->storage;
    return true;
}

/* The lock comes before the read, so that what is read is the last holder's last word. */
static bool take_card(struct store *store, struct card_data *data, struct vusim_error *err)
{
    struct stored_card card = {{commit_card, close_card}, store, store->last_id};
    pid_t holder = 0;
    enum lock_result lock = LOCK_TAKEN;
    if (store->writable && store->db.lock.fd >= 0) {
        lock = lock_card(&store->db.lock, card.id, &holder);
        card.locked = lock == LOCK_TAKEN;
    }
    if (lock == LOCK_FAILED)
        return environment_failed(err, "%s: cannot lock a card: %s", store->db.name,
                                  strerror(errno));
    if (load_card(&card, &data->fs, err) &&
        (lock == LOCK_TAKEN || refuse_held(store, &data->fs, holder, err)) &&
        (!store->writable || keep_storage(&card, data, err)))
        return true;
    fs_free(&data->fs);
    if (card.locked)
        unlock_card(&store->db.lock, card.id);
    return false;
}

/* The index has no checksum, so the table has to confirm that there is no such card. */
static bool confirm_absence(struct store *store, struct vusim_error *err)
{
    int64_t id = 0;
    return database_number(&store->db,
                           "SELECT id FROM cards NOT INDEXED WHERE imsi = ?1 AND NOT EXISTS "
                           "(SELECT 1 FROM cards INDEXED BY cards_by_imsi WHERE imsi = ?1)",
                           store->imsi, &id, err) &&
           (id == 0 || database_damaged(&store->db, err, "its index lacks card %" PRId64, id));
}

static enum next find_imsi(struct store *store, struct vusim_error *err)
{
    sqlite3_stmt *statement = store->statements[FIND_IMSI];
    sqlite3_bind_int64(statement, 1, store->last_id);
    bind_text(statement, 2, bytes_of_text(store->imsi));
    const int code = sqlite3_step(statement);
    const int64_t id = code == SQLITE_ROW ? sqlite3_column_int64(statement, 0) : 0;
    bool ok = code == SQLITE_ROW || code == SQLITE_DONE || database_failed(&store->db, err);
    statement_end(statement);
    if (ok && code == SQLITE_DONE)
        return store->last_id > 0 || confirm_absence(store, err) ? NEXT_END : NEXT_ERROR;
    if (ok && (id <= store->last_id || id > store->count))
        ok = database_damaged(&store->db, err, "its index names a card that it does not have");
    if (ok)
        store->last_id = id;
    return ok ? NEXT_ITEM : NEXT_ERROR;
}

static enum next advance(struct store *store, struct vusim_error *err)
{
    if (store->imsi)
        return find_imsi(store, err);
    if (store->last_id == store->count)
        return NEXT_END;
    store->last_id++;
    return NEXT_ITEM;
}

/* A card that the index found may have been given another IMSI since, or the index may be wrong. */
static bool is_wanted(const struct store *store, const struct fs *fs)
{
    char imsi[IMSI_DIGITS_MAX + 1];
    return !store->imsi || (card_imsi(fs, imsi) && strcmp(imsi, store->imsi) == 0);
}

/* A stream that only reads takes its cards in runs, since SQLite's locks cost more than a card. The
 * runs are short, so that a long job does not keep the log from being emptied. If a run cannot
 * begin, each read is a transaction of its own. */
static void pace_reading(struct store *store, bool more)
{
    enum {
        CARDS_IN_A_RUN = 256
    };
    sqlite3 *sql = store->db.sql;
    if (store->writable || store->imsi)
        return;
    if (!sqlite3_get_autocommit(sql) && (!more || store->last_id % CARDS_IN_A_RUN == 0))
        sqlite3_exec(sql, "ROLLBACK", NULL, NULL, NULL);
    if (more && sqlite3_get_autocommit(sql))
        sqlite3_exec(sql, "BEGIN", NULL, NULL, NULL);
}

/* With no `data`, passes over the card. */
static enum next step(struct store *store, struct card_data *data, struct vusim_error *err)
{
    pthread_mutex_lock(&store->mutex);
    enum next result = advance(store, err);
    if (result == NEXT_ITEM && data && !take_card(store, data, err))
        result = NEXT_ERROR;
    pace_reading(store, result == NEXT_ITEM);
    pthread_mutex_unlock(&store->mutex);
    return result;
}

static enum next next_card(struct card_stream *stream, struct card_data *data,
                           struct vusim_error *err)
{
    struct store *store = (struct store *)stream;
    enum next result = NEXT_END;
    while ((result = step(store, data, err)) == NEXT_ITEM && !is_wanted(store, &data->fs))
        card_data_free(data);
    return result;
}

static enum next skip_card(struct card_stream *stream, struct vusim_error *err)
{
    return step((struct store *)stream, NULL, err);
}

static void close_stream(struct card_stream *stream)
{
    release((struct store *)stream);
}

static bool prepare(struct store *store, struct vusim_error *err)
{
    for (size_t i = 0; i < STATEMENT_COUNT; i++)
        if (sqlite3_prepare_v3(store->db.sql, statement_texts[i], -1, SQLITE_PREPARE_PERSISTENT,
                               &store->statements[i], NULL) != SQLITE_OK)
            return database_failed(&store->db, err);
    struct row row = {0};
    uint8_t checksum[ROW_CHECKSUM_LEN];
    const bool ok = read_row(store, READ_COUNT, 0, &row, checksum, err);
    statement_end(store->statements[READ_COUNT]);
    store->count = row.id;
    return ok && ((row.id > 0 && row.id <= STORE_CARDS_MAX) ||
                  database_damaged(&store->db, err, "its count of cards is out of range"));
}

struct card_stream *store_open(const char *path, const char *imsi, bool writable,
                               struct vusim_error *err)
{
    struct store *store = calloc(1, sizeof *store);
    if (!store) {
        (void)out_of_memory(err);
        return NULL;
    }
    store->stream = (struct card_stream){next_card, skip_card, close_stream};
    pthread_mutex_init(&store->mutex, NULL);
    store->users = 1;
    store->writable = writable;
    store->imsi = imsi ? strdup(imsi) : NULL;
    if (database_open(&store->db, path, err) && (!imsi || store->imsi || out_of_memory(err)) &&
        prepare(store, err))
        return &store->stream;
    release(store);
    return NULL;
}
