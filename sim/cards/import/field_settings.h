/* The setting that each of a subscriber's values becomes, and whether --set overrides it. */
#ifndef SIM_CARDS_IMPORT_FIELD_SETTINGS_H
#define SIM_CARDS_IMPORT_FIELD_SETTINGS_H

#include "sim/cards/import/subscriber.h"
#include "sim/cards/stream.h"

/* The setting that a field ends up in. */
struct field_key {
    const char *key, *inner; /* `inner` may be NULL */
    const char *name;        /* for remarks on what a file lacks; NULL where nobody would miss it */
    enum gap gap;            /* what the card has unless some field gives it; may be 0 */
};

const struct field_key *field_key(enum field field);

/* The setting at `key`, or at `key`.`inner`; NULL if there is none. */
const struct node *request_setting(const struct card_request *request, const char *key,
                                   const char *inner);
/* Whether a setting takes the place of the file's value, which then is not even read. */
bool request_overrides(const struct card_request *request, enum field field);

#endif
