/* One slot of the driver: its connection to a card. This runs inside pcscd, so it uses only libc.
 *
 * Cards come and go in slot_wait() alone, which pcscd's event thread calls between its looks at
 * the slot. So pcscd sees every removal, however soon the next card follows. */
#ifndef SIM_TRANSPORT_READER_DRIVER_SLOT_H
#define SIM_TRANSPORT_READER_DRIVER_SLOT_H

#include <pthread.h>
#include <stdatomic.h>

#include "apdu/apdu.h"
#include "base/writer.h"
#include "sim/transport/reader/wire.h"

enum slot_state {
    SLOT_EMPTY,
    SLOT_GREETING, /* connected, but the card has yet to answer */
    SLOT_PRESENT,
    SLOT_LOST, /* gone, which pcscd may not have seen */
};

struct slot_settings {
    char folder[sizeof((struct sockaddr_un *)0)->sun_path];
    uint8_t count;
    uint16_t timeout_s; /* for an answer */
};

struct slot {
    const struct slot_settings *settings;
    size_t index;
    int bell; /* an eventfd that makes slot_wait() read the two flags */
    atomic_bool interrupted, worth_a_look;
    int64_t rest_until_ms;

    pthread_mutex_t lock; /* for the rest; only the thread in slot_wait() changes `fd` */
    enum slot_state state;
    int fd;
    uint8_t serial;
    uint8_t atr[APDU_ATR_MAX];
    size_t atr_len; /* 0 while the power is off */
};

bool slot_init(struct slot *slot, const struct slot_settings *settings, size_t index);
void slot_destroy(struct slot *slot);

/* A connection to the card that listens for slot `index`, with the greeting sent; else -1. */
int slot_dial(const struct slot_settings *settings, size_t index);
/* Takes over such a connection. */
void slot_adopt(struct slot *slot, int fd);

/* Returns when a card has come or gone, after slot_interrupt(), or when the time is up. */
void slot_wait(struct slot *slot, int timeout_ms);
void slot_interrupt(struct slot *slot);
/* Says that a card may have started to listen. */
void slot_nudge(struct slot *slot);

enum slot_state slot_state(struct slot *slot);
void slot_atr(struct slot *slot, struct writer *atr);

/* A card that answers wrongly or late is removed, so that its answer can reach no one else. */
bool slot_power_up(struct slot *slot);
void slot_power_down(struct slot *slot);
bool slot_transmit(struct slot *slot, bytes_t command, struct writer *response);

int64_t slot_clock_ms(void);

#endif
