#include "sim/cards/store/database.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/writer.h"
#include "sim/cards/store/row.h"
#include "sim/cards/store/store.h"

/* From SQLite's "Database File Format", 1.3. */
static const char sqlite_magic[16] = "SQLite format 3";
enum {
    HEADER_LEN = 100,
    HEADER_PAGE_SIZE = 16,
    HEADER_USER_VERSION = 60,
    HEADER_APPLICATION_ID = 68,
};

enum {
    BUSY_WAIT_MS = 20000,
    CHECKED_WHOLE_MAX = 1 << 20, /* a larger store is checked as its rows are read */
};

/* A URI, so that no file's name is taken for one, or for ":memory:". */
static int open_uri(const char *path, const char *parameters, sqlite3 **sql)
{
    char uri[3 * PATH_MAX + 64];
    struct writer w = WRITER_ON(uri);
    put_text(&w, "file:");
    for (const char *c = path; *c; c++) {
        put_byte(&w, '%');
        put_hex(&w, bytes_at(c, 1), HEX_UPPER);
    }
    put_byte(&w, '?');
    put_text(&w, parameters);
    return sqlite3_open_v2(writer_text(&w), sql,
                           SQLITE_OPEN_READWRITE | SQLITE_OPEN_URI | SQLITE_OPEN_NOMUTEX, NULL);
}

/* Reads the bytes alone, zeros past the end. It goes through SQLite, which keeps a descriptor open
 * for as long as closing it would drop the locks of another connection in this process. */
static bool read_header(const char *path, uint8_t header[HEADER_LEN])
{
    sqlite3 *sql = NULL;
    sqlite3_file *file = NULL;
    int code = open_uri(path, "mode=ro", &sql);
    if (code == SQLITE_OK)
        code = sqlite3_file_control(sql, "main", SQLITE_FCNTL_FILE_POINTER, &file);
    if (code == SQLITE_OK)
        code = file->pMethods->xRead(file, header, HEADER_LEN, 0);
    const int cause = sqlite3_system_errno(sql);
    sqlite3_close(sql);
    errno = cause ? cause : EIO;
    return code == SQLITE_OK || code == SQLITE_IOERR_SHORT_READ;
}

bool store_recognise(const char *path)
{
    char real[PATH_MAX];
    struct stat st;
    uint8_t header[HEADER_LEN];
    return realpath(path, real) && stat(real, &st) == 0 && S_ISREG(st.st_mode) &&
           read_header(real, header) && memcmp(header, sqlite_magic, sizeof sqlite_magic) == 0;
}

bool database_damaged(struct database *db, struct vusim_error *err, const char *format, ...)
{
    char cause[256];
    va_list args;
    va_start(args, format);
    vsnprintf(cause, sizeof cause, format, args);
    va_end(args);
    db->refused = true;
    return bad_input(err, "%s: the card store is damaged: %s", db->name, cause);
}

/* SQLite 3.40 does not pass on why a write to the log failed, but the file remembers. */
static int system_error(sqlite3 *sql)
{
    int error = sqlite3_system_errno(sql);
    sqlite3_file *log = NULL;
    if (error == 0 &&
        sqlite3_file_control(sql, "main", SQLITE_FCNTL_JOURNAL_POINTER, &log) == SQLITE_OK && log &&
        log->pMethods)
        log->pMethods->xFileControl(log, SQLITE_FCNTL_LAST_ERRNO, &error);
    return error;
}

void database_cause(sqlite3 *sql, struct vusim_error *err)
{
    const int code = sqlite3_errcode(sql);
    const int system = code == SQLITE_IOERR || code == SQLITE_CANTOPEN ? system_error(sql) : 0;
    error_set(err, VUSIM_ENVIRONMENT, "%s%s%s", sqlite3_errstr(code), system ? ": " : "",
              system ? strerror(system) : "");
}

bool database_failed(struct database *db, struct vusim_error *err)
{
    const int code = sqlite3_errcode(db->sql);
    if (code == SQLITE_CORRUPT || code == SQLITE_NOTADB || code == SQLITE_ERROR ||
        code == SQLITE_TOOBIG)
        return database_damaged(db, err, "SQLite finds it malformed or cut short");
    database_cause(db->sql, err);
    error_prefix(err, "%s: cannot read the card store: ", db->name);
    return false;
}

bytes_t column_bytes(sqlite3_stmt *statement, int column)
{
    const void *data = sqlite3_column_blob(statement, column);
    return data ? bytes_at(data, (size_t)sqlite3_column_bytes(statement, column)) : NO_BYTES;
}

void bind_blob(sqlite3_stmt *statement, int index, bytes_t blob)
{
    sqlite3_bind_blob(statement, index, blob.data, (int)blob.len, SQLITE_STATIC);
}

void bind_text(sqlite3_stmt *statement, int index, bytes_t text)
{
    sqlite3_bind_text(statement, index, text.len ? (const char *)text.data : NULL, (int)text.len,
                      SQLITE_STATIC);
}

void statement_end(sqlite3_stmt *statement)
{
    sqlite3_reset(statement);
    sqlite3_clear_bindings(statement);
}

bool database_number(struct database *db, const char *query, const char *text, int64_t *number,
                     struct vusim_error *err)
{
    sqlite3_stmt *statement = NULL;
    if (sqlite3_prepare_v2(db->sql, query, -1, &statement, NULL) != SQLITE_OK)
        return database_failed(db, err);
    if (text)
        bind_text(statement, 1, bytes_of_text(text));
    const int code = sqlite3_step(statement);
    *number = code == SQLITE_ROW ? sqlite3_column_int64(statement, 0) : 0;
    const bool ok = code == SQLITE_ROW || code == SQLITE_DONE || database_failed(db, err);
    sqlite3_finalize(statement);
    return ok;
}

/* The size of the write-ahead log, or -1 if there is none. */
static off_t log_size(const struct database *db)
{
    char path[SIDE_PATH_MAX];
    struct stat st;
    return stat(side_path(path, db->path, "-wal"), &st) == 0 ? st.st_size : -1;
}

static bool check_version(struct database *db, int64_t version, struct vusim_error *err)
{
    if (version == STORE_VERSION)
        return true;
    if (version < STORE_VERSION)
        return database_damaged(db, err, "it has no format version");
    db->refused = true;
    return bad_input(err,
                     "%s: the card store has format %" PRId64
                     ", from a newer vusim; this one reads format %d",
                     db->name, version, STORE_VERSION);
}

/* Comes before SQLite interprets the file, which it might repair or put side files next to. */
static bool check_header(struct database *db, struct vusim_error *err)
{
    uint8_t bytes[HEADER_LEN] = {0};
    const bytes_t header = BYTES_OF(bytes);
    if (!realpath(db->name, db->path) || stat(db->path, &db->opened) != 0 ||
        (S_ISREG(db->opened.st_mode) && !read_header(db->path, bytes)))
        return bad_input(err, "%s: %s", db->name, strerror(errno));
    if (!bytes_start_with(header, bytes_at(sqlite_magic, sizeof sqlite_magic)))
        return bad_input(err, "%s: not a card store", db->name);
    if (db->opened.st_size < HEADER_LEN)
        return database_damaged(db, err, "it is cut short");
    if (bytes_number(bytes_slice(header, HEADER_APPLICATION_ID, 4)) != STORE_APPLICATION_ID)
        return bad_input(err, "%s: an SQLite database, but not a card store", db->name);
    if (!check_version(db, (int64_t)bytes_number(bytes_slice(header, HEADER_USER_VERSION, 4)), err))
        return false;
    /* SQLite would fill a last page with zeros. Only a log can hold the rest of it. */
    const off_t page_size = (off_t)bytes_number(bytes_slice(header, HEADER_PAGE_SIZE, 2));
    if (page_size > 0 && db->opened.st_size % page_size != 0 && log_size(db) <= 0)
        return database_damaged(db, err, "it ends within a page");
    return true;
}

/* SQLite's own handler backs off for so long that a busy neighbour can starve a card. */
static int wait_for_turn(void *context, int tries)
{
    (void)context;
    sqlite3_sleep(1);
    return tries < BUSY_WAIT_MS;
}

static void disconnect(struct database *db)
{
    /* The last connection folds the log into the file, and removes the side files. */
    if (db->sql && db->refused && log_size(db) > 0)
        sqlite3_db_config(db->sql, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
    sqlite3_close(db->sql);
    db->sql = NULL;
}

static bool connect_with(struct database *db, const char *parameters, struct vusim_error *err)
{
    disconnect(db);
    if (open_uri(db->path, parameters, &db->sql) != SQLITE_OK)
        return database_failed(db, err);
    /* The file may be anyone's work, so nothing in its schema gets to run. */
    sqlite3_db_config(db->sql, SQLITE_DBCONFIG_DEFENSIVE, 1, NULL);
    sqlite3_db_config(db->sql, SQLITE_DBCONFIG_TRUSTED_SCHEMA, 0, NULL);
    sqlite3_db_config(db->sql, SQLITE_DBCONFIG_ENABLE_TRIGGER, 0, NULL);
    sqlite3_db_config(db->sql, SQLITE_DBCONFIG_ENABLE_VIEW, 0, NULL);
    sqlite3_busy_handler(db->sql, wait_for_turn, NULL);
    return sqlite3_exec(db->sql,
                        "PRAGMA cell_size_check = ON; PRAGMA secure_delete = ON;"
                        "PRAGMA synchronous = EXTRA; SELECT count(*) FROM sqlite_master",
                        NULL, NULL, NULL) == SQLITE_OK ||
           database_failed(db, err);
}

/* Needs no side file that is not there already, unless a log has lost its index. */
static bool connect_read_only(struct database *db, struct vusim_error *err)
{
    if (log_size(db) <= 0)
        return connect_with(db, "mode=ro&immutable=1", err);
    return connect_with(db, "mode=ro&readonly_shm=1", err) ||
           (!db->refused && connect_with(db, "mode=ro", err));
}

/* Root could write such a file, but would not want to. */
static bool is_write_protected(const struct stat *st)
{
    return (st->st_mode & (S_IWUSR | S_IWGRP | S_IWOTH)) == 0;
}

static bool connect_somehow(struct database *db, struct vusim_error *err)
{
    const size_t size = sizeof db->read_only;
    if (lock_open(&db->lock, db->path, LOCK_TO_USE) != LOCK_TAKEN) {
        snprintf(db->read_only, size, "cannot open %s-lock: %s", db->name, strerror(errno));
    } else if (is_write_protected(&db->opened) ||
               faccessat(AT_FDCWD, db->path, W_OK, AT_EACCESS) != 0) {
        snprintf(db->read_only, size, "the file is read-only");
    } else if (connect_with(db, "mode=rw", err)) {
        return true;
    } else if (db->refused || sqlite3_errcode(db->sql) == SQLITE_BUSY) {
        return false;
    } else { /* no room for the log's index, most likely */
        database_cause(db->sql, err);
        snprintf(db->read_only, size, "it was opened read-only after this: %s", err->message);
    }
    *err = (struct vusim_error){VUSIM_OK, ""};
    return connect_read_only(db, err);
}

/* Not pragma_integrity_check(1): as a function, newer SQLites take the 1 for a table's name. */
static bool check_integrity(struct database *db, struct vusim_error *err)
{
    sqlite3_stmt *statement = NULL;
    const bool ok = sqlite3_prepare_v2(db->sql, "PRAGMA integrity_check(1)", -1, &statement,
                                       NULL) == SQLITE_OK &&
                            sqlite3_step(statement) == SQLITE_ROW
                        ? bytes_equal(column_bytes(statement, 0), bytes_of_text("ok")) ||
                              database_damaged(db, err, "it fails SQLite's integrity check")
                        : database_failed(db, err);
    sqlite3_finalize(statement);
    return ok;
}

static bool check_tables(struct database *db, struct vusim_error *err)
{
    int64_t version = 0;
    int64_t parts = 0;
    if (!database_number(db, "PRAGMA user_version", NULL, &version, err) ||
        !check_version(db, version, err) ||
        !database_number(db,
                         "SELECT count(*) FROM sqlite_master WHERE sql IN ('" SCHEMA_STORE
                         "', '" SCHEMA_IMAGES "', '" SCHEMA_CARDS "', '" SCHEMA_INDEX "')",
                         NULL, &parts, err))
        return false;
    if (parts != 4)
        return database_damaged(db, err, "its tables are not those of format %d", STORE_VERSION);
    return db->opened.st_size > CHECKED_WHOLE_MAX || check_integrity(db, err);
}

static bool is_in_place(const struct database *db, struct stat *now)
{
    return stat(db->path, now) == 0 && now->st_dev == db->opened.st_dev &&
           now->st_ino == db->opened.st_ino;
}

bool database_open(struct database *db, const char *name, struct vusim_error *err)
{
    *db = (struct database){.lock.fd = -1};
    snprintf(db->name, sizeof db->name, "%s", name);
    struct stat now;
    if (!check_header(db, err) || !connect_somehow(db, err))
        return false;
    if (!is_in_place(db, &now))
        return environment_failed(err, "%s: the card store has just been replaced", db->name);
    return check_tables(db, err);
}

bool database_is_writable(const struct database *db, struct vusim_error *err)
{
    struct stat now;
    if (db->read_only[0])
        return environment_failed(err, "%s", db->read_only);
    if (db->refused)
        return environment_failed(err, "the card store is damaged");
    if (!is_in_place(db, &now))
        return environment_failed(err, "the file has been moved or deleted");
    return !is_write_protected(&now) || environment_failed(err, "the file is read-only");
}

void database_close(struct database *db)
{
    disconnect(db);
    lock_close(&db->lock);
}
