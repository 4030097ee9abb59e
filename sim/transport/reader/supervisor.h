/* The process that runs a private pcscd and clears up after it. It has a session of its own, so it
 * outlives whatever kills this process or its group, and it acts when its line to us goes dead. */
#ifndef SIM_TRANSPORT_READER_SUPERVISOR_H
#define SIM_TRANSPORT_READER_SUPERVISOR_H

#include <sys/types.h>

#include "sim/transport/reader/locate.h"

#define SUPERVISOR_SOCKET "pcscd.comm"
#define SUPERVISOR_LOG "pcscd.log"

enum {
    SUPERVISOR_FOLDER_MAX = 96 /* leaves room in a socket's path */
};

struct supervisor {
    pid_t pid;
    int line;
    char folder[SUPERVISOR_FOLDER_MAX]; /* holds pcscd's socket and log, and the slots' sockets */
};

/* On return the socket listens, though pcscd may still be starting. */
bool supervisor_start(struct supervisor *supervisor, const struct pcscd_parts *parts, size_t slots,
                      struct vusim_error *err);
/* Returns once pcscd and the folder are gone. */
void supervisor_stop(struct supervisor *supervisor);

#endif
