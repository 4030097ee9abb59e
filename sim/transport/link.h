/* The terminal's end of a connection to a card, in this process or in a PC/SC reader. One thread
 * at a time may use a link. */
#ifndef SIM_TRANSPORT_LINK_H
#define SIM_TRANSPORT_LINK_H

#include "apdu/apdu.h"
#include "base/writer.h"
#include "sim/codec/capture/capture.h"
#include "sim/codec/exchange.h"
#include "sim/support/error.h"

struct link;

struct link_ops {
    bool (*transmit)(struct link *link, bytes_t command, struct writer *data, sw_t *sw,
                     struct vusim_error *err);
    bool (*reset)(struct link *link, struct vusim_error *err);
    bool (*atr)(struct link *link, struct writer *atr, struct vusim_error *err);
    const char *(*reason)(const struct link *link); /* may be NULL */
    void (*close)(struct link *link);
};

/* An implementation puts this first in its own struct. */
struct link {
    const struct link_ops *ops;
    struct capture *capture;                                          /* may be NULL; not owned */
    void (*observe)(void *observer, const struct exchange *exchange); /* may be NULL */
    void *observer;
};

/* One exchange as it is. Appends the response data; false only if the card cannot be reached. */
bool link_transmit(struct link *link, bytes_t command, struct writer *data, sw_t *sw,
                   struct vusim_error *err);
/* A whole command: repeats it after 6Cxx, and gathers the data behind 61xx. */
bool link_command(struct link *link, bytes_t command, struct writer *data, sw_t *sw,
                  struct vusim_error *err);

/* A cold reset. `atr` may be NULL. */
bool link_reset(struct link *link, struct writer *atr, struct vusim_error *err);
/* The ATR, without a reset. */
bool link_atr(struct link *link, struct writer *atr, struct vusim_error *err);
/* As card_reason(), where the card is ours to ask; else NULL. */
const char *link_reason(const struct link *link);
/* NULL is allowed. */
void link_close(struct link *link);

#endif
