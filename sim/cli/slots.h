/* What exec and serve have in common. */
#ifndef SIM_CLI_SLOTS_H
#define SIM_CLI_SLOTS_H

#include "sim/cli/cards.h"
#include "sim/transport/reader/slot_cards.h"

#define CLI_VERBOSE_OPTION                                                                         \
    {                                                                                              \
        "verbose", NULL, "print each command and response on stderr, in hex and decoded"           \
    }

/* Returns an exit status. */
typedef int cli_slots_user(const struct cli_args *args, struct slot_cards *slots,
                           struct vusim_error *err);

/* Starts the cards of every --card, as far as `room` goes, for as long as `use` runs. */
int cli_with_slots(const struct cli_args *args, size_t room, cli_slots_user *use,
                   struct vusim_error *err);

#endif
