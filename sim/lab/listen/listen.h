/* Plays a case's steps with its card, as the network for someone's gNB and terminal. */
#ifndef SIM_LAB_LISTEN_LISTEN_H
#define SIM_LAB_LISTEN_LISTEN_H

#include "sim/lab/listen/rig.h"

/* Until it is closed, SIGINT, SIGTERM and SIGHUP make listen_run() fail. */
struct rig *listen_open(const struct listen_options *options, struct vusim_error *err);
void listen_close(struct rig *rig);

/* As bench_run(). It leaves the terminal switched off. */
bool listen_run(struct rig *rig, struct result *result, struct vusim_error *err);

#endif
