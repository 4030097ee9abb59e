#include "sim/cards/store/store.h"

#include <errno.h>
#include <pthread.h>
#include <stdlib.h>

#include "sim/cards/store/tables.h"

/* The stream and its cards share one connection, which lasts until the last of them is closed. */
struct store {
    struct card_stream stream;
    pthread_mutex_t mutex; /* guards all below */
    size_t users;
    struct tables tables;
    bool writable, at_one_moment;
    bool failed;     /* to connect again, which ends the stream */
    char *imsi;      /* NULL for every card */
    int64_t last_id; /* of the last row that was looked at */
};

struct stored_card {
    struct card_storage storage;
    struct store *store;
    struct card_row row;
    bool locked;
};

static void release(struct store *store)
{
    pthread_mutex_lock(&store->mutex);
    const bool last = --store->users == 0;
    pthread_mutex_unlock(&store->mutex);
    if (!last)
        return;
    tables_close(&store->tables);
    pthread_mutex_destroy(&store->mutex);
    free(store->imsi);
    free(store);
}

static bool commit_card(struct card_storage *storage, const struct fs *fs, struct vusim_error *err)
{
    struct stored_card *card = (struct stored_card *)storage;
    struct store *store = card->store;
    struct packed_card packed;
    bool ok = pack_card(&card->row, fs, &packed, err);
    pthread_mutex_lock(&store->mutex);
    ok = ok && database_is_writable(&store->tables.db, err) &&
         tables_write(&store->tables, &card->row, &packed, err);
    pthread_mutex_unlock(&store->mutex);
    packed_card_free(&packed);
    if (!ok)
        error_prefix(err, "%s: cannot store a change: ", store->tables.db.name);
    return ok;
}

static void close_card(struct card_storage *storage)
{
    struct stored_card *card = (struct stored_card *)storage;
    struct store *store = card->store;
    pthread_mutex_lock(&store->mutex);
    if (card->locked)
        unlock_card(&store->tables.db.lock, card->row.id);
    pthread_mutex_unlock(&store->mutex);
    free(card);
    release(store);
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

/* A card that the index found may have been given another IMSI since, or the index may be wrong. */
static bool is_wanted(const struct store *store, const struct card_row *row, const struct fs *fs)
{
    char imsi[IMSI_DIGITS_MAX + 1];
    return row->image_id != IMAGE_NONE &&
           (!store->imsi || (card_imsi(fs, imsi) && strcmp(imsi, store->imsi) == 0));
}

/* NEXT_END if the row holds no card that is wanted. The lock comes before the read, so that what is
 * read is the last holder's last word. */
static enum next take_card(struct store *store, struct card_data *data, struct vusim_error *err)
{
    struct database *db = &store->tables.db;
    struct stored_card card = {{commit_card, close_card}, store, {store->last_id}};
    pid_t holder = 0;
    enum lock_result lock = LOCK_TAKEN;
    if (store->writable && db->lock.fd >= 0) {
        lock = lock_card(&db->lock, card.row.id, &holder);
        card.locked = lock == LOCK_TAKEN;
    }
    if (lock == LOCK_FAILED) {
        (void)environment_failed(err, "%s: cannot lock a card: %s", db->name, strerror(errno));
        return NEXT_ERROR;
    }
    enum next result = NEXT_ERROR;
    if (tables_load(&store->tables, &card.row, &data->fs, err) && !database_is_stale(db)) {
        if (!is_wanted(store, &card.row, &data->fs))
            result = NEXT_END;
        else if ((lock == LOCK_TAKEN || refuse_held(&store->tables, &data->fs, holder, err)) &&
                 (!store->writable || keep_storage(&card, data, err)))
            return NEXT_ITEM;
    }
    fs_free(&data->fs);
    if (card.locked)
        unlock_card(&db->lock, card.row.id);
    return result;
}

static enum next pass_card(struct store *store, struct vusim_error *err)
{
    bool removed = false;
    if (!tables_is_removed(&store->tables, store->last_id, &removed, err))
        return NEXT_ERROR;
    return removed ? NEXT_END : NEXT_ITEM;
}

static enum next advance(struct store *store, struct vusim_error *err)
{
    if (!store->imsi) {
        if (store->last_id >= store->tables.rows)
            return NEXT_END;
        store->last_id++;
        return NEXT_ITEM;
    }
    const enum next result = tables_find(&store->tables, store->imsi, &store->last_id, err);
    if (result == NEXT_END && store->last_id == 0 &&
        !tables_confirm_absence(&store->tables, store->imsi, err))
        return NEXT_ERROR;
    return result;
}

/* A stream that only reads takes its cards in runs, since SQLite's locks cost more than a card. The
 * runs are short, so that a long job does not keep the log from being emptied, unless all cards
 * are wanted as of one moment. If a run cannot begin, each read is a transaction of its own. */
static void pace_reading(struct store *store, bool more)
{
    enum {
        CARDS_IN_A_RUN = 256
    };
    sqlite3 *sql = store->tables.db.sql;
    if (store->writable || store->imsi)
        return;
    const bool run_is_over = !store->at_one_moment && store->last_id % CARDS_IN_A_RUN == 0;
    if (!sqlite3_get_autocommit(sql) && (!more || run_is_over))
        sqlite3_exec(sql, "ROLLBACK", NULL, NULL, NULL);
    if (more && sqlite3_get_autocommit(sql))
        sqlite3_exec(sql, "BEGIN", NULL, NULL, NULL);
}

static enum next find_card(struct store *store, struct card_data *data, struct vusim_error *err)
{
    enum next result = NEXT_END;
    while ((result = advance(store, err)) == NEXT_ITEM &&
           (result = data ? take_card(store, data, err) : pass_card(store, err)) == NEXT_END)
        pace_reading(store, true);
    pace_reading(store, result == NEXT_ITEM);
    return result;
}

/* With no `data`, passes over the card. Whatever a stale connection gave is read again. */
static enum next step(struct store *store, struct card_data *data, struct vusim_error *err)
{
    pthread_mutex_lock(&store->mutex);
    const int64_t from = store->last_id;
    enum next result = NEXT_ERROR;
    if (store->failed)
        (void)environment_failed(err, "%s: cannot read the card store", store->tables.db.name);
    while (!store->failed) {
        store->last_id = from;
        result = find_card(store, data, err);
        if ((data && result == NEXT_ITEM) || !database_is_stale(&store->tables.db))
            break;
        result = NEXT_ERROR;
        store->failed = !tables_reopen(&store->tables, err);
    }
    pthread_mutex_unlock(&store->mutex);
    return result;
}

static enum next next_card(struct card_stream *stream, struct card_data *data,
                           struct vusim_error *err)
{
    return step((struct store *)stream, data, err);
}

static enum next skip_card(struct card_stream *stream, struct vusim_error *err)
{
    return step((struct store *)stream, NULL, err);
}

static void close_stream(struct card_stream *stream)
{
    release((struct store *)stream);
}

/* The count has to be of the same moment as the cards. */
static bool begin_reading(struct store *store, struct vusim_error *err)
{
    if (!store->at_one_moment || store->tables.db.unlocked)
        return true;
    pace_reading(store, true);
    return tables_count_rows(&store->tables, err);
}

struct card_stream *store_open(const struct card_request *request, struct vusim_error *err)
{
    struct store *store = calloc(1, sizeof *store);
    if (!store) {
        (void)out_of_memory(err);
        return NULL;
    }
    store->stream = (struct card_stream){next_card, skip_card, close_stream};
    pthread_mutex_init(&store->mutex, NULL);
    store->users = 1;
    store->writable = request->writable;
    store->at_one_moment = request->at_one_moment;
    store->imsi = request->imsi ? strdup(request->imsi) : NULL;
    if (tables_open(&store->tables, request->name, err) &&
        (!request->imsi || store->imsi || out_of_memory(err)) && begin_reading(store, err))
        return &store->stream;
    release(store);
    return NULL;
}
