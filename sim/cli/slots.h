/* What exec, serve and modem have in common. */
#ifndef SIM_CLI_SLOTS_H
#define SIM_CLI_SLOTS_H

#include <signal.h>

#include "sim/cli/cards.h"
#include "sim/transport/reader/slot_cards.h"

#define CLI_VERBOSE_OPTION                                                                         \
    {                                                                                              \
        "verbose", NULL, "print each command and response on stderr, in hex and decoded"           \
    }

/* Blocks SIGINT, SIGTERM and SIGHUP, for the caller to wait for. Under nohup, SIGHUP stays ignored.
 */
void cli_hold_stop_signals(sigset_t *held);
/* Keeps a socket from taking the place of a stream that came closed, and so from being printed to.
 * A child still finds the stream closed. */
void cli_plug_closed_streams(void);

/* Returns an exit status. */
typedef int cli_slots_user(const struct cli_args *args, struct slot_cards *slots,
                           struct vusim_error *err);

/* Starts the cards of every --card, as far as `room` goes, for as long as `use` runs. */
int cli_with_slots(const struct cli_args *args, size_t room, cli_slots_user *use,
                   struct vusim_error *err);

#endif
