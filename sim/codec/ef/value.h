/* An EF's bytes as a value, and back, by the coding in its catalog row. docs/profiles.md has the
 * rules that users see. Everywhere `row` may be NULL, and `record_len` is 0 without records. */
#ifndef SIM_CODEC_EF_VALUE_H
#define SIM_CODEC_EF_VALUE_H

#include <jansson.h>

#include "fs/catalog.h"
#include "sim/support/yaml/node.h"

struct ef_shape {
    size_t size;
    size_t record_len;
};

/* The value that ef_encode() turns into just these bytes. JSON's null if the coding is unknown, or
 * the bytes do not follow it. It holds any key that the file does. */
json_t *ef_value(const struct catalog_entry *row, bytes_t content, size_t record_len);

/* Appends the file's whole new contents. `shape` comes in as the file is, and is left alone unless
 * the value needs more room. A transparent file keeps from `old`, which may be empty, the fields
 * that the value leaves out. An error names the place in `value`. */
bool ef_encode(const struct catalog_entry *row, const struct node *value, bytes_t old,
               struct ef_shape *shape, struct writer *out, struct vusim_error *err);

/* A value on one line of YAML. `for_reading` leaves out what is null, and needless quotes. */
void put_ef_value(struct writer *w, json_t *value, bool for_reading);

#endif
