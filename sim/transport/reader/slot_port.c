#include "sim/transport/reader/slot_port.h"

#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/secret.h"

enum {
    SHORTAGE_PAUSE_MS = 100
};

struct slot_port {
    struct port port;
    struct claim claim;
    bool turned_away; /* and said so: the driver keeps asking */
    uint8_t request[WIRE_BODY_MAX];
};

static int accept_driver(struct port *port, int stop)
{
    const struct claim *claim = &((struct slot_port *)port)->claim;
    if (!port_wait(claim->listener, POLLIN, stop, -1))
        return -1;
    const int fd = accept4(claim->listener, NULL, NULL, SOCK_CLOEXEC);
    if (fd < 0) {
        if (errno != EAGAIN)
            port_wait(-1, 0, stop, SHORTAGE_PAUSE_MS);
        return -1;
    }
    uint32_t user = UINT32_MAX;
    if (wire_peer(fd, &user) && claim_admits(claim, user))
        return fd;
    note(port->notes, "%s: refused a connection from user %u", port->name, user);
    close(fd);
    return -1;
}

static bool answer_greeting(struct slot_port *self, int fd)
{
    struct wire_header header;
    bytes_t body;
    if (!wire_receive(fd, &header, self->request, sizeof self->request, &body) ||
        header.kind != WIRE_GREETING || body.len < 2)
        return false;
    const uint8_t version = body.data[0];
    const uint8_t slots = body.data[1];
    note_sink *notes = self->turned_away ? NULL : self->port.notes;
    self->turned_away = version != WIRE_VERSION || self->claim.slot >= slots;
    if (version != WIRE_VERSION)
        note(notes, "%s: pcscd has loaded the driver of another version of vusim", self->port.name);
    else if (self->turned_away)
        note(notes,
             "%s: the reader ends at slot %d, so this card is not seen; raise the number of slots "
             "in its reader.conf.d entry and restart pcscd",
             self->port.name, slots - 1);
    return !self->turned_away && wire_send(fd, header, bytes_at(&version, 1));
}

static bool answer_request(struct slot_port *self, int fd, struct link *card)
{
    struct wire_header header;
    bytes_t body;
    if (!wire_receive(fd, &header, self->request, sizeof self->request, &body))
        return false;
    uint8_t buffer[APDU_RESPONSE_MAX];
    struct writer answer = WRITER_ON(buffer);
    bool ok = false;
    if (header.kind == WIRE_APDU)
        ok = port_transmit(&self->port, card, body, &answer);
    else if (header.kind == WIRE_RESET)
        ok = port_reset(&self->port, card, &answer);
    ok = ok && wire_send(fd, header, writer_bytes(&answer));
    secret_wipe(self->request, body.len);
    secret_wipe(buffer, answer.len);
    return ok;
}

static void converse(struct port *port, int fd, struct link *card)
{
    struct slot_port *self = (struct slot_port *)port;
    for (bool going = answer_greeting(self, fd); going;)
        going = answer_request(self, fd, card);
}

static void withdraw(struct port *port)
{
    folder_release(&((struct slot_port *)port)->claim);
}

static void give_up(const struct claim *claim)
{
    folder_release(claim);
    close(claim->listener);
}

static void close_port(struct port *port)
{
    give_up(&((struct slot_port *)port)->claim);
    free(port);
}

struct port *slot_port_open(const struct claim *claim, note_sink *notes, struct vusim_error *err)
{
    struct slot_port *self = calloc(1, sizeof *self);
    if (!self) {
        give_up(claim);
        (void)out_of_memory(err);
        return NULL;
    }
    self->port = (struct port){accept_driver, converse, withdraw, close_port, notes};
    self->claim = *claim;
    snprintf(self->port.name, sizeof self->port.name, "slot %zu", claim->slot);
    return &self->port;
}
