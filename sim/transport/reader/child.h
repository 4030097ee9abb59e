/* Runs another program. */
#ifndef SIM_TRANSPORT_READER_CHILD_H
#define SIM_TRANSPORT_READER_CHILD_H

#include <sys/types.h>

#include "sim/support/error.h"

/* In the foreground, as if this process were not in between. Returns what a shell would: its exit
 * status, 128 plus the signal that ended it, or with a message 127 if it was not found and 126 if
 * it cannot be run. It gets the signals that are sent to this process, and is killed if this
 * process is. Other threads must block signals. */
int child_run(char *const *words, struct vusim_error *err);

/* All zero is none. */
struct child {
    pid_t pid; /* 0 once all of its group have ended */
    bool has_ended;
    int status; /* as from child_run() */
};

/* In the background, as the leader of a process group, with no stdin and `output` as its stdout.
 * `settings` are "NAME=VALUE", up to a NULL. It is killed if this process is. */
bool child_start(struct child *child, char *const *words, char *const *settings, int output,
                 struct vusim_error *err);
/* Whether it has ended, with all that it started. */
bool child_reap(struct child *child);
void child_kill(struct child *child);

#endif
