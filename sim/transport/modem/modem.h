/* A modem's AT interface to a card (TS 27.007), without any I/O of its own. */
#ifndef SIM_TRANSPORT_MODEM_MODEM_H
#define SIM_TRANSPORT_MODEM_MODEM_H

#include "sim/transport/modem/session.h"

/* Takes characters as they come, echoes them, and answers each line that they complete. */
void modem_receive(struct at_session *session, bytes_t input);

#endif
