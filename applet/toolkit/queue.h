/* The proactive commands that wait, of which the terminal sees one at a time, and what the card
 * knows of the terminal. */
#ifndef APPLET_TOOLKIT_QUEUE_H
#define APPLET_TOOLKIT_QUEUE_H

#include "applet/toolkit/toolkit.h"

struct terminal {
    uint8_t profile[TOOLKIT_PROFILE_MAX];
    uint8_t last_number; /* of a proactive command */
    uint8_t abandoned;   /* the number of one that a new TERMINAL PROFILE overtook, or 0 */
    /* What the terminal was last told. */
    uint8_t menu[CAT_COMMAND_MAX];
    uint8_t menu_len;
    uint32_t events;
    uint16_t poll_seconds;
};

struct queued {
    struct cat_details details;
    uint8_t owner; /* an applet, or APPLET_UICC for the card itself */
    uint8_t retries;
    uint8_t len;
    uint8_t bytes[CAT_COMMAND_MAX];
};

/* NULL before TERMINAL PROFILE. */
const struct terminal *terminal_known(const struct card *card);
/* To change it; NULL if memory ran out. */
struct terminal *terminal_edit(struct vusim_call *call);

/* As toolkit_queue(), for any owner. */
sw_t queue_add(struct vusim_call *call, uint8_t owner, struct cat_details details,
               uint8_t destination, bytes_t objects);
/* The command that 91xx announces, which is then outstanding; NULL if there is none. */
const struct queued *queue_fetch(struct vusim_call *call);
/* The command that was fetched and has no response yet, or NULL. */
const struct queued *queue_outstanding(const struct card *card);
/* Ends the outstanding command, and announces the next. */
void queue_finish(struct vusim_call *call);
/* Keeps the outstanding command for queue_wake(); false if it has had its retries. */
bool queue_put_off(struct vusim_call *call);
void queue_wake(struct vusim_call *call);
/* After a new profile: drops the outstanding command, and those that are no longer offered. */
void queue_review(struct vusim_call *call);

#endif
