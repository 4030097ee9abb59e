/* A profile's services in a card's EF.UST, which may be longer or shorter than the profile's.
 * `usual` is the default card's table. */
#ifndef SIM_DIAGNOSE_PROGRAM_SERVICES_H
#define SIM_DIAGNOSE_PROGRAM_SERVICES_H

#include "sim/cards/stream.h"

/* Appends the card's `old` table with the services that `wanted` gives. False if one that is to be
 * on lies past its end. */
bool services_fit(const struct card_data *wanted, bytes_t usual, bytes_t old, struct writer *w);
/* Appends the numbers of those, with commas between them. */
void services_put_surplus(const struct card_data *wanted, bytes_t usual, size_t table_len,
                          struct writer *w);

#endif
