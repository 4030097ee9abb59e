#ifndef TESTS_SIM_TRANSPORT_PLAYED_CARD_H
#define TESTS_SIM_TRANSPORT_PLAYED_CARD_H

#include "sim/transport/link.h"
#include "tests/support/test.h"

/* A card that plays a dialogue: the command it expects, its response, and so on. */
struct played {
    struct link link;
    const char *const *lines;
};

static bool play(struct link *link, bytes_t command, struct writer *data, sw_t *sw,
                 struct vusim_error *err)
{
    (void)err;
    struct played *played = (struct played *)link;
    ck_assert_ptr_nonnull(played->lines[0]);
    assert_hex(command, played->lines[0]);
    const bytes_t response = hex(played->lines[1]);
    put_bytes(data, bytes_slice(response, 0, response.len - 2));
    *sw = (sw_t)bytes_number(bytes_from(response, response.len - 2));
    played->lines += 2;
    return true;
}

static const struct link_ops played_ops = {.transmit = play};

#endif
