#include "sim/transport/reader/driver/slot.h"

#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <sys/eventfd.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

enum {
    /* pcscd's client threads note a failure without a lock. A card that came back at once could be
     * marked absent by one that was slow to do so. */
    REST_MS = 20,
    ANSWER_MIN = 2, /* a status word, or TS and T0 */
};

int64_t slot_clock_ms(void)
{
    struct timespec time = {0};
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (int64_t)time.tv_sec * 1000 + time.tv_nsec / 1000000;
}

bool slot_init(struct slot *slot, const struct slot_settings *settings, size_t index)
{
    *slot = (struct slot){.settings = settings, .index = index, .fd = -1};
    slot->bell = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    return slot->bell >= 0 && pthread_mutex_init(&slot->lock, NULL) == 0;
}

void slot_destroy(struct slot *slot)
{
    if (slot->fd >= 0)
        close(slot->fd);
    close(slot->bell);
    pthread_mutex_destroy(&slot->lock);
}

/* Anyone may write to the folder, and pcscd may be root. So no link is followed, the very file
 * that was checked is the one connected to, and whoever listens must be its owner. */
static bool connect_to_owner(int fd, int file)
{
    struct stat status;
    if (fstat(file, &status) != 0 || !S_ISSOCK(status.st_mode) || status.st_nlink != 1)
        return false;
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    snprintf(address.sun_path, sizeof address.sun_path, "/proc/self/fd/%d", file);
    uint32_t peer = 0;
    return connect(fd, (struct sockaddr *)&address, sizeof address) == 0 && wire_peer(fd, &peer) &&
           peer == status.st_uid;
}

int slot_dial(const struct slot_settings *settings, size_t index)
{
    struct sockaddr_un address;
    if (!wire_address(settings->folder, index, &address))
        return -1;
    const int file = open(address.sun_path, O_PATH | O_NOFOLLOW | O_CLOEXEC);
    if (file < 0)
        return -1;
    const int fd = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    const struct timeval timeout = {.tv_sec = settings->timeout_s};
    const uint8_t greeting[] = {WIRE_VERSION, settings->count};
    const bool ok = fd >= 0 && connect_to_owner(fd, file) && fcntl(fd, F_SETFL, 0) == 0 &&
                    setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &timeout, sizeof timeout) == 0 &&
                    wire_send(fd, (struct wire_header){WIRE_GREETING, 0}, BYTES_OF(greeting));
    close(file);
    if (!ok && fd >= 0)
        close(fd);
    return ok ? fd : -1;
}

static void become(struct slot *slot, enum slot_state state, int fd)
{
    pthread_mutex_lock(&slot->lock);
    if (slot->fd >= 0 && slot->fd != fd)
        close(slot->fd);
    slot->fd = fd;
    slot->state = state;
    slot->atr_len = 0;
    pthread_mutex_unlock(&slot->lock);
}

void slot_adopt(struct slot *slot, int fd)
{
    if (fd >= 0)
        become(slot, SLOT_GREETING, fd);
}

enum slot_state slot_state(struct slot *slot)
{
    pthread_mutex_lock(&slot->lock);
    const enum slot_state state = slot->state;
    pthread_mutex_unlock(&slot->lock);
    return state;
}

static bool take_greeting(struct slot *slot)
{
    struct wire_header header;
    uint8_t version = 0;
    bytes_t body;
    const bool ok = wire_receive(slot->fd, &header, &version, sizeof version, &body) &&
                    header.kind == WIRE_GREETING && version == WIRE_VERSION;
    become(slot, ok ? SLOT_PRESENT : SLOT_EMPTY, ok ? slot->fd : -1);
    return ok;
}

/* Waits for one event. True if a card came or went. */
static bool wait_once(struct slot *slot, int64_t timeout_ms)
{
    const int64_t rest_ms = slot->rest_until_ms - slot_clock_ms();
    if (rest_ms > 0)
        timeout_ms = rest_ms < timeout_ms ? rest_ms : timeout_ms;
    else if (slot->fd < 0 && atomic_exchange(&slot->worth_a_look, false))
        slot_adopt(slot, slot_dial(slot->settings, slot->index));

    /* Answers are for the thread that asked: here only a hang-up counts. */
    const bool greeting = slot_state(slot) == SLOT_GREETING;
    struct pollfd events[] = {{slot->bell, POLLIN}, {slot->fd, greeting ? POLLIN : POLLRDHUP}};
    if (poll(events, COUNT_OF(events), (int)timeout_ms) <= 0)
        return false;
    eventfd_t rings = 0;
    if (events[0].revents)
        eventfd_read(slot->bell, &rings);
    if (!events[1].revents)
        return false;
    if (greeting)
        return take_greeting(slot);
    become(slot, SLOT_EMPTY, -1);
    slot->rest_until_ms = slot_clock_ms() + REST_MS;
    slot->worth_a_look = true;
    return true;
}

/* pcscd powers an idle card down whenever this returns, so it never returns without cause. */
void slot_wait(struct slot *slot, int timeout_ms)
{
    const int64_t deadline = slot_clock_ms() + timeout_ms;
    int64_t left = timeout_ms;
    while (left >= 0 && !atomic_exchange(&slot->interrupted, false) && !wait_once(slot, left))
        left = deadline - slot_clock_ms() - 1;
}

void slot_interrupt(struct slot *slot)
{
    slot->interrupted = true;
    eventfd_write(slot->bell, 1);
}

void slot_nudge(struct slot *slot)
{
    slot->worth_a_look = true;
    eventfd_write(slot->bell, 1);
}

/* With the lock held. Returns the length of the answer, or 0. */
static size_t ask(struct slot *slot, enum wire_kind kind, bytes_t body, uint8_t *answer,
                  size_t size)
{
    if (slot->state != SLOT_PRESENT)
        return 0;
    const struct wire_header asked = {(uint8_t)kind, ++slot->serial};
    struct wire_header header;
    bytes_t got;
    if (wire_send(slot->fd, asked, body) && wire_receive(slot->fd, &header, answer, size, &got) &&
        header.kind == asked.kind && header.serial == asked.serial && got.len >= ANSWER_MIN)
        return got.len;
    shutdown(slot->fd, SHUT_RDWR);
    slot->state = SLOT_LOST;
    slot->atr_len = 0;
    return 0;
}

bool slot_power_up(struct slot *slot)
{
    pthread_mutex_lock(&slot->lock);
    slot->atr_len = ask(slot, WIRE_RESET, NO_BYTES, slot->atr, sizeof slot->atr);
    const bool ok = slot->atr_len > 0;
    pthread_mutex_unlock(&slot->lock);
    return ok;
}

/* The card need not be told: it gets no command until the next reset. */
void slot_power_down(struct slot *slot)
{
    pthread_mutex_lock(&slot->lock);
    slot->atr_len = 0;
    pthread_mutex_unlock(&slot->lock);
}

void slot_atr(struct slot *slot, struct writer *atr)
{
    pthread_mutex_lock(&slot->lock);
    put_bytes(atr, bytes_at(slot->atr, slot->atr_len));
    pthread_mutex_unlock(&slot->lock);
}

bool slot_transmit(struct slot *slot, bytes_t command, struct writer *response)
{
    uint8_t answer[APDU_RESPONSE_MAX];
    size_t len = 0;
    pthread_mutex_lock(&slot->lock);
    if (slot->atr_len > 0 && command.len <= WIRE_BODY_MAX)
        len = ask(slot, WIRE_APDU, command, answer, sizeof answer);
    pthread_mutex_unlock(&slot->lock);
    put_bytes(response, bytes_at(answer, len));
    explicit_bzero(answer, len);
    return len > 0;
}
