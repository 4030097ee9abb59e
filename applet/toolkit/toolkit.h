/* The toolkit, for the rest of the card (TS 102 221 7.4.2, TS 102 223). All that it keeps is part
 * of the command's transaction, and is forgotten at a reset. */
#ifndef APPLET_TOOLKIT_TOOLKIT_H
#define APPLET_TOOLKIT_TOOLKIT_H

#include "apdu/cat.h"
#include "applet/runtime/runtime.h"

enum {
    TOOLKIT_PROFILE_MAX = 64, /* of a terminal profile; TS 102 223 defines 39 bytes */
    TOOLKIT_QUEUE_MAX = 32,   /* commands that wait */
    TOOLKIT_STATE_MAX = 4 + TOOLKIT_PROFILE_MAX + CAT_COMMAND_MAX + 6, /* see toolkit_save() */
};

sw_t toolkit_terminal_profile(struct vusim_call *call, const apdu_t *apdu);
sw_t toolkit_fetch(struct vusim_call *call, const apdu_t *apdu);
sw_t toolkit_terminal_response(struct vusim_call *call, const apdu_t *apdu);
sw_t toolkit_envelope(struct vusim_call *call, const apdu_t *apdu);

/* Takes a short message that is a secured packet, or part of one; any other gets
 * SW_INS_NOT_SUPPORTED. In applet/ota/download.c. */
sw_t ota_download(struct vusim_call *call, bytes_t tpdu);

/* Whether the terminal has sent a profile that offers this proactive command. */
bool toolkit_offers(const struct card *card, uint8_t type, uint8_t qualifier);
/* How many more commands can be queued. */
size_t toolkit_room(const struct card *card);
/* Queues a command of the card's own, and gives it its number. `objects` are those that follow the
 * device identities. 6A81 if the terminal does not offer it, 6700 if it is longer than
 * CAT_COMMAND_MAX, 6A84 if the queue is full. If the terminal is busy, it is offered again at up to
 * three later polls. */
sw_t toolkit_queue(struct vusim_call *call, uint8_t type, uint8_t qualifier, uint8_t destination,
                   bytes_t objects);

/* Whether a proactive command waits to be fetched or answered. */
bool toolkit_is_busy(const struct card *card);
/* What SUSPEND UICC stores of an idle toolkit; nothing before TERMINAL PROFILE. */
void toolkit_save(const struct card *card, struct writer *w);
/* Takes that off the front of `rest`. False if it is damaged. */
bool toolkit_take_saved(bytes_t *rest, bytes_t *saved);
sw_t toolkit_restore(struct vusim_call *call, bytes_t saved);

#endif
