#include "sim/transport/modem/outlet.h"

#include <errno.h>
#include <fcntl.h>
#include <netdb.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <termios.h>
#include <unistd.h>

#include "sim/transport/reader/vpcd.h"

#define TERMINALS "/dev/pts/"

enum {
    BACKLOG = 16,
    DEVICE_MAX = 64,
};

static bool cannot(struct outlet *outlet, const char *place, const char *what,
                   struct vusim_error *err)
{
    const int cause = errno;
    const bool is_mistyped = cause == ENOENT || cause == ENOTDIR || cause == EEXIST;
    outlet_close(outlet);
    error_set(err, is_mistyped ? VUSIM_BAD_INPUT : VUSIM_ENVIRONMENT, "%s: cannot %s: %s", place,
              what, strerror(cause));
    return false;
}

/* Terminals' numbers are used again, so a link is also stale if its terminal is younger than it. */
static bool is_stale_link(const char *path, const char *own)
{
    char target[DEVICE_MAX] = "";
    struct stat link, device;
    if (lstat(path, &link) != 0 || readlink(path, target, sizeof target - 1) < 0 ||
        strncmp(target, TERMINALS, strlen(TERMINALS)) != 0)
        return false;
    return strcmp(target, own) == 0 || stat(target, &device) != 0 ||
           device.st_ctim.tv_sec > link.st_ctim.tv_sec ||
           (device.st_ctim.tv_sec == link.st_ctim.tv_sec &&
            device.st_ctim.tv_nsec > link.st_ctim.tv_nsec);
}

static bool make_raw(int terminal)
{
    struct termios modes;
    if (tcgetattr(terminal, &modes) != 0)
        return false;
    cfmakeraw(&modes);
    return tcsetattr(terminal, TCSANOW, &modes) == 0 && fchmod(terminal, S_IRUSR | S_IWUSR) == 0;
}

bool outlet_open_pty(struct outlet *outlet, const char *place, struct vusim_error *err)
{
    char device[DEVICE_MAX];
    *outlet = (struct outlet){posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC | O_NONBLOCK), -1};
    if (outlet->fd >= 0 && grantpt(outlet->fd) == 0 && unlockpt(outlet->fd) == 0 &&
        ptsname_r(outlet->fd, device, sizeof device) == 0)
        outlet->terminal = open(device, O_RDWR | O_NOCTTY | O_CLOEXEC);
    if (outlet->terminal < 0 || !make_raw(outlet->terminal))
        return cannot(outlet, place, "make a pseudo-terminal", err);
    if (is_stale_link(place, device))
        unlink(place);
    if (symlink(device, place) != 0)
        return cannot(outlet, place, "make the link", err);
    outlet->path = place;
    snprintf(outlet->name, sizeof outlet->name, "%.200s (%s)", place, device);
    return true;
}

static bool listen_on(struct outlet *outlet, const struct sockaddr *address, socklen_t len)
{
    const int on = 1;
    outlet->fd = socket(address->sa_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    /* A Unix socket's file gets the mode that the socket has before it is bound. */
    return outlet->fd >= 0 &&
           setsockopt(outlet->fd, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on) == 0 &&
           (address->sa_family != AF_UNIX || fchmod(outlet->fd, S_IRUSR | S_IWUSR) == 0) &&
           bind(outlet->fd, address, len) == 0 && listen(outlet->fd, BACKLOG) == 0;
}

static bool is_stale_socket(const struct sockaddr_un *name)
{
    const int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (fd < 0)
        return false;
    const bool is_refused =
        connect(fd, (const struct sockaddr *)name, sizeof *name) != 0 && errno == ECONNREFUSED;
    close(fd);
    return is_refused;
}

bool outlet_open_socket(struct outlet *outlet, const char *place, struct vusim_error *err)
{
    struct sockaddr_un name = {.sun_family = AF_UNIX};
    struct stat status;
    *outlet = (struct outlet){-1, -1};
    if (!*place || strlen(place) >= sizeof name.sun_path)
        return bad_input(err, "--socket: a socket's path has 1 to %zu bytes",
                         sizeof name.sun_path - 1);
    bytes_copy(name.sun_path, bytes_of_text(place));
    const bool exists = lstat(place, &status) == 0;
    if (exists && !S_ISSOCK(status.st_mode))
        return bad_input(err, "%s exists, and is not a socket", place);
    if (exists && is_stale_socket(&name))
        unlink(place);
    if (!listen_on(outlet, (const struct sockaddr *)&name, sizeof name))
        return cannot(outlet, place, "listen", err);
    outlet->path = place;
    snprintf(outlet->name, sizeof outlet->name, "%s", place);
    return true;
}

static bool is_loopback(const struct sockaddr *address)
{
    if (address->sa_family == AF_INET6)
        return IN6_IS_ADDR_LOOPBACK(
            &((const struct sockaddr_in6 *)(const void *)address)->sin6_addr);
    const struct sockaddr_in *ip = (const void *)address;
    return ntohl(ip->sin_addr.s_addr) >> IN_CLASSA_NSHIFT == IN_LOOPBACKNET;
}

bool outlet_open_tcp(struct outlet *outlet, const char *place, struct vusim_error *err)
{
    struct vpcd_address address;
    const char *colon = strrchr(place, ':');
    const char *port = colon ? colon + 1 : place;
    *outlet = (struct outlet){-1, -1};
    if (!*port || port[strspn(port, "0123456789")])
        return bad_input(err, "--tcp: '%s' is not PORT or HOST:PORT", place);
    if (!vpcd_parse_address(place, &address, err)) {
        error_prefix(err, "--tcp: ");
        return false;
    }
    const struct addrinfo wanted = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV};
    struct addrinfo *found = NULL;
    const int status = getaddrinfo(address.host, port, &wanted, &found);
    if (status != 0)
        return environment_failed(err, "%s: %s", place, gai_strerror(status));
    const bool listens = listen_on(outlet, found->ai_addr, found->ai_addrlen) ||
                         cannot(outlet, place, "listen", err);
    outlet->is_public = !is_loopback(found->ai_addr);
    freeaddrinfo(found);
    snprintf(outlet->name, sizeof outlet->name, strchr(address.host, ':') ? "[%s]:%d" : "%s:%d",
             address.host, address.port);
    return listens;
}

void outlet_close(struct outlet *outlet)
{
    if (outlet->path)
        unlink(outlet->path);
    if (outlet->fd >= 0)
        close(outlet->fd);
    if (outlet->terminal >= 0)
        close(outlet->terminal);
    *outlet = (struct outlet){-1, -1};
}
