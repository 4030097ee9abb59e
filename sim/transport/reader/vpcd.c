/* A message is a big-endian length in two bytes, then an APDU or one control byte. */
#include "sim/transport/reader/vpcd.h"

#include <errno.h>
#include <fcntl.h>
#include <netdb.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/secret.h"
#include "sim/support/parse.h"

#define DEFAULT_HOST "127.0.0.1"

enum {
    DEFAULT_PORT = 35963,
    LENGTH_LEN = 2,
    RETRY_MS = 100,
    CONNECT_MS = 5000,
    KEEPALIVE_S = 10,
};

enum control {
    POWER_OFF = 0,
    POWER_ON = 1,
    RESET = 2,
    GET_ATR = 4, /* how vpcd polls for the card, so it changes nothing */
};

struct vpcd_port {
    struct port port;
    struct addrinfo *addresses;
    bool tried, said_waiting;
    bool powered;
    uint8_t input[LENGTH_LEN + UINT16_MAX];
};

bool vpcd_parse_address(const char *text, struct vpcd_address *address, struct vusim_error *err)
{
    const bool bracketed = text[0] == '[';
    const bool only_port = text[0] != '\0' && text[strspn(text, "0123456789")] == '\0';
    const char *host = text + bracketed;
    const size_t len = only_port ? 0 : strcspn(host, bracketed ? "]" : ":");
    const char *rest = host + len + (bracketed && host[len] == ']');
    const char *port = only_port ? text : *rest == ':' ? rest + 1 : NULL;
    if ((bracketed && host[len] != ']') || len >= sizeof address->host ||
        (port ? strchr(port, ':') != NULL : *rest != '\0'))
        return bad_input(err, "'%s' is not HOST:PORT or [IPV6]:PORT", text);

    uint64_t number = DEFAULT_PORT;
    if (port && !parse_number(port, 1, UINT16_MAX, &number, err)) {
        error_prefix(err, "the port: ");
        return false;
    }
    *address = (struct vpcd_address){DEFAULT_HOST, (uint16_t)number};
    if (len > 0)
        snprintf(address->host, sizeof address->host, "%.*s", (int)len, host);
    return true;
}

static void set_option(int fd, int level, int name, int value)
{
    setsockopt(fd, level, name, &value, sizeof value);
}

/* vpcd's ports are among those that Linux hands to clients, so in the end a retry connects to
 * itself, and would keep vpcd from listening. */
static bool reached_another(int fd)
{
    struct sockaddr_storage ours = {0};
    struct sockaddr_storage theirs = {0};
    socklen_t len = sizeof ours;
    if (getsockname(fd, (struct sockaddr *)&ours, &len) != 0 ||
        getpeername(fd, (struct sockaddr *)&theirs, &len) != 0)
        return false;
    if (!bytes_equal(bytes_at(&ours, len), bytes_at(&theirs, len)))
        return true;
    const struct linger no_time_wait = {.l_onoff = 1};
    setsockopt(fd, SOL_SOCKET, SO_LINGER, &no_time_wait, sizeof no_time_wait);
    return false;
}

static int connect_to(const struct addrinfo *address, int stop)
{
    const int fd = socket(address->ai_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (fd < 0)
        return -1;
    if ((connect(fd, address->ai_addr, address->ai_addrlen) == 0 || errno == EINPROGRESS) &&
        port_wait(fd, POLLOUT, stop, CONNECT_MS) && reached_another(fd) &&
        fcntl(fd, F_SETFL, 0) == 0) {
        set_option(fd, IPPROTO_TCP, TCP_NODELAY, 1);
        /* A host that was switched off does not hang up. */
        set_option(fd, SOL_SOCKET, SO_KEEPALIVE, 1);
        set_option(fd, IPPROTO_TCP, TCP_KEEPIDLE, KEEPALIVE_S);
        set_option(fd, IPPROTO_TCP, TCP_KEEPINTVL, KEEPALIVE_S);
        return fd;
    }
    close(fd);
    return -1;
}

static int connect_to_vpcd(struct port *port, int stop)
{
    struct vpcd_port *self = (struct vpcd_port *)port;
    if (self->tried)
        port_wait(-1, 0, stop, RETRY_MS);
    self->tried = true;
    int fd = -1;
    for (const struct addrinfo *at = self->addresses; at && fd < 0; at = at->ai_next)
        fd = connect_to(at, stop);
    if (port_stopped(stop))
        return fd;
    if (fd < 0 && !self->said_waiting)
        note(port->notes, "%s: nothing listens there; waiting for pcscd", port->name);
    if (fd >= 0 && self->said_waiting)
        note(port->notes, "%s: connected", port->name);
    self->said_waiting = fd < 0;
    return fd;
}

static bool power_up(struct vpcd_port *self, struct link *card)
{
    self->powered = port_reset(&self->port, card, NULL);
    return self->powered;
}

/* Appends the answer, if the message has one. */
static bool obey(struct vpcd_port *self, struct link *card, bytes_t message, struct writer *answer)
{
    struct vusim_error err;
    if (message.len == 0)
        return true;
    /* A PIN that was verified must not outlast the power, or the connection. */
    if (message.len > 1)
        return (self->powered || power_up(self, card)) &&
               port_transmit(&self->port, card, message, answer);
    switch (message.data[0]) {
    case POWER_OFF:
        self->powered = false;
        return true;
    case POWER_ON:
    case RESET:
        return power_up(self, card);
    case GET_ATR:
        return link_atr(card, answer, &err);
    default:
        return true;
    }
}

/* The length and the body leave in one write, and so in one segment. */
static bool answer_message(struct vpcd_port *self, int fd, struct link *card, bytes_t message)
{
    uint8_t output[LENGTH_LEN + APDU_RESPONSE_MAX];
    struct writer answer = writer_on(output + LENGTH_LEN, APDU_RESPONSE_MAX);
    bool ok = obey(self, card, message, &answer);
    const size_t len = LENGTH_LEN + answer.len;
    store_number(output, LENGTH_LEN, answer.len);
    if (ok && answer.len > 0)
        ok = send(fd, output, len, MSG_NOSIGNAL) == (ssize_t)len;
    secret_wipe(output, len);
    return ok;
}

/* Answers each whole message among the `*held` bytes, and keeps the rest. */
static bool answer_input(struct vpcd_port *self, int fd, struct link *card, size_t *held)
{
    bytes_t rest = bytes_at(self->input, *held);
    while (rest.len >= LENGTH_LEN) {
        const size_t len = (size_t)bytes_number(bytes_slice(rest, 0, LENGTH_LEN));
        if (rest.len < LENGTH_LEN + len)
            break;
        if (!answer_message(self, fd, card, bytes_slice(rest, LENGTH_LEN, len)))
            return false;
        rest = bytes_from(rest, LENGTH_LEN + len);
    }
    if (rest.len > 0)
        memmove(self->input, rest.data, rest.len);
    secret_wipe(self->input + rest.len, *held - rest.len);
    *held = rest.len;
    return true;
}

static void converse(struct port *port, int fd, struct link *card)
{
    struct vpcd_port *self = (struct vpcd_port *)port;
    self->powered = false;
    size_t held = 0;
    do {
        /* vpcd writes the length alone, and its body waits for our acknowledgement, which Linux
         * would delay by 40 ms. The option does not last. */
        set_option(fd, IPPROTO_TCP, TCP_QUICKACK, 1);
        const ssize_t got =
            TEMP_FAILURE_RETRY(recv(fd, self->input + held, sizeof self->input - held, 0));
        if (got <= 0)
            break;
        held += (size_t)got;
    } while (answer_input(self, fd, card, &held));
    secret_wipe(self->input, held);
}

static void close_port(struct port *port)
{
    freeaddrinfo(((struct vpcd_port *)port)->addresses);
    free(port);
}

struct port *vpcd_port_open(const struct vpcd_address *address, size_t slot, note_sink *notes,
                            struct vusim_error *err)
{
    const size_t number = address->port + slot;
    if (number > UINT16_MAX) {
        error_set(err, VUSIM_BAD_INPUT, "there is no port %zu for slot %zu", number, slot);
        return NULL;
    }
    struct vpcd_port *self = calloc(1, sizeof *self);
    if (!self) {
        (void)out_of_memory(err);
        return NULL;
    }
    self->port = (struct port){connect_to_vpcd, converse, NULL, close_port, notes};
    const bool v6 = strchr(address->host, ':') != NULL;
    snprintf(self->port.name, sizeof self->port.name, "vpcd at %s%s%s:%zu", v6 ? "[" : "",
             address->host, v6 ? "]" : "", number);

    char service[8];
    snprintf(service, sizeof service, "%zu", number);
    const struct addrinfo hints = {.ai_flags = AI_NUMERICSERV, .ai_socktype = SOCK_STREAM};
    const int error = getaddrinfo(address->host, service, &hints, &self->addresses);
    if (error == 0)
        return &self->port;
    error_set(err, VUSIM_ENVIRONMENT, "%s: %s", self->port.name, gai_strerror(error));
    free(self);
    return NULL;
}
