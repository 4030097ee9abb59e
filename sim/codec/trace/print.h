/* Output that scripts and the file tree have in common. */
#ifndef SIM_CODEC_TRACE_PRINT_H
#define SIM_CODEC_TRACE_PRINT_H

#include <jansson.h>

#include "sim/codec/ef/strings.h"
#include "sim/support/console.h"

/* Each line of `text`, indented and ended. */
void print_lines(FILE *out, int indent, enum colour colour, const char *text);

/* An object's member; NULL, or 0, if it has none of that type. */
static inline const char *json_text(const json_t *object, const char *key)
{
    return json_string_value(json_object_get(object, key));
}

static inline size_t json_count(const json_t *object, const char *key)
{
    return (size_t)json_integer_value(json_object_get(object, key));
}

#endif
