#include "sim/transport/reader/wire.h"

#include <errno.h>
#include <stdio.h>
#include <sys/socket.h>
#include <unistd.h>

_Static_assert(sizeof(struct wire_header) == WIRE_HEADER_LEN, "the header is sent as it is");

bool wire_address(const char *folder, size_t slot, struct sockaddr_un *address)
{
    *address = (struct sockaddr_un){.sun_family = AF_UNIX};
    const int len =
        snprintf(address->sun_path, sizeof address->sun_path, "%s/slot%zu", folder, slot);
    return len > 0 && (size_t)len < sizeof address->sun_path;
}

bool wire_send(int fd, struct wire_header header, bytes_t body)
{
    /* sendmsg() only reads, though its parts are not const. */
    const union {
        const void *given;
        void *taken;
    } data = {body.data};
    struct iovec parts[] = {{&header, sizeof header}, {data.taken, body.len}};
    const struct msghdr message = {.msg_iov = parts, .msg_iovlen = COUNT_OF(parts)};
    /* One packet is under way at a time, so a full queue means a peer that has gone wrong. */
    return sendmsg(fd, &message, MSG_NOSIGNAL | MSG_DONTWAIT) >= 0;
}

/* NOLINTNEXTLINE(readability-non-const-parameter): recvmsg() writes to `buffer` */
bool wire_receive(int fd, struct wire_header *header, uint8_t *buffer, size_t size, bytes_t *body)
{
    struct iovec parts[] = {{header, sizeof *header}, {buffer, size}};
    struct msghdr message = {.msg_iov = parts, .msg_iovlen = COUNT_OF(parts)};
    const ssize_t len = TEMP_FAILURE_RETRY(recvmsg(fd, &message, 0));
    if (len < WIRE_HEADER_LEN || (message.msg_flags & MSG_TRUNC))
        return false;
    *body = bytes_at(buffer, (size_t)len - WIRE_HEADER_LEN);
    return true;
}

bool wire_peer(int fd, uint32_t *uid)
{
    struct ucred peer;
    socklen_t len = sizeof peer;
    if (getsockopt(fd, SOL_SOCKET, SO_PEERCRED, &peer, &len) != 0)
        return false;
    *uid = peer.uid;
    return true;
}
