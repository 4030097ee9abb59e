#include "sim/cards/store/create.h"

#include <errno.h>
#include <inttypes.h>
#include <unistd.h>

#include "sim/cards/store/database.h"
#include "sim/cards/store/pending_file.h"
#include "sim/cards/store/row.h"
#include "sim/cards/store/vfs.h"
#include "sim/support/console.h"

enum statement {
    ADD_COUNT,
    ADD_IMAGE,
    ADD_CARD,
    FIND_IMSI,
    STATEMENT_COUNT,
};

static const char *const statement_texts[STATEMENT_COUNT] = {
    [ADD_COUNT] = "INSERT INTO store VALUES (?1, ?2)",
    [ADD_IMAGE] = "INSERT INTO images VALUES (?1, ?2, ?3)",
    [ADD_CARD] = "INSERT INTO cards VALUES (?1, ?2, ?3, ?4, ?5)",
    [FIND_IMSI] = "SELECT id FROM cards WHERE imsi = ?1",
};

struct builder {
    struct draft draft;
    const char *source; /* its name */
    sqlite3 *sql;
    sqlite3_stmt *statements[STATEMENT_COUNT];
    int64_t cards, images;
    struct fs image; /* the last one added, if cards share it */
};

static bool sql_failed(const struct builder *builder, struct vusim_error *err)
{
    errno = vfs_errno(builder->sql);
    if (errno != 0)
        return draft_failed(&builder->draft, err);
    return environment_failed(err, "%s: cannot make the card store: %s", builder->draft.name,
                              sqlite3_errmsg(builder->sql));
}

static bool begin(struct builder *builder, struct vusim_error *err)
{
    char script[1024];
    snprintf(script, sizeof script,
             "PRAGMA secure_delete = ON; BEGIN; PRAGMA application_id = %d; "
             "PRAGMA user_version = %d; %s; %s; %s; %s",
             STORE_APPLICATION_ID, STORE_VERSION, SCHEMA_STORE, SCHEMA_IMAGES, SCHEMA_CARDS,
             SCHEMA_INDEX);
    int code = vfs_open(builder->draft.fd, &builder->sql);
    if (code == SQLITE_OK)
        code = sqlite3_exec(builder->sql, script, NULL, NULL, NULL);
    for (size_t i = 0; code == SQLITE_OK && i < STATEMENT_COUNT; i++)
        code =
            sqlite3_prepare_v2(builder->sql, statement_texts[i], -1, &builder->statements[i], NULL);
    return code == SQLITE_OK || sql_failed(builder, err);
}

static bool add_row(struct builder *builder, enum statement which, const struct row *row,
                    struct vusim_error *err)
{
    uint8_t checksum[ROW_CHECKSUM_LEN];
    if (!row_checksum(row, checksum))
        return out_of_memory(err);
    sqlite3_stmt *statement = builder->statements[which];
    sqlite3_bind_int64(statement, 1, row->id);
    bind_blob(statement, 2, BYTES_OF(checksum));
    if (which != ADD_COUNT)
        bind_blob(statement, 3, row->files);
    if (which == ADD_CARD) {
        sqlite3_bind_int64(statement, 4, row->image);
        bind_text(statement, 5, row->imsi);
    }
    const bool ok = sqlite3_step(statement) == SQLITE_DONE || sql_failed(builder, err);
    statement_end(statement);
    return ok;
}

static bool add_files(struct builder *builder, enum statement which, struct row row,
                      const struct fs *fs, enum row_part part, struct vusim_error *err)
{
    struct writer files;
    if (!row_pack_files(fs, part, &files))
        return out_of_memory(err);
    row.files = writer_bytes(&files);
    const bool ok = add_row(builder, which, &row, err);
    row_free_files(&files);
    return ok;
}

static bool check_unique(struct builder *builder, const char *imsi, struct vusim_error *err)
{
    sqlite3_stmt *statement = builder->statements[FIND_IMSI];
    bind_text(statement, 1, bytes_of_text(imsi));
    const int code = sqlite3_step(statement);
    if (code == SQLITE_ROW)
        (void)bad_input(
            err, "%s: cards %lld and %" PRId64 " have the same IMSI, %s; no card has been stored",
            builder->source, sqlite3_column_int64(statement, 0), builder->cards + 1, imsi);
    else if (code != SQLITE_DONE)
        sql_failed(builder, err);
    statement_end(statement);
    return code == SQLITE_DONE;
}

/* An image never changes. So a card that has one to itself keeps its secrets out of it, and a PIN
 * that is changed is gone. */
static bool add_card(struct builder *builder, const struct fs *fs, const struct fs *following,
                     struct vusim_error *err)
{
    char imsi[IMSI_DIGITS_MAX + 1] = "";
    if (card_imsi(fs, imsi) && !check_unique(builder, imsi, err))
        return false;
    if (builder->cards == STORE_CARDS_MAX)
        return bad_input(err, "%s: a store holds %d cards at most", builder->source,
                         STORE_CARDS_MAX);

    const bool known = fs->image && fs->image == builder->image.image;
    const bool shared = known || (fs->image && fs->image == following->image);
    if (!known) {
        fs_free(&builder->image);
        if (shared)
            fs_clone_image(&builder->image, fs);
        if (!add_files(builder, ADD_IMAGE, (struct row){++builder->images},
                       shared ? &builder->image : fs, shared ? PART_ALL : PART_PUBLIC, err))
            return false;
    }
    const struct row row = {++builder->cards, builder->images, bytes_of_text(imsi)};
    return add_files(builder, ADD_CARD, row, fs, shared ? PART_OWN : PART_SECRET, err);
}

static bool add_cards(struct builder *builder, const struct card_request *from,
                      struct vusim_error *err)
{
    struct card_stream *stream = card_source_open(from, err);
    if (!stream)
        return false;
    struct progress progress = progress_start("cards", 0);
    struct card_data card = {0};
    enum next next = stream->next(stream, &card, err);
    while (next == NEXT_ITEM) {
        struct card_data following = {0};
        next = stream->next(stream, &following, err);
        if (next != NEXT_ERROR && !add_card(builder, &card.fs, &following.fs, err))
            next = NEXT_ERROR;
        card_data_free(&card);
        card = following;
        progress_update(&progress, (uint64_t)builder->cards);
    }
    card_data_free(&card);
    progress_end(&progress);
    stream->close(stream);
    return next == NEXT_END;
}

static bool finish(struct builder *builder, struct vusim_error *err)
{
    return add_row(builder, ADD_COUNT, &(struct row){builder->cards}, err) &&
           (sqlite3_exec(builder->sql, "COMMIT", NULL, NULL, NULL) == SQLITE_OK ||
            sql_failed(builder, err));
}

/* What PRAGMA journal_mode = WAL does, but that wants side files, and so a name (SQLite's
 * "Database File Format", 1.3.3). */
static bool use_write_ahead_log(const struct draft *draft, struct vusim_error *err)
{
    static const uint8_t versions[] = {2, 2};
    const off_t offset = 18;
    return pwrite(draft->fd, versions, sizeof versions, offset) == sizeof versions ||
           draft_failed(draft, err);
}

bool store_create(const char *path, const struct card_request *from, bool replace, uint64_t *count,
                  struct vusim_error *err)
{
    struct builder builder = {.source = from->name ? from->name : "default"};
    bool ok = draft_open(&builder.draft, path, replace, err) && begin(&builder, err) &&
              add_cards(&builder, from, err) && finish(&builder, err);
    for (size_t i = 0; i < STATEMENT_COUNT; i++)
        sqlite3_finalize(builder.statements[i]);
    sqlite3_close(builder.sql);
    fs_free(&builder.image);
    ok = ok && use_write_ahead_log(&builder.draft, err) && draft_publish(&builder.draft, err);
    draft_close(&builder.draft);
    *count = (uint64_t)builder.cards;
    return ok;
}
