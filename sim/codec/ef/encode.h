/* A value into the bytes of one field: a whole transparent file, a record, or a list's entry. */
#ifndef SIM_CODEC_EF_ENCODE_H
#define SIM_CODEC_EF_ENCODE_H

#include "sim/codec/ef/field.h"
#include "sim/support/yaml/node.h"

/* Appends `size` bytes, or more if the value needs them. A NULL `value` gives the defaults. `kept`,
 * which may be NULL, has the fields for a map that leaves some out. The caller checks `w`. */
bool field_encode(const struct ef_field *field, const struct node *value, const struct node *kept,
                  size_t size, struct writer *w, struct vusim_error *err);

/* Whether the node is {blank: true}. */
bool is_blank_value(const struct node *node);

#endif
