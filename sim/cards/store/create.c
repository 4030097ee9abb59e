#include "sim/cards/store/create.h"

#include <inttypes.h>
#include <unistd.h>

#include "sim/cards/store/builder.h"
#include "sim/cards/store/database.h"
#include "sim/cards/store/header.h"

/* What becomes of the cards of the store that is replaced. */
struct old_cards {
    bool unknown; /* it cannot be read */
    uint64_t held, dropped;
};

/* Whether every card of the old store was read into the new one, under whatever IMSI. */
static bool is_whole_copy(const struct database *old, const struct card_request *from)
{
    struct stat st;
    return from->name && !from->imsi && stat(from->name, &st) == 0 &&
           st.st_dev == old->opened.st_dev && st.st_ino == old->opened.st_ino;
}

/* A card stays if the new store has its IMSI. One that has none stays only in a copy. */
static bool compare_cards(struct database *db, struct builder *builder, bool is_copy,
                          struct old_cards *old, struct vusim_error *err)
{
    sqlite3_stmt *statement = NULL;
    int code = sqlite3_prepare_v2(db->sql,
                                  "SELECT imsi FROM cards NOT INDEXED "
                                  "WHERE imsi IS NOT '" IMSI_REMOVED "'",
                                  -1, &statement, NULL);
    bool ok = true;
    uint64_t matched = 0;
    while (ok && statement && (code = sqlite3_step(statement)) == SQLITE_ROW) {
        const bytes_t imsi = column_bytes(statement, 0);
        int64_t id = 0;
        ok = imsi.len == 0 || builder_find(builder, imsi, &id, err);
        old->held++;
        matched += id != 0 || (imsi.len == 0 && is_copy);
    }
    sqlite3_finalize(statement);
    /* Terminals can give two cards one IMSI, and then the new store has room for only one. */
    const uint64_t cards = (uint64_t)builder->cards;
    old->dropped = old->held - (matched < cards ? matched : cards);
    old->unknown = code != SQLITE_DONE;
    return ok;
}

/* Under the lock that keeps every other user out. */
static bool count_old(const struct pending_file *file, struct builder *builder,
                      const struct card_request *from, struct old_cards *old,
                      struct vusim_error *err)
{
    struct header header;
    if (access(file->path, F_OK) != 0)
        return true;
    old->unknown = !header_read(file->path, &header);
    if (old->unknown || !header.is_sqlite)
        return true;
    struct database db;
    struct vusim_error ignored;
    old->unknown = !database_open(&db, file->path, LOCK_TO_REPLACE, &ignored);
    const bool ok = old->unknown || compare_cards(&db, builder, is_whole_copy(&db, from), old, err);
    database_close(&db);
    return ok;
}

static void tell_of_old(const struct pending_file *file, const struct old_cards *old,
                        note_sink *notes)
{
    struct stat st;
    const char *name = lstat(file->name, &st) == 0 && S_ISLNK(st.st_mode) ? file->path : file->name;
    if (old->unknown)
        note(notes,
             "%s: the file that was there cannot be read as a card store; it is kept as %s%s",
             file->name, name, OLD_SUFFIX);
    else
        note(notes,
             "%s: %" PRIu64 " card%s of the %" PRIu64 " that it held %s dropped; the old store is "
             "kept as %s%s ('vusim set', 'add' and 'remove' change a store in place)",
             file->name, old->dropped, old->dropped == 1 ? "" : "s", old->held,
             old->dropped == 1 ? "is" : "are", name, OLD_SUFFIX);
    if (file->older > 0)
        note(notes, "the earlier %s%s is now %s%s.%u", name, OLD_SUFFIX, name, OLD_SUFFIX,
             file->older);
}

/* What PRAGMA journal_mode = WAL does, but that wants side files, and so a name (SQLite's
 * "Database File Format", 1.3.3). */
static bool use_write_ahead_log(const struct pending_file *file, struct vusim_error *err)
{
    static const uint8_t versions[] = {2, 2};
    const off_t offset = 18;
    return pwrite(file->fd, versions, sizeof versions, offset) == sizeof versions ||
           pending_file_failed(file, err);
}

bool store_create(const char *path, const struct card_request *from, card_opener *open_cards,
                  bool replace, uint64_t *count, struct vusim_error *err)
{
    struct pending_file file;
    struct builder builder = {0};
    struct old_cards old = {0};
    bool ok = pending_file_open(&file, path, replace, err) &&
              builder_fill(&builder, &file, from, open_cards, err);
    *count = (uint64_t)builder.cards;
    ok = ok && pending_file_lock(&file, err) && count_old(&file, &builder, from, &old, err);
    builder_close(&builder);
    const bool keep_old = old.unknown || old.dropped > 0;
    ok = ok && use_write_ahead_log(&file, err) && pending_file_publish(&file, keep_old, err);
    pending_file_close(&file);
    if (ok && keep_old)
        tell_of_old(&file, &old, from->notes);
    return ok;
}
