#include "sim/transport/modem/server.h"

#include <errno.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/secret.h"
#include "sim/transport/modem/modem.h"

enum {
    READ_MAX = 256,
    UNSENT_MAX = 1024 * 1024, /* a peer that asks for more at once is dropped */
};

/* One that does not read its answers is not read from either, and holds up no other. */
struct peer {
    int fd;
    bool is_socket;
    struct at_session session;
    struct writer unsent;
    size_t sent;
    uint8_t buffer[UNSENT_MAX];
};

struct modem_server {
    const struct outlet *outlet;
    struct modem_sim *sim;
    note_sink *trace;
    uint8_t settings[SETTING_COUNT]; /* as the last peer left them */
    size_t count;
    struct peer *peers[MODEM_PEERS_MAX];
};

static void queue(void *context, bytes_t text)
{
    put_bytes(&((struct peer *)context)->unsent, text);
}

static bool add_peer(struct modem_server *server, int fd, bool is_socket)
{
    struct peer *peer = calloc(1, sizeof *peer);
    if (!peer)
        return false;
    peer->fd = fd;
    peer->is_socket = is_socket;
    peer->session = (struct at_session){server->sim, queue, peer, server->trace};
    memcpy(peer->session.settings, server->settings, sizeof server->settings);
    peer->unsent = WRITER_ON(peer->buffer);
    server->peers[server->count++] = peer;
    return true;
}

static void drop_peer(struct modem_server *server, size_t index)
{
    struct peer *peer = server->peers[index];
    if (peer->is_socket)
        close(peer->fd);
    memcpy(server->settings, peer->session.settings, sizeof server->settings);
    WIPE(peer->session);
    secret_wipe(peer->buffer, peer->unsent.len);
    free(peer);
    server->peers[index] = server->peers[--server->count];
}

static void accept_peer(struct modem_server *server)
{
    const int fd = accept4(server->outlet->fd, NULL, NULL, SOCK_CLOEXEC | SOCK_NONBLOCK);
    const int on = 1;
    if (fd < 0)
        return;
    setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
    if (!add_peer(server, fd, true))
        close(fd);
}

static bool may_retry(void)
{
    return errno == EAGAIN || errno == EINTR;
}

static bool flush(struct peer *peer)
{
    const bytes_t rest = bytes_from(writer_bytes(&peer->unsent), peer->sent);
    const ssize_t len = peer->is_socket ? send(peer->fd, rest.data, rest.len, MSG_NOSIGNAL)
                                        : write(peer->fd, rest.data, rest.len);
    if (len < 0)
        return may_retry();
    peer->sent += (size_t)len;
    if (peer->sent == peer->unsent.len) {
        secret_wipe(peer->buffer, peer->sent);
        peer->unsent = WRITER_ON(peer->buffer);
        peer->sent = 0;
    }
    return true;
}

/* False once the peer has gone. */
static bool attend(struct peer *peer)
{
    if (peer->unsent.len > 0)
        return flush(peer);
    uint8_t input[READ_MAX];
    const ssize_t len = read(peer->fd, input, sizeof input);
    if (len <= 0)
        return len < 0 && may_retry();
    modem_receive(&peer->session, bytes_at(input, (size_t)len));
    WIPE(input);
    if (peer->is_socket && (peer->session.is_refused || peer->unsent.overflow))
        return false;
    peer->session.is_refused = false;
    return peer->unsent.len == 0 || flush(peer);
}

static enum next serve_once(struct modem_server *server, int stop, struct vusim_error *err)
{
    const bool listens = server->outlet->terminal < 0;
    struct pollfd waits[2 + MODEM_PEERS_MAX] = {
        {stop, POLLIN},
        {listens && server->count < MODEM_PEERS_MAX ? server->outlet->fd : -1, POLLIN}};
    for (size_t i = 0; i < server->count; i++)
        waits[2 + i] = (struct pollfd){server->peers[i]->fd,
                                       server->peers[i]->unsent.len > 0 ? POLLOUT : POLLIN};
    bool ok = poll(waits, 2 + server->count, -1) >= 0 || may_retry();
    if (ok && waits[0].revents)
        return NEXT_END;
    for (size_t i = server->count; ok && i-- > 0;) {
        if (!waits[2 + i].revents || attend(server->peers[i]))
            continue;
        ok = listens;
        drop_peer(server, i);
    }
    if (ok && waits[1].revents)
        accept_peer(server);
    if (!ok)
        error_set(err, VUSIM_ENVIRONMENT, "%s: %s", server->outlet->name, strerror(errno));
    return ok ? NEXT_ITEM : NEXT_ERROR;
}

bool modem_serve(const struct outlet *outlet, struct modem_sim *sim, note_sink *trace, int stop,
                 struct vusim_error *err)
{
    struct modem_server server = {outlet, sim, trace};
    if (outlet->terminal >= 0 && !add_peer(&server, outlet->fd, false))
        return out_of_memory(err);
    enum next next = NEXT_ITEM;
    while (next == NEXT_ITEM)
        next = serve_once(&server, stop, err);
    while (server.count > 0)
        drop_peer(&server, server.count - 1);
    return next == NEXT_END;
}
