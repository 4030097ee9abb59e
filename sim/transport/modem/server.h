/* Answers the programs at an outlet, one line at a time. Each has its own echo and error format,
 * and starts with those that the last one left: ModemManager sets them once, and reconnects. */
#ifndef SIM_TRANSPORT_MODEM_SERVER_H
#define SIM_TRANSPORT_MODEM_SERVER_H

#include "sim/transport/modem/outlet.h"
#include "sim/transport/modem/sim.h"

enum {
    MODEM_PEERS_MAX = 16 /* at a time; more wait their turn */
};

/* Returns once `stop` can be read. `trace` may be NULL. */
bool modem_serve(const struct outlet *outlet, struct modem_sim *sim, note_sink *trace, int stop,
                 struct vusim_error *err);

#endif
