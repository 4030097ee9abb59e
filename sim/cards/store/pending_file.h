/* The file of a store in the making. It has no name until it is whole, so that nothing is left of
 * it if the process dies. */
#ifndef SIM_CARDS_STORE_PENDING_FILE_H
#define SIM_CARDS_STORE_PENDING_FILE_H

#include "sim/cards/store/lock.h"
#include "sim/support/error.h"

#define OLD_SUFFIX ".old"

struct pending_file {
    int fd;
    bool replace;
    const char *name; /* as the user gave it */
    const char *verb; /* "cannot VERB the card store" */
    unsigned older;   /* n if an earlier STORE.old has become STORE.old.n */
    struct store_lock lock;
    char folder[PATH_MAX];
    char path[PATH_MAX];
    char temporary[SIDE_PATH_MAX]; /* its name meanwhile, where it must have one; or "" */
};

/* `name` must outlive the file, which is to be closed even on failure. The first refuses at once
 * what pending_file_lock() would. The second is for a file beside a store that never gets a name.
 */
bool pending_file_open(struct pending_file *file, const char *name, bool replace,
                       struct vusim_error *err);
bool pending_file_open_scratch(struct pending_file *file, const char *name,
                               struct vusim_error *err);
/* Keeps everyone else from the store of that name, until the file is closed. */
bool pending_file_lock(struct pending_file *file, struct vusim_error *err);
/* Gives a locked file its name, durably. With `keep_old`, what had the name becomes STORE.old. */
bool pending_file_publish(struct pending_file *file, bool keep_old, struct vusim_error *err);
void pending_file_close(struct pending_file *file);

/* Sets the error from errno, and is false. */
bool pending_file_failed(const struct pending_file *file, struct vusim_error *err);

#endif
