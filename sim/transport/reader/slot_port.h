/* The card's side of our own driver. */
#ifndef SIM_TRANSPORT_READER_SLOT_PORT_H
#define SIM_TRANSPORT_READER_SLOT_PORT_H

#include "sim/transport/reader/folder.h"
#include "sim/transport/reader/server.h"

/* Takes over the claim, even on failure. */
struct port *slot_port_open(const struct claim *claim, note_sink *notes, struct vusim_error *err);

#endif
