/* One reader of the driver: its slots, and a thread that watches their folder. */
#ifndef SIM_TRANSPORT_READER_DRIVER_READER_H
#define SIM_TRANSPORT_READER_DRIVER_READER_H

#include "sim/transport/reader/driver/slot.h"

struct reader {
    struct slot_settings settings;
    struct slot slots[READER_SLOTS_MAX];
    size_t slots_made;
    int stop; /* an eventfd */
    pthread_t watcher;
};

/* Reads a DEVICENAME: FOLDER[:SLOTS[:SECONDS]]. */
bool reader_parse_device(const char *device, struct slot_settings *settings);

/* Cards that already listen are present on return: a pcscd that was started on demand has a client
 * waiting. */
struct reader *reader_open(const struct slot_settings *settings);
void reader_close(struct reader *reader);

#endif
