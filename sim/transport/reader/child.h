/* Runs a program in the foreground, as if this process were not in between. */
#ifndef SIM_TRANSPORT_READER_CHILD_H
#define SIM_TRANSPORT_READER_CHILD_H

#include "sim/support/error.h"

/* Returns what a shell would: its exit status, 128 plus the signal that ended it, or with a
 * message 127 if it was not found and 126 if it cannot be run. It gets the signals that are sent to
 * this process, and is killed if this process is. Other threads must block signals. */
int child_run(char *const *words, struct vusim_error *err);

#endif
