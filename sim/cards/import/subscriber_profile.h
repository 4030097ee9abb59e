/* The profile that a subscriber's values amount to. */
#ifndef SIM_CARDS_IMPORT_SUBSCRIBER_PROFILE_H
#define SIM_CARDS_IMPORT_SUBSCRIBER_PROFILE_H

#include "sim/cards/import/card_builder.h"

/* The profile key that a field ends up in. */
struct field_key {
    const char *key, *inner; /* `inner` may be NULL */
    const char *name;        /* for remarks on what a file lacks; NULL where nobody would miss it */
};

const struct field_key *field_key(enum field field);

/* Adds to `profile`, and makes the remarks on these values that have not been made yet. */
bool draft_profile(struct maker *maker, const struct subscriber *subscriber, struct node *profile,
                   struct vusim_error *err);

#endif
