/* What the driver and a card say to each other.
 *
 * The card of slot N listens on the SOCK_SEQPACKET socket FOLDER/slotN, and the driver connects.
 * A packet is a kind, a serial number and a body. Only the driver asks, and an answer repeats the
 * kind and the number. Either side hangs up on anything else. */
#ifndef SIM_TRANSPORT_READER_WIRE_H
#define SIM_TRANSPORT_READER_WIRE_H

#include <sys/un.h>

#include "base/bytes.h"

#define READER_NAME "vusim"
#define READER_FOLDER "/run/vusim"

enum {
    READER_SLOTS_MAX = 16, /* all that pcscd has */
    WIRE_VERSION = 1,
    WIRE_HEADER_LEN = 2,
    WIRE_BODY_MAX = 4 + 3 + 65536 + 3 + 2, /* the longest command that pcscd passes on */
};

enum wire_kind {
    WIRE_GREETING = 'G', /* the version and the number of slots; answered by the version */
    WIRE_RESET = 'R',    /* nothing; answered by the ATR */
    WIRE_APDU = 'A',     /* a command; answered by the response with its status word */
};

struct wire_header {
    uint8_t kind;
    uint8_t serial;
};

/* False if the path is too long for a socket. */
bool wire_address(const char *folder, size_t slot, struct sockaddr_un *address);

bool wire_send(int fd, struct wire_header header, bytes_t body);
/* Fills `buffer`, to which `body` then points. False at the end of the connection, after the
 * socket's timeout, and for a packet that is too short or too long. */
bool wire_receive(int fd, struct wire_header *header, uint8_t *buffer, size_t size, bytes_t *body);

/* The user at the other end, as the kernel tells it. */
bool wire_peer(int fd, uint32_t *uid);

#endif
