/* The bytes of one field, be it a whole transparent file or a record, as a value. */
#ifndef SIM_CODEC_EF_DECODE_H
#define SIM_CODEC_EF_DECODE_H

#include <jansson.h>

#include "sim/codec/ef/field.h"

/* As much as can be made out, for showing; only ef_value() proves that nothing was lost. NULL if
 * the bytes are not the coding. A map at the top has null for each field that is absent. */
json_t *field_decode(const struct ef_field *field, bytes_t bytes);

/* The same for a record, or an entry of fixed size: null if it holds the defaults, and
 * {blank: true} if it is all FF and they are not. */
json_t *entry_decode(const struct ef_field *field, bytes_t bytes);
/* Takes the null entries off the end. */
void drop_empty_entries(json_t *list);

bool holds_defaults(const struct ef_field *field, bytes_t bytes);
json_t *blank_value(void);

#endif
