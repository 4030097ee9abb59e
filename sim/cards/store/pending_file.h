/* The file of a store in the making. It has no name until it is whole, so that nothing is left of
 * it if the process dies. */
#ifndef SIM_CARDS_STORE_PENDING_FILE_H
#define SIM_CARDS_STORE_PENDING_FILE_H

#include "sim/cards/store/lock.h"
#include "sim/support/error.h"

struct draft {
    int fd;
    bool replace;
    const char *name; /* as the user gave it */
    char folder[PATH_MAX];
    char path[PATH_MAX];
    char temporary[SIDE_PATH_MAX]; /* its name meanwhile, where it must have one; or "" */
};

/* Refuses at once what draft_publish() would refuse. `name` must outlive the draft, which is to be
 * closed even on failure. */
bool draft_open(struct draft *draft, const char *name, bool replace, struct vusim_error *err);
/* Gives it its name, durably. */
bool draft_publish(struct draft *draft, struct vusim_error *err);
void draft_close(struct draft *draft);

/* Sets the error from errno, and is false. */
bool draft_failed(const struct draft *draft, struct vusim_error *err);

#endif
