#include "sim/cards/store/builder.h"

#include <errno.h>
#include <inttypes.h>

#include "sim/cards/label.h"
#include "sim/cards/store/statement.h"
#include "sim/cards/store/vfs.h"
#include "sim/support/console.h"

static const char *const statement_texts[BUILDER_STATEMENT_COUNT] = {
    [BUILD_COUNT] = "INSERT INTO store VALUES (?1, ?2)",
    [BUILD_IMAGE] = SQL_ADD_IMAGE,
    [BUILD_CARD] = SQL_ADD_CARD,
    [BUILD_FIND_IMSI] = "SELECT id FROM cards WHERE imsi = ?1",
};

bool builder_failed(const struct builder *builder, struct vusim_error *err)
{
    errno = vfs_errno(builder->sql);
    if (errno != 0)
        return pending_file_failed(builder->file, err);
    return environment_failed(err, "%s: cannot %s the card store: %s", builder->file->name,
                              builder->file->verb, sqlite3_errmsg(builder->sql));
}

static bool begin(struct builder *builder, struct vusim_error *err)
{
    char script[1024];
    snprintf(script, sizeof script,
             "PRAGMA secure_delete = ON; BEGIN; PRAGMA application_id = %d; "
             "PRAGMA user_version = %d; %s; %s; %s; %s",
             STORE_APPLICATION_ID, FORMAT_FIRST, SCHEMA_STORE, SCHEMA_IMAGES, SCHEMA_CARDS,
             SCHEMA_INDEX);
    int code = vfs_open(builder->file->fd, &builder->sql);
    if (code == SQLITE_OK)
        code = sqlite3_exec(builder->sql, script, NULL, NULL, NULL);
    for (size_t i = 0; code == SQLITE_OK && i < BUILDER_STATEMENT_COUNT; i++)
        code =
            sqlite3_prepare_v2(builder->sql, statement_texts[i], -1, &builder->statements[i], NULL);
    return code == SQLITE_OK || builder_failed(builder, err);
}

static bool add_row(struct builder *builder, enum builder_statement which, const struct row *row,
                    struct vusim_error *err)
{
    const int code = put_row(builder->statements[which], row);
    return code == SQLITE_DONE ||
           (code == SQLITE_NOMEM ? out_of_memory(err) : builder_failed(builder, err));
}

static bool add_files(struct builder *builder, enum builder_statement which, struct row row,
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

bool builder_find(struct builder *builder, bytes_t imsi, int64_t *id, struct vusim_error *err)
{
    sqlite3_stmt *statement = builder->statements[BUILD_FIND_IMSI];
    bind_text(statement, 1, imsi);
    const int code = sqlite3_step(statement);
    *id = code == SQLITE_ROW ? sqlite3_column_int64(statement, 0) : 0;
    const bool ok = code == SQLITE_ROW || code == SQLITE_DONE || builder_failed(builder, err);
    statement_end(statement);
    return ok;
}

/* An image never changes. So a card that has one to itself keeps its secrets out of it, and a PIN
 * that is changed is gone. An image takes the number of its first card. */
static bool add_card(struct builder *builder, const struct fs *fs, const struct fs *following,
                     const char *source, struct vusim_error *err)
{
    char imsi[IMSI_DIGITS_MAX + 1] = "";
    int64_t other = 0;
    if (card_imsi(fs, imsi) && !builder_find(builder, bytes_of_text(imsi), &other, err))
        return false;
    if (other != 0)
        return bad_input(err,
                         "%s: cards %" PRId64 " and %" PRId64
                         " have the same IMSI, %s; no card has been stored",
                         source, other, builder->cards + 1, imsi);
    if (builder->cards == STORE_CARDS_MAX)
        return bad_input(err, "%s: a store holds %d cards at most", source, STORE_CARDS_MAX);

    const int64_t id = ++builder->cards;
    const bool known = fs->image && fs->image == builder->image.image;
    const bool shared = known || (fs->image && fs->image == following->image);
    if (!known) {
        fs_free(&builder->image);
        if (shared)
            fs_clone_image(&builder->image, fs);
        builder->image_id = id;
        if (!add_files(builder, BUILD_IMAGE, (struct row){id}, shared ? &builder->image : fs,
                       shared ? PART_ALL : PART_PUBLIC, err))
            return false;
    }
    const struct row row = {id, builder->image_id, bytes_of_text(imsi)};
    return add_files(builder, BUILD_CARD, row, fs, shared ? PART_OWN : PART_SECRET, err);
}

static bool add_cards(struct builder *builder, const struct card_request *from,
                      card_opener *open_cards, struct vusim_error *err)
{
    const char *source = from->name ? from->name : "default";
    struct card_request request = *from;
    request.at_one_moment = true;
    struct card_stream *stream = open_cards(&request, err);
    if (!stream)
        return false;
    struct progress progress = progress_start("cards", 0);
    struct card_data card = {0};
    enum next next = stream->next(stream, &card, err);
    while (next == NEXT_ITEM) {
        struct card_data following = {0};
        next = stream->next(stream, &following, err);
        if (next != NEXT_ERROR && !add_card(builder, &card.fs, &following.fs, source, err))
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

bool builder_fill(struct builder *builder, const struct pending_file *file,
                  const struct card_request *from, card_opener *open_cards, struct vusim_error *err)
{
    builder->file = file;
    return begin(builder, err) && add_cards(builder, from, open_cards, err) &&
           add_row(builder, BUILD_COUNT, &(struct row){builder->cards}, err) &&
           (sqlite3_exec(builder->sql, "COMMIT", NULL, NULL, NULL) == SQLITE_OK ||
            builder_failed(builder, err));
}

void builder_close(struct builder *builder)
{
    for (size_t i = 0; i < BUILDER_STATEMENT_COUNT; i++)
        sqlite3_finalize(builder->statements[i]);
    vfs_close(builder->sql);
    fs_free(&builder->image);
    *builder = (struct builder){0};
}
