/* The terminal's end of a connection to a card, in this process or in a PC/SC reader. One thread
 * at a time may use a link. */
#ifndef SIM_TRANSPORT_LINK_H
#define SIM_TRANSPORT_LINK_H

#include "apdu/apdu.h"
#include "base/writer.h"
#include "sim/codec/capture/capture.h"
#include "sim/codec/exchange.h"
#include "sim/support/error.h"
#include "sim/transport/command.h"

struct link;

struct link_ops {
    bool (*transmit)(struct link *link, bytes_t command, struct writer *data, sw_t *sw,
                     struct vusim_error *err);
    bool (*reset)(struct link *link, struct vusim_error *err);
    bool (*atr)(struct link *link, struct writer *atr, struct vusim_error *err);
    const char *(*reason)(const struct link *link); /* may be NULL */
    void (*close)(struct link *link);
    /* NULL unless other programs can reach the card. */
    void (*release)(struct link *link);
    bool (*hold)(struct link *link, bool *was_reset, struct vusim_error *err);
};

/* An implementation puts this first in its own struct. */
struct link {
    const struct link_ops *ops;
    struct capture *capture;                                          /* may be NULL; not owned */
    void (*observe)(void *observer, const struct exchange *exchange); /* may be NULL */
    void *observer;
    uint16_t proactive_len; /* of the command that the card last announced with 91xx; 0: none */
    bool t1;                /* commands travel as whole APDUs, and not as T=0 has them */
    bool spares_last_try;   /* a command that might spend a key's last try fails as bad input */
};

/* Codes a command for the link's protocol. T=0 has P3 in every command and no Le after data; T=1
 * has Le just where data is to come back (TS 102 221 7.3.1.1, 7.3.2). */
void link_put_command(const struct link *link, struct writer *w, uint32_t header, bytes_t data,
                      size_t le);

/* One exchange as it is. Appends the response data; false only if the card cannot be reached, or
 * under `spares_last_try`. */
bool link_transmit(struct link *link, bytes_t command, struct writer *data, sw_t *sw,
                   struct vusim_error *err);
/* A whole command: repeats it after 6Cxx, gathers the data behind 61xx, and gives 9000 for 91xx. */
bool link_command(struct link *link, bytes_t command, struct writer *data, sw_t *sw,
                  struct vusim_error *err);
/* The same, but 91xx stays. */
bool link_command_as_is(struct link *link, bytes_t command, struct writer *data, sw_t *sw,
                        struct vusim_error *err);
/* As link_command(), from the command's parts. `out` may be NULL. */
bool link_ask(struct link *link, uint32_t header, bytes_t data, size_t le, struct writer *out,
              sw_t *sw, struct vusim_error *err);

/* A link starts with the card to itself. While it waits for a person, it can let other programs
 * at the card; it must then hold it again before the next command. */
void link_release(struct link *link);
bool link_hold(struct link *link, bool *was_reset, struct vusim_error *err);
/* Whether other programs can reach the card, as they can in a reader. */
bool link_is_shared(const struct link *link);

/* A cold reset. `atr` may be NULL. */
bool link_reset(struct link *link, struct writer *atr, struct vusim_error *err);
/* The ATR, without a reset. */
bool link_atr(struct link *link, struct writer *atr, struct vusim_error *err);
/* As card_reason(), where the card is ours to ask; else NULL. */
const char *link_reason(const struct link *link);
/* NULL is allowed. */
void link_close(struct link *link);

#endif
