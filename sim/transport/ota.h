/* Hands a secured packet to a card, as a terminal does that got it from the network (TS 31.111
 * 7.1.1). */
#ifndef SIM_TRANSPORT_OTA_H
#define SIM_TRANSPORT_OTA_H

#include "applet/ota/sms.h"
#include "sim/transport/toolkit.h"

/* One ENVELOPE, as toolkit_send_envelope(). */
bool ota_send_message(struct link *link, uint8_t cla, bytes_t tpdu, struct writer *report, sw_t *sw,
                      struct vusim_error *err);

struct ota_delivery {
    /* Sends no TERMINAL PROFILE and fetches nothing, for a card that a terminal is using. */
    bool is_guest;
    /* Is shown each proactive command but those that carry the response. May be NULL. */
    void (*observe)(void *context, bytes_t objects);
    void *context;
    struct writer response; /* gains the response packet from 02 71 00 on, if one comes */
    const char *reason;     /* as link_reason() after the last ENVELOPE */
};

/* Sends each part of `command`, and performs what the card then asks for. A card that refuses an
 * ENVELOPE is a failed check. */
bool ota_deliver(struct link *link, const struct sms *command, struct ota_delivery *delivery,
                 struct vusim_error *err);

#endif
