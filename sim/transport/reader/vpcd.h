/* The card's side of vsmartcard's driver, vpcd, which listens on a TCP port for each slot. */
#ifndef SIM_TRANSPORT_READER_VPCD_H
#define SIM_TRANSPORT_READER_VPCD_H

#include "sim/transport/reader/server.h"

struct vpcd_address {
    char host[256];
    uint16_t port;
};

/* Takes HOST:PORT, [IPV6]:PORT, HOST or PORT. What is left out comes from 127.0.0.1:35963. */
bool vpcd_parse_address(const char *text, struct vpcd_address *address, struct vusim_error *err);

/* For the port `slot` after the address's. The host is looked up now, and connected to later. */
struct port *vpcd_port_open(const struct vpcd_address *address, size_t slot, note_sink *notes,
                            struct vusim_error *err);

#endif
