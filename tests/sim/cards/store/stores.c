#include "tests/sim/cards/store/stores.h"

#include <sqlite3.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "fs/path.h"

const char *list_imsi(unsigned number)
{
    return test_format("00101%010u", number);
}

const char *make_list(unsigned count)
{
    const char *path = test_path("list.csv");
    FILE *file = fopen(path, "w");
    ck_assert_ptr_nonnull(file);
    fputs("IMSI,Ki,OPc\n", file);
    for (unsigned i = 1; i <= count; i++)
        fprintf(file, "00101%010u,aa%030x,bb%030x\n", i, i, i);
    ck_assert_int_eq(fclose(file), 0);
    return path;
}

bool replace_store(const char *path, const char *from, struct vusim_error *err)
{
    uint64_t count = 0;
    return store_create(path, &(struct card_request){from}, card_source_open, true, &count, err);
}

const char *make_store(const char *from)
{
    const char *path = test_path("cards.db");
    struct vusim_error err = {0};
    ck_assert_msg(replace_store(path, from, &err), "%s", err.message);
    return path;
}

struct card_stream *open_store(const char *path, const char *imsi, bool writable)
{
    struct vusim_error err = {0};
    struct card_stream *stream =
        store_open(&(struct card_request){path, .imsi = imsi, .writable = writable}, &err);
    ck_assert_msg(stream, "%s", err.message);
    return stream;
}

struct card_data open_card(const char *path, const char *imsi, bool writable)
{
    struct card_stream *stream = open_store(path, imsi, writable);
    struct card_data card = {0};
    struct vusim_error err = {0};
    ck_assert_msg(stream->next(stream, &card, &err) == NEXT_ITEM, "no card: %s", err.message);
    stream->close(stream);
    return card;
}

struct vusim_error read_store(const char *path, bool writable)
{
    struct vusim_error err = {0};
    struct card_stream *stream =
        store_open(&(struct card_request){path, .writable = writable}, &err);
    if (!stream)
        return err;
    for (struct card_data card = {0}; stream->next(stream, &card, &err) == NEXT_ITEM;)
        card_data_free(&card);
    stream->close(stream);
    return err;
}

bool change_file(struct card_data *card, const char *file, bytes_t content, struct vusim_error *err)
{
    const bool ok = fs_set_content(&card->fs, path_find(&card->fs, file)->id, content) == SW_OK &&
                    card->storage->commit(card->storage, &card->fs, err);
    (ok ? fs_commit : fs_rollback)(&card->fs);
    return ok;
}

bytes_t file_content(const struct fs *fs, const char *file)
{
    const struct file *found = path_find(fs, file);
    ck_assert_msg(found, "no %s", file);
    return found->content;
}

bytes_t read_whole(const char *path)
{
    struct stat st;
    ck_assert_int_eq(stat(path, &st), 0);
    uint8_t *data = test_alloc((size_t)st.st_size + 1);
    FILE *file = fopen(path, "rb");
    ck_assert_ptr_nonnull(file);
    const size_t len = fread(data, 1, (size_t)st.st_size, file);
    fclose(file);
    data[len] = 0;
    return bytes_at(data, len);
}

void run_sql(const char *path, const char *script)
{
    sqlite3 *sql = NULL;
    ck_assert_int_eq(sqlite3_open(path, &sql), SQLITE_OK);
    ck_assert_msg(sqlite3_exec(sql, script, NULL, NULL, NULL) == SQLITE_OK, "%s",
                  sqlite3_errmsg(sql));
    sqlite3_close(sql);
}

bool has_side_files(const char *path)
{
    return access(test_format("%s-wal", path), F_OK) == 0 ||
           access(test_format("%s-shm", path), F_OK) == 0 ||
           access(test_format("%s-lock", path), F_OK) == 0;
}
