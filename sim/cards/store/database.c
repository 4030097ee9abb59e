#include "sim/cards/store/database.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "sim/cards/store/header.h"

enum {
    BUSY_WAIT_MS = 20000,
    CHECKED_WHOLE_MAX = 1 << 20, /* a larger store is checked as its rows are read */
};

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
    if (code == SQLITE_ERROR) { /* which may be the file's fault, or this SQLite's */
        db->refused = true;
        return bad_input(err, "%s: SQLite %s cannot read the card store: %s", db->name,
                         sqlite3_libversion(), sqlite3_errmsg(db->sql));
    }
    if (code == SQLITE_CORRUPT || code == SQLITE_NOTADB || code == SQLITE_TOOBIG)
        return database_damaged(db, err, "SQLite finds it malformed or cut short");
    database_cause(db->sql, err);
    error_prefix(err, "%s: cannot read the card store: ", db->name);
    return false;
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
    if (version >= FORMAT_FIRST && version <= FORMAT_LATEST)
        return true;
    if (version < FORMAT_FIRST)
        return database_damaged(db, err, "it has no format version");
    db->refused = true;
    return bad_input(err,
                     "%s: the card store has format %" PRId64
                     ", from a newer vusim; this one reads formats up to %d",
                     db->name, version, FORMAT_LATEST);
}

/* Comes before SQLite interprets the file, which it might repair or put side files next to. */
static bool check_header(struct database *db, struct vusim_error *err)
{
    struct header header = {0};
    if (!realpath(db->name, db->path) || stat(db->path, &db->opened) != 0 ||
        (S_ISREG(db->opened.st_mode) && !header_read(db->path, &header)))
        return bad_input(err, "%s: %s", db->name, strerror(errno));
    if (!header.is_sqlite)
        return bad_input(err, "%s: not a card store", db->name);
    if (db->opened.st_size < HEADER_LEN)
        return database_damaged(db, err, "it is cut short");
    if (header.application_id != STORE_APPLICATION_ID)
        return bad_input(err, "%s: an SQLite database, but not a card store", db->name);
    if (!check_version(db, header.user_version, err))
        return false;
    /* SQLite would fill a last page with zeros. Only a log can hold the rest of it. */
    const off_t page_size = header.page_size;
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
        sqlite3_db_config(db->sql, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, (int *)NULL);
    sqlite3_close(db->sql);
    db->sql = NULL;
}

static bool connect_with(struct database *db, const char *parameters, struct vusim_error *err)
{
    disconnect(db);
    if (open_sqlite(db->path, parameters, &db->sql) != SQLITE_OK)
        return database_failed(db, err);
    /* The file may be anyone's work, so nothing in its schema gets to run. */
    sqlite3_db_config(db->sql, SQLITE_DBCONFIG_DEFENSIVE, 1, (int *)NULL);
    sqlite3_db_config(db->sql, SQLITE_DBCONFIG_TRUSTED_SCHEMA, 0, (int *)NULL);
    sqlite3_db_config(db->sql, SQLITE_DBCONFIG_ENABLE_TRIGGER, 0, (int *)NULL);
    sqlite3_db_config(db->sql, SQLITE_DBCONFIG_ENABLE_VIEW, 0, (int *)NULL);
    sqlite3_busy_handler(db->sql, wait_for_turn, NULL);
    return sqlite3_exec(db->sql,
                        "PRAGMA cell_size_check = ON; PRAGMA secure_delete = ON;"
                        "PRAGMA synchronous = EXTRA; SELECT count(*) FROM sqlite_master",
                        NULL, NULL, NULL) == SQLITE_OK ||
           database_failed(db, err);
}

static bool is_in_place(const struct database *db, struct stat *now)
{
    return stat(db->path, now) == 0 && now->st_dev == db->opened.st_dev &&
           now->st_ino == db->opened.st_ino;
}

/* SQLite can lock a store only through its side files, and those that a reader made would stay,
 * and shut the owner out. So while there is no log, the file is read as immutable. That holds only
 * until a writer comes, which database_is_stale() watches for. */
static bool connect_read_only(struct database *db, struct vusim_error *err)
{
    db->unlocked = log_size(db) <= 0;
    if (!db->unlocked && connect_with(db, "mode=ro&readonly_shm=1", err))
        return true;
    if (db->refused)
        return false;
    db->unlocked = log_size(db) <= 0; /* the writer may just have left */
    *err = (struct vusim_error){VUSIM_OK, ""};
    return connect_with(db, db->unlocked ? "mode=ro&immutable=1" : "mode=ro", err);
}

/* A change reaches the file through the log, which is emptied only afterwards. So the log is looked
 * at first. */
bool database_is_stale(const struct database *db)
{
    struct stat now;
    if (!db->unlocked)
        return false;
    const bool has_log = log_size(db) > 0;
    return is_in_place(db, &now) && (has_log || now.st_size != db->opened.st_size ||
                                     now.st_mtim.tv_sec != db->opened.st_mtim.tv_sec ||
                                     now.st_mtim.tv_nsec != db->opened.st_mtim.tv_nsec);
}

/* Root could write such a file, but would not want to. */
static bool is_write_protected(const struct stat *st)
{
    return (st->st_mode & (S_IWUSR | S_IWGRP | S_IWOTH)) == 0;
}

static bool connect_somehow(struct database *db, enum lock_kind lock, struct vusim_error *err)
{
    const size_t size = sizeof db->read_only;
    if (lock == LOCK_TO_USE && lock_open(&db->lock, db->path, LOCK_TO_USE) != LOCK_TAKEN) {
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
    sqlite3_prepare_v2(db->sql, "PRAGMA integrity_check(1)", -1, &statement, NULL);
    bool ok = (statement && sqlite3_step(statement) == SQLITE_ROW) || database_failed(db, err);
    if (ok && !bytes_equal(column_bytes(statement, 0), bytes_of_text("ok")))
        ok = database_damaged(db, err, "it fails SQLite's integrity check");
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
        return database_damaged(db, err, "its tables are not those of format %" PRId64, version);
    return db->opened.st_size > CHECKED_WHOLE_MAX || check_integrity(db, err);
}

static bool check_in_place(const struct database *db, struct stat *now, struct vusim_error *err)
{
    return is_in_place(db, now) ||
           environment_failed(err, "%s: the card store has just been replaced", db->name);
}

bool database_open(struct database *db, const char *name, enum lock_kind lock,
                   struct vusim_error *err)
{
    *db = (struct database){.lock.fd = -1};
    snprintf(db->name, sizeof db->name, "%s", name);
    struct stat now;
    return check_header(db, err) && connect_somehow(db, lock, err) &&
           check_in_place(db, &now, err) && check_tables(db, err);
}

bool database_reconnect(struct database *db, struct vusim_error *err)
{
    struct stat now;
    db->refused = false;
    if (!check_in_place(db, &now, err))
        return false;
    db->opened = now;
    *err = (struct vusim_error){VUSIM_OK, ""};
    return connect_read_only(db, err) && check_in_place(db, &now, err) && check_tables(db, err);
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
