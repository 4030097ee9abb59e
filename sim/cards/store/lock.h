/* Who is using a store, and which of its cards.
 *
 * These are locks of an open file description: they end with the process, hold between threads,
 * and outlast the close of another descriptor. They are on a file of their own, STORE-lock, since
 * closing a descriptor of the store itself would drop SQLite's POSIX locks. */
#ifndef SIM_CARDS_STORE_LOCK_H
#define SIM_CARDS_STORE_LOCK_H

#include <limits.h>
#include <sys/types.h>

#include "base/bytes.h"

enum {
    SIDE_PATH_MAX = PATH_MAX + 32
};

struct store_lock {
    int fd; /* -1 if it is not open */
    size_t cards_held;
    char path[SIDE_PATH_MAX];
};

enum lock_result {
    LOCK_TAKEN,
    LOCK_BUSY,
    LOCK_FAILED, /* see errno */
};

enum lock_kind {
    LOCK_TO_USE,     /* beside other users; waits for a replacement to end */
    LOCK_TO_REPLACE, /* alone, or not at all */
};

/* `store` is a path without symbolic links, and need not exist. */
enum lock_result lock_open(struct store_lock *lock, const char *store, enum lock_kind kind);
/* The last user removes the file. */
void lock_close(struct store_lock *lock);

/* On LOCK_BUSY, `holder` is the process that has the card, or 0 if that is not known. */
enum lock_result lock_card(struct store_lock *lock, int64_t card, pid_t *holder);
/* All of them at once, until lock_close(). On LOCK_BUSY, `busy` is one that is held. */
enum lock_result lock_cards(struct store_lock *lock, int64_t first, int64_t last, int64_t *busy,
                            pid_t *holder);
void unlock_card(struct store_lock *lock, int64_t card);

/* Waits until no other edit goes on, and keeps the next one waiting until lock_close(). */
enum lock_result lock_edit(struct store_lock *lock);

/* The name of a file that belongs beside a store: "-wal", "-lock". */
const char *side_path(char path[SIDE_PATH_MAX], const char *store, const char *suffix);

#endif
