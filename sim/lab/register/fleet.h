/* A gNB whose terminals each register with a core, and deregister. What goes over N2 is explained
 * as a capture of it would be. */
#ifndef SIM_LAB_REGISTER_FLEET_H
#define SIM_LAB_REGISTER_FLEET_H

#include "sim/diagnose/registration/attempt.h"
#include "sim/diagnose/registration/known_keys.h"
#include "sim/lab/register/gnb.h"
#include "sim/lab/register/latencies.h"
#include "sim/transport/link.h"

enum {
    FLEET_PARALLEL_MAX = 4096
};

/* Gives the next card, and has its keys in the fleet's `keys` if they are known. */
typedef enum next card_supply(void *context, struct link **card, struct vusim_error *err);

struct fleet {
    const char *amf;
    struct plmn plmn; /* empty for the first card's home network */
    uint32_t tac, gnb_id;
    struct slice slice; /* of length 0 for the subscriber's default */
    size_t parallel;
    uint64_t timeout_ms;
    const char *pin;
    struct capture *capture;
    note_sink *notes;

    card_supply *supply;
    void *supplier;
    struct known_keys *keys;
    struct attempts *attempts;
};

struct fleet_times {
    uint64_t elapsed_us;        /* from the first request to the last terminal's end */
    struct latencies latencies; /* from a request to its accept */
};

/* The attempts that were made are handed on after an error too. */
bool fleet_register(const struct fleet *fleet, struct fleet_times *times, struct vusim_error *err);

#endif
