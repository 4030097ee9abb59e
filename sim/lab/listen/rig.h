/* What a listening bench is connected to, and its waiting for any of them. */
#ifndef SIM_LAB_LISTEN_RIG_H
#define SIM_LAB_LISTEN_RIG_H

#include "sim/lab/listen/amf.h"
#include "sim/transport/reader/child.h"
#include "sim/transport/reader/private.h"
#include "sim/transport/reader/vpcd.h"

enum {
    HOOK_MAX = 8192,
    REPLY_MAX = 2048,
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

struct rig {
    struct stage stage;
    struct listen_options options;
    struct amf amf;

    struct private_pcscd *pcscd; /* with a command */
    struct server *server;       /* without, while the card is in */
    bool card_is_in, is_on;
    struct child terminal;

    /* Our own terminal connects here, and takes the steps that no other can be told of. */
    char steps_address[160];
    struct n2 steps_listener, steps;
    bool takes_steps; /* in this case */
    bool has_cell, had_cell;
    struct tai cell;

    /* From that terminal, or a line from the operator. */
    bool asks_operator, has_reply, input_has_ended;
    uint8_t reply[REPLY_MAX];
    size_t reply_len;
};

void rig_catch_signals(bool catches);
/* Waits a moment, and takes what comes. NEXT_END if nothing did. */
enum next rig_tend(struct rig *rig, struct vusim_error *err);

typedef bool rig_condition(struct rig *rig, void *context);
/* Tends until `holds`, which may be NULL; NEXT_END once `limit_ms` has passed. */
enum next rig_await(struct rig *rig, rig_condition *holds, void *context, uint64_t limit_ms,
                    struct vusim_error *err);

/* Each does nothing if the card is there already. */
bool rig_insert_card(struct rig *rig, struct vusim_error *err);
bool rig_remove_card(struct rig *rig, struct vusim_error *err);

#endif
