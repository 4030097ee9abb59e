/* A EF_STRING's value. It is plain text where the usual way to write that gives the same bytes;
 * else {text, coding} where naming the coding is enough; else {text, bytes}. */
#ifndef SIM_CODEC_EF_STRINGS_H
#define SIM_CODEC_EF_STRINGS_H

#include <jansson.h>

#include "fs/fields/field.h"
#include "sim/support/yaml/node.h"

/* `padded` says that FF follows the string up to the end of `bytes`. NULL if they are not of the
 * field's form. Damaged text is given as it reads, and need not be UTF-8. */
json_t *string_decode(const struct ef_field *field, bytes_t bytes, bool padded);
/* Appends no padding. `room` is as in struct writing. */
bool string_encode(const struct ef_field *field, const struct node *node, size_t room,
                   struct writer *w, struct vusim_error *err);

/* The text of any of the three; none if `value` is something else. */
bytes_t string_text(const json_t *value);
/* What the manual calls the form: "PLMN". */
const char *string_form_name(const struct ef_field *field);

/* Packed, in upper case; NULL if memory ran out. */
json_t *json_of_hex(bytes_t bytes);

#endif
