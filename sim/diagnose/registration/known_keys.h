/* The keys that the user has given. No others are ever assumed. */
#ifndef SIM_DIAGNOSE_REGISTRATION_KNOWN_KEYS_H
#define SIM_DIAGNOSE_REGISTRATION_KNOWN_KEYS_H

#include "applet/usim/sqn.h"
#include "sim/cards/stream.h"
#include "sim/diagnose/suci/reveal.h"
#include "sim/support/map.h"

enum {
    /* Keys that are tried, in one run, for a challenge that its own subscriber's do not fit. */
    SEARCH_TRIES_MAX = 20000000,
};

struct known_subscriber {
    struct known_subscriber *next;
    bool has_keys;
    struct aka_params params;
    struct sqn_config sqn;
    char supi[]; /* "imsi-…" */
};

/* The subscribers as one side knows them. All zero is none. */
struct roster {
    struct known_subscriber *first, *last;
    size_t count;
    struct map by_supi;
};

/* What a card gave for a challenge. */
struct session_keys {
    uint8_t rand[AKA_RAND_LEN];
    struct aka_keys keys;
};

struct known_keys {
    struct roster card, core;
    struct keyring home;
    enum curves_backend crypto;
    const struct session_keys *sessions;
    size_t session_count;

    size_t last_home_key, tries;
};

/* A subscriber without keys; NULL if memory ran out. */
struct known_subscriber *roster_add(struct roster *roster, const char *supi);
/* A card whose K its file did not give has no keys. False if memory ran out. */
bool roster_add_card(struct roster *roster, const struct card_data *card);
/* Each card of a request. */
bool roster_load(struct roster *roster, const struct card_request *request,
                 struct vusim_error *err);
/* `supi` may be NULL. */
const struct known_subscriber *roster_find(const struct roster *roster, const char *supi);
/* Wipes it. */
void roster_free(struct roster *roster);

/* Counts a try; false once they are spent. */
static inline bool known_keys_may_try(struct known_keys *keys)
{
    return keys->tries++ < SEARCH_TRIES_MAX;
}

#endif
