/* The process that runs a private pcscd and clears up after it. It has a session of its own, so it
 * outlives whatever kills this process or its group, and it acts when its line to us goes dead. */
#ifndef SIM_TRANSPORT_READER_SUPERVISOR_H
#define SIM_TRANSPORT_READER_SUPERVISOR_H

#include <sys/types.h>

#include "sim/transport/reader/locate.h"

#define KEEPER_SOCKET "pcscd.comm"
#define KEEPER_LOG "pcscd.log"

enum {
    KEEPER_FOLDER_MAX = 96 /* leaves room in a socket's path */
};

struct keeper {
    pid_t pid;
    int line;
    char folder[KEEPER_FOLDER_MAX]; /* holds pcscd's socket and log, and the slots' sockets */
};

/* On return the socket listens, though pcscd may still be starting. */
bool keeper_start(struct keeper *keeper, const struct pcscd_parts *parts, size_t slots,
                  struct vusim_error *err);
/* Returns once pcscd and the folder are gone. */
void keeper_stop(struct keeper *keeper);

#endif
