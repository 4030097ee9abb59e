#include "sim/transport/n2.h"

#include <errno.h>
#include <netdb.h>
#include <netinet/in.h>
#include <poll.h>
#include <stdio.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

/* After <sys/socket.h>, whose types it uses. */
#include <linux/sctp.h>

#include "sim/codec/ngap/message.h"
#include "sim/support/parse.h"

static bool connect_to(struct n2 *n2, int type, const struct sockaddr *peer, socklen_t len,
                       uint64_t timeout_ms)
{
    const struct timeval limit = {(time_t)(timeout_ms / 1000),
                                  (suseconds_t)(timeout_ms % 1000 * 1000)};
    const int on = 1;
    n2->fd = socket(peer->sa_family, type | SOCK_CLOEXEC, n2->is_sctp ? IPPROTO_SCTP : 0);
    if (n2->fd >= 0 && setsockopt(n2->fd, SOL_SOCKET, SO_SNDTIMEO, &limit, sizeof limit) == 0 &&
        (!n2->is_sctp || setsockopt(n2->fd, IPPROTO_SCTP, SCTP_NODELAY, &on, sizeof on) == 0) &&
        connect(n2->fd, peer, len) == 0)
        return true;
    const int cause = errno;
    n2_close(n2);
    errno = cause;
    return false;
}

static bool cannot_connect(const struct n2 *n2, int cause, struct vusim_error *err)
{
    if (n2->is_sctp && (cause == EPROTONOSUPPORT || cause == ESOCKTNOSUPPORT))
        return environment_failed(err, "%s: this kernel has no SCTP; 'modprobe sctp' may load it",
                                  n2->address);
    return environment_failed(
        err, "%s: cannot reach the AMF: %s", n2->address,
        strerror(cause == EINPROGRESS || cause == EAGAIN ? ETIMEDOUT : cause));
}

static bool connect_unix(struct n2 *n2, const char *path, uint64_t timeout_ms,
                         struct vusim_error *err)
{
    struct sockaddr_un peer = {.sun_family = AF_UNIX};
    if (!*path || strlen(path) >= sizeof peer.sun_path)
        return bad_input(err, "%s: a socket's path has 1 to %zu bytes", n2->address,
                         sizeof peer.sun_path - 1);
    memcpy(peer.sun_path, path, strlen(path));
    return connect_to(n2, SOCK_SEQPACKET, (const struct sockaddr *)&peer, sizeof peer,
                      timeout_ms) ||
           cannot_connect(n2, errno, err);
}

/* Leaves the host in `text`. An IPv6 address takes a port only after brackets. */
static bool split_port(char *text, uint64_t *port, struct vusim_error *err)
{
    char *end = text[0] == '[' ? strchr(text, ']') : NULL;
    char *colon = strchr(end ? end : text, ':');
    if (colon && !end && strchr(colon + 1, ':'))
        return true;
    if (colon && !parse_number(colon + 1, 1, UINT16_MAX, port, err))
        return false;
    if (end || colon)
        *(end ? end : colon) = '\0';
    if (end)
        memmove(text, text + 1, strlen(text));
    return true;
}

bool n2_connect(struct n2 *n2, const char *address, uint64_t timeout_ms, struct vusim_error *err)
{
    *n2 = (struct n2){-1, strncmp(address, "unix:", strlen("unix:")) != 0, address};
    if (!n2->is_sctp)
        return connect_unix(n2, address + strlen("unix:"), timeout_ms, err);
    char host[300], service[8];
    uint64_t port = NGAP_PORT;
    snprintf(host, sizeof host, "%s", address);
    if (!split_port(host, &port, err)) {
        error_prefix(err, "%s: the port: ", address);
        return false;
    }
    snprintf(service, sizeof service, "%u", (unsigned)port);
    const struct addrinfo wanted = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV};
    struct addrinfo *found = NULL;
    const int status = getaddrinfo(host[0] ? host : NULL, service, &wanted, &found);
    if (status != 0)
        return environment_failed(err, "%s: %s", address, gai_strerror(status));
    const struct addrinfo *peer = found;
    while (peer && !connect_to(n2, SOCK_STREAM, peer->ai_addr, peer->ai_addrlen, timeout_ms))
        peer = peer->ai_next;
    const int cause = errno;
    freeaddrinfo(found);
    return n2->fd >= 0 || cannot_connect(n2, cause, err);
}

void n2_close(struct n2 *n2)
{
    if (n2->fd >= 0)
        close(n2->fd);
    n2->fd = -1;
}

bool n2_send(struct n2 *n2, bytes_t message, bool about_terminal, struct vusim_error *err)
{
    const struct sctp_sndinfo info = {.snd_sid = about_terminal, .snd_ppid = htonl(NGAP_PPID)};
    if (n2->is_sctp &&
        setsockopt(n2->fd, IPPROTO_SCTP, SCTP_DEFAULT_SNDINFO, &info, sizeof info) != 0)
        return environment_failed(err, "%s: the AMF has no SCTP stream for terminals: %s",
                                  n2->address, strerror(errno));
    while (send(n2->fd, message.data, message.len, MSG_NOSIGNAL) < 0)
        if (errno != EINTR)
            return environment_failed(err, "%s: the AMF takes no more messages: %s", n2->address,
                                      strerror(errno == EAGAIN ? ETIMEDOUT : errno));
    return true;
}

enum next n2_receive(struct n2 *n2, uint64_t timeout_ms, struct writer *message,
                     struct vusim_error *err)
{
    struct pollfd wanted = {.fd = n2->fd, .events = POLLIN};
    if (poll(&wanted, 1, (int)min_size(timeout_ms, INT32_MAX)) <= 0)
        return NEXT_END;
    struct iovec room = {message->data, message->capacity};
    struct msghdr header = {.msg_iov = &room, .msg_iovlen = 1};
    const ssize_t got = recvmsg(n2->fd, &header, MSG_DONTWAIT);
    if (got < 0 && (errno == EINTR || errno == EAGAIN))
        return NEXT_END;
    if (got <= 0)
        error_set(err, VUSIM_ENVIRONMENT, "%s: the AMF closed the connection", n2->address);
    else if (n2->is_sctp ? !(header.msg_flags & MSG_EOR) : header.msg_flags & MSG_TRUNC)
        error_set(err, VUSIM_ENVIRONMENT, "%s: the AMF sent a message of more than %zu bytes",
                  n2->address, message->capacity);
    else
        message->len = (size_t)got;
    return message->len > 0 ? NEXT_ITEM : NEXT_ERROR;
}
