/* A card that shows what reached it: it answers with its mark, the number of its resets, and the
 * first bytes of the command. */
#ifndef TESTS_SIM_TRANSPORT_READER_ECHO_CARD_H
#define TESTS_SIM_TRANSPORT_READER_ECHO_CARD_H

#include <stdatomic.h>

#include "sim/transport/link.h"

#define ECHO_ATR "3B00"

enum {
    ECHO_MAX = APDU_DATA_MAX - 2
};

struct echo_card {
    struct link link;
    uint8_t mark;
    atomic_uchar resets;
};

static inline bool echo_transmit(struct link *link, bytes_t command, struct writer *data, sw_t *sw,
                                 struct vusim_error *err)
{
    (void)err;
    const struct echo_card *card = (struct echo_card *)link;
    put_byte(data, card->mark);
    put_byte(data, card->resets);
    put_bytes(data, bytes_slice(command, 0, ECHO_MAX));
    *sw = SW_OK;
    return true;
}

static inline bool echo_reset(struct link *link, struct vusim_error *err)
{
    (void)err;
    ((struct echo_card *)link)->resets++;
    return true;
}

static inline bool echo_atr(struct link *link, struct writer *atr, struct vusim_error *err)
{
    (void)link, (void)err;
    put_number(atr, 2, 0x3B00);
    return true;
}

static inline struct echo_card echo_card(uint8_t mark)
{
    static const struct link_ops ops = {echo_transmit, echo_reset, echo_atr};
    return (struct echo_card){.link.ops = &ops, .mark = mark};
}

#endif
