/* The VALUE of an update, where it is not hex: YAML, as `show --json` gives and a profile takes. */
#ifndef SIM_SCRIPT_VALUE_H
#define SIM_SCRIPT_VALUE_H

#include "sim/codec/ef/value.h"

/* Whether the text is meant as hex, be it whole bytes or not. Bad input where it could be either.
 */
bool value_is_hex(const struct catalog_entry *entry, const char *text, bool *is_hex,
                  struct vusim_error *err);
/* Finds the mistakes that show without the card. `entry` is NULL if only the card can tell. */
bool value_check(const struct catalog_entry *entry, const char *text, struct vusim_error *err);
/* The whole contents for a file of this shape, which now holds `old`. Bad input if they need more
 * room, since a card's file does not grow. */
bool value_encode(const struct catalog_entry *entry, const char *text, bytes_t old,
                  struct ef_shape shape, struct writer *content, struct vusim_error *err);

#endif
