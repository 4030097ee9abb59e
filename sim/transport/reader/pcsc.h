/* A link to the card in any PC/SC reader. */
#ifndef SIM_TRANSPORT_READER_PCSC_H
#define SIM_TRANSPORT_READER_PCSC_H

#include "sim/transport/link.h"

/* `name` is a reader's name, a part of just one's name, or its number from 0; NULL is the first
 * reader that holds a card. The card is not reset. The link holds a PC/SC transaction until
 * it is released or closed, and starts with `spares_last_try`. */
struct link *pcsc_open(const char *name, struct vusim_error *err);

#endif
