/* Plays a case's steps with its card, as the network for someone's gNB and terminal. */
#ifndef SIM_LAB_LISTEN_LISTEN_H
#define SIM_LAB_LISTEN_LISTEN_H

#include "sim/lab/conform/result.h"
#include "sim/transport/local.h"
#include "sim/transport/reader/vpcd.h"

enum {
    HOOK_MAX = 8192
};

/* What it points to must outlive the rig. */
struct listen_options {
    const char *address;
    char *const *command; /* that is the terminal; NULL if someone else switches that */
    const char *hook;     /* a shell command that stands in for the operator; may be NULL */
    /* Without a command, the card is served in one of these. */
    const char *folder;
    const struct vpcd_address *vpcd;
    uint64_t timeout_ms;
    bool spares_cipher;
    const struct node *settings; /* applied to each card; may be NULL */
    struct card_options card;    /* its notes get the operator's steps too */
};

struct rig;

/* Until it is closed, SIGINT, SIGTERM and SIGHUP make listen_run() fail. */
struct rig *listen_open(const struct listen_options *options, struct vusim_error *err);
void listen_close(struct rig *rig);

/* As bench_run(). It leaves the terminal switched off. */
bool listen_run(struct rig *rig, struct result *result, struct vusim_error *err);

#endif
