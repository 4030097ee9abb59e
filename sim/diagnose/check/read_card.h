/* Copies what a terminal can see of a card in a reader, so that the same rules can judge it. It
 * sends SELECT, READ, GET IDENTITY and VERIFY alone, and the last with a PIN at most once. */
#ifndef SIM_DIAGNOSE_CHECK_READ_CARD_H
#define SIM_DIAGNOSE_CHECK_READ_CARD_H

#include "applet/usim/suci.h"
#include "sim/cards/stream.h"
#include "sim/transport/link.h"

/* What the card showed, beside the files that could be copied from it. */
struct card_reading {
    bool locked;      /* by PIN1, so that next to nothing could be read */
    bool asked;       /* GET IDENTITY */
    sw_t identity_sw; /* its status */
    bool has_suci;
    struct suci suci;
};

/* Fills an all-zero `card`, which the caller frees. */
bool read_card(struct link *link, const char *pin, struct card_data *card,
               struct card_reading *reading, struct vusim_error *err);

#endif
