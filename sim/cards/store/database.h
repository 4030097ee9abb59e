/* The connection to a store's file, and the reasons to refuse one. */
#ifndef SIM_CARDS_STORE_DATABASE_H
#define SIM_CARDS_STORE_DATABASE_H

#include <sqlite3.h>
#include <sys/stat.h>

#include "sim/cards/store/lock.h"
#include "sim/cards/store/statement.h"
#include "sim/support/error.h"

struct database {
    sqlite3 *sql;
    struct store_lock lock;
    struct stat opened;
    bool refused;        /* so it is to be left as it is */
    bool unlocked;       /* it is read without SQLite's locks; see database_is_stale() */
    char read_only[256]; /* why nothing can be stored, or "" */
    char name[PATH_MAX]; /* as the user gave it */
    char path[PATH_MAX];
};

/* Opens a store of our format, read-only if it cannot be written. Close it even on failure. With
 * LOCK_TO_REPLACE, the caller holds that lock already. */
bool database_open(struct database *db, const char *name, enum lock_kind lock,
                   struct vusim_error *err);
/* Rolls back what has not been committed. */
void database_close(struct database *db);

/* Whether someone has begun to write a store that is read without locks. Ask after each read: if
 * so, neither its result nor its error means anything, and it is to be repeated after
 * database_reconnect(), for which every statement must be finalized. */
bool database_is_stale(const struct database *db);
bool database_reconnect(struct database *db, struct vusim_error *err);

/* Whether the file is still in its place, and may be written. The error gives the cause alone. */
bool database_is_writable(const struct database *db, struct vusim_error *err);

/* Each sets the error, with the store's name, and is false. The second is for a failed read. */
bool database_damaged(struct database *db, struct vusim_error *err, const char *format, ...)
    PRINTF_LIKE(3, 4);
bool database_failed(struct database *db, struct vusim_error *err);
/* The cause of the last failure, with the system's if there is one. */
void database_cause(sqlite3 *sql, struct vusim_error *err);

/* The first value that a query gives, or 0 if it gives none. `text`, unless NULL, is bound to ?1.
 */
bool database_number(struct database *db, const char *query, const char *text, int64_t *number,
                     struct vusim_error *err);

#endif
