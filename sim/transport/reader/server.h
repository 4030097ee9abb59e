/* A thread that answers a reader for one card, and waits for the reader whenever it is away. */
#ifndef SIM_TRANSPORT_READER_SERVER_H
#define SIM_TRANSPORT_READER_SERVER_H

#include "sim/transport/link.h"

/* The card's side of one kind of reader. An implementation puts this first in its own struct. */
struct port {
    /* A connection to the reader; -1 if there is none yet. It may wait, until `stop` can be read.
     */
    int (*connect)(struct port *port, int stop);
    /* Answers until the connection ends. */
    void (*converse)(struct port *port, int fd, struct link *card);
    /* Makes the card unreachable for new connections. May be NULL. */
    void (*withdraw)(struct port *port);
    void (*close)(struct port *port);
    note_sink *notes;
    char name[300]; /* "slot 0", "vpcd at 127.0.0.1:35963" */
};

struct server;

/* Takes over `port`, even on failure. The card belongs to the server's thread until the stop. */
struct server *server_start(struct port *port, struct link *card, struct vusim_error *err);
/* Lets a command that is under way finish. NULL is allowed. */
void server_stop(struct server *server);

/* Appends the card's response with its status word. Each of these notes why it failed. */
bool port_transmit(const struct port *port, struct link *card, bytes_t command,
                   struct writer *response);
bool port_reset(const struct port *port, struct link *card, struct writer *atr);

/* Waits for `events` on `fd`. False after `timeout_ms` (-1 for none), or once `stop` can be read.
 */
bool port_wait(int fd, short events, int stop, int timeout_ms);
bool port_stopped(int stop);

#endif
