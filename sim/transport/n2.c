#include "sim/transport/n2.h"

#include <errno.h>
#include <netdb.h>
#include <netinet/in.h>
#include <poll.h>
#include <stdio.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

/* After <sys/socket.h>, whose types it uses. */
#include <linux/sctp.h>

#include "sim/codec/ngap/message.h"
#include "sim/support/parse.h"

enum {
    BACKLOG = 8
};

/* One address, to connect to or, with no time limit, to listen on. */
struct endpoint {
    const struct sockaddr *address;
    socklen_t len;
    uint64_t timeout_ms;
};

static bool set_options(const struct n2 *n2, uint64_t timeout_ms)
{
    const struct timeval limit = {(time_t)(timeout_ms / 1000),
                                  (suseconds_t)(timeout_ms % 1000 * 1000)};
    const int on = 1;
    return setsockopt(n2->fd, SOL_SOCKET, SO_SNDTIMEO, &limit, sizeof limit) == 0 &&
           setsockopt(n2->fd, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on) == 0 &&
           (!n2->is_sctp || setsockopt(n2->fd, IPPROTO_SCTP, SCTP_NODELAY, &on, sizeof on) == 0);
}

static bool open_socket(struct n2 *n2, struct endpoint end)
{
    const bool listens = end.timeout_ms == 0;
    const int type = (n2->is_sctp ? SOCK_STREAM : SOCK_SEQPACKET) | (listens ? SOCK_NONBLOCK : 0);
    n2->fd = socket(end.address->sa_family, type | SOCK_CLOEXEC, n2->is_sctp ? IPPROTO_SCTP : 0);
    if (n2->fd >= 0 && set_options(n2, end.timeout_ms) &&
        (listens ? bind(n2->fd, end.address, end.len) == 0 && listen(n2->fd, BACKLOG) == 0
                 : connect(n2->fd, end.address, end.len) == 0))
        return true;
    const int cause = errno;
    n2_close(n2);
    errno = cause;
    return false;
}

static bool cannot_open(const struct n2 *n2, bool listens, int cause, struct vusim_error *err)
{
    if (n2->is_sctp && (cause == EPROTONOSUPPORT || cause == ESOCKTNOSUPPORT))
        return environment_failed(err, "%s: this kernel has no SCTP; 'modprobe sctp' may load it",
                                  n2->address);
    return environment_failed(
        err, "%s: cannot %s: %s", n2->address, listens ? "listen" : "reach the AMF",
        strerror(cause == EINPROGRESS || cause == EAGAIN ? ETIMEDOUT : cause));
}

/* A socket that a killed listener left is replaced, and no other file. */
static void remove_stale(struct n2 *n2, const char *path, struct endpoint end)
{
    struct stat status;
    end.timeout_ms = 1;
    if (lstat(path, &status) == 0 && S_ISSOCK(status.st_mode) && !open_socket(n2, end) &&
        errno == ECONNREFUSED)
        unlink(path);
    n2_close(n2);
}

static bool open_unix(struct n2 *n2, const char *path, uint64_t timeout_ms, struct vusim_error *err)
{
    struct sockaddr_un name = {.sun_family = AF_UNIX};
    if (!*path || strlen(path) >= sizeof name.sun_path)
        return bad_input(err, "%s: a socket's path has 1 to %zu bytes", n2->address,
                         sizeof name.sun_path - 1);
    memcpy(name.sun_path, path, strlen(path));
    const struct endpoint end = {(const struct sockaddr *)&name, sizeof name, timeout_ms};
    if (timeout_ms == 0)
        remove_stale(n2, path, end);
    if (!open_socket(n2, end))
        return cannot_open(n2, timeout_ms == 0, errno, err);
    n2->own_path = timeout_ms == 0 ? path : NULL;
    return true;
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

static bool open_any(struct n2 *n2, const char *address, uint64_t timeout_ms,
                     struct vusim_error *err)
{
    *n2 = (struct n2){-1, strncmp(address, "unix:", strlen("unix:")) != 0, address};
    if (!n2->is_sctp)
        return open_unix(n2, address + strlen("unix:"), timeout_ms, err);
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
    const int status = getaddrinfo(host[0] ? host : "127.0.0.1", service, &wanted, &found);
    if (status != 0)
        return environment_failed(err, "%s: %s", address, gai_strerror(status));
    const struct addrinfo *peer = found;
    while (peer && !open_socket(n2, (struct endpoint){peer->ai_addr, peer->ai_addrlen, timeout_ms}))
        peer = peer->ai_next;
    const int cause = errno;
    freeaddrinfo(found);
    return n2->fd >= 0 || cannot_open(n2, timeout_ms == 0, cause, err);
}

bool n2_connect(struct n2 *n2, const char *address, uint64_t timeout_ms, struct vusim_error *err)
{
    return open_any(n2, address, timeout_ms, err);
}

bool n2_listen(struct n2 *listener, const char *address, struct vusim_error *err)
{
    return open_any(listener, address, 0, err);
}

bool n2_accept(const struct n2 *listener, struct n2 *n2, uint64_t timeout_ms)
{
    *n2 = (struct n2){accept4(listener->fd, NULL, NULL, SOCK_CLOEXEC), listener->is_sctp,
                      listener->address};
    if (n2->fd >= 0 && !set_options(n2, timeout_ms))
        n2_close(n2);
    return n2->fd >= 0;
}

void n2_close(struct n2 *n2)
{
    if (n2->fd >= 0)
        close(n2->fd);
    if (n2->own_path)
        unlink(n2->own_path);
    n2->fd = -1;
    n2->own_path = NULL;
}

void n2_hang_up(struct n2 *n2)
{
    shutdown(n2->fd, SHUT_RDWR);
}

bool n2_send(struct n2 *n2, bytes_t message, bool about_terminal, struct vusim_error *err)
{
    const struct sctp_sndinfo info = {.snd_sid = about_terminal, .snd_ppid = htonl(NGAP_PPID)};
    if (n2->is_sctp &&
        setsockopt(n2->fd, IPPROTO_SCTP, SCTP_DEFAULT_SNDINFO, &info, sizeof info) != 0)
        return environment_failed(err, "%s: the peer has no SCTP stream for terminals: %s",
                                  n2->address, strerror(errno));
    while (send(n2->fd, message.data, message.len, MSG_NOSIGNAL) < 0)
        if (errno != EINTR)
            return environment_failed(err, "%s: the peer takes no more messages: %s", n2->address,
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
        error_set(err, VUSIM_ENVIRONMENT, "%s: the peer closed the connection", n2->address);
    else if (n2->is_sctp ? !(header.msg_flags & MSG_EOR) : header.msg_flags & MSG_TRUNC)
        error_set(err, VUSIM_ENVIRONMENT, "%s: the peer sent a message of more than %zu bytes",
                  n2->address, message->capacity);
    else
        message->len = (size_t)got;
    return message->len > 0 ? NEXT_ITEM : NEXT_ERROR;
}
