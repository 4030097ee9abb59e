#include "sim/transport/reader/server.h"

#include <errno.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <sys/socket.h>
#include <unistd.h>

struct server {
    struct port *port;
    struct link *card;
    pthread_t thread;
    int stop; /* an eventfd */

    pthread_mutex_t lock;
    bool stopping;
    int connection; /* the thread blocks on this alone, which saves a system call an APDU */
};

bool port_transmit(const struct port *port, struct link *card, bytes_t command,
                   struct writer *response)
{
    struct vusim_error err;
    sw_t sw = 0;
    if (!link_transmit(card, command, response, &sw, &err)) {
        note(port->notes, "%s: %s", port->name, err.message);
        return false;
    }
    put_number(response, sizeof sw, sw);
    return !response->overflow;
}

bool port_reset(const struct port *port, struct link *card, struct writer *atr)
{
    struct vusim_error err;
    const bool ok = link_reset(card, atr, &err);
    if (!ok)
        note(port->notes, "%s: %s", port->name, err.message);
    return ok;
}

bool port_wait(int fd, short events, int stop, int timeout_ms)
{
    struct pollfd both[] = {{fd, events}, {stop, POLLIN}};
    return poll(both, COUNT_OF(both), timeout_ms) > 0 && !both[1].revents;
}

bool port_stopped(int stop)
{
    return port_wait(stop, POLLIN, -1, 0);
}

/* False once the server is to stop. */
static bool set_connection(struct server *server, int fd)
{
    pthread_mutex_lock(&server->lock);
    server->connection = fd;
    const bool going = !server->stopping;
    pthread_mutex_unlock(&server->lock);
    return going;
}

static void *serve(void *argument)
{
    struct server *server = argument;
    struct port *port = server->port;
    for (bool going = true; going;) {
        const int fd = port->connect(port, server->stop);
        if (fd >= 0 && set_connection(server, fd))
            port->converse(port, fd, server->card);
        going = set_connection(server, -1);
        if (fd >= 0)
            close(fd);
    }
    return NULL;
}

/* Signals are for the thread that started the server, but for those that a fault raises. */
static int start_thread(struct server *server)
{
    static const int faults[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL};
    sigset_t blocked;
    sigset_t before;
    sigfillset(&blocked);
    for (size_t i = 0; i < COUNT_OF(faults); i++)
        sigdelset(&blocked, faults[i]);
    pthread_sigmask(SIG_BLOCK, &blocked, &before);
    const int error = pthread_create(&server->thread, NULL, serve, server);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return error;
}

struct server *server_start(struct port *port, struct link *card, struct vusim_error *err)
{
    struct server *server = malloc(sizeof *server);
    int error = ENOMEM;
    if (server) {
        *server = (struct server){.port = port,
                                  .card = card,
                                  .stop = eventfd(0, EFD_CLOEXEC),
                                  .lock = PTHREAD_MUTEX_INITIALIZER,
                                  .connection = -1};
        error = server->stop < 0 ? errno : start_thread(server);
        if (error == 0)
            return server;
        if (server->stop >= 0)
            close(server->stop);
    }
    error_set(err, VUSIM_ENVIRONMENT, "%s: cannot start a thread: %s", port->name, strerror(error));
    port->close(port);
    free(server);
    return NULL;
}

void server_stop(struct server *server)
{
    if (!server)
        return;
    if (server->port->withdraw)
        server->port->withdraw(server->port);
    pthread_mutex_lock(&server->lock);
    server->stopping = true;
    if (server->connection >= 0)
        shutdown(server->connection, SHUT_RDWR);
    pthread_mutex_unlock(&server->lock);
    eventfd_write(server->stop, 1);
    pthread_join(server->thread, NULL);

    server->port->close(server->port);
    close(server->stop);
    pthread_mutex_destroy(&server->lock);
    free(server);
}
