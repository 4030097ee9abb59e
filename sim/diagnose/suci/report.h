/* A SUCI's fields, for people and for programs. */
#ifndef SIM_DIAGNOSE_SUCI_REPORT_H
#define SIM_DIAGNOSE_SUCI_REPORT_H

#include <jansson.h>

#include "sim/codec/suci/forms.h"

/* A line for each field. */
void suci_put_table(struct writer *w, const struct suci *suci);

/* The same fields as members of `object`. Each of these is false if memory ran out. */
bool json_add_fields(json_t *object, const struct suci *suci);
bool json_add_form(json_t *object, const char *key, const struct suci *suci, enum suci_form form);
bool json_add_supi(json_t *object, const struct supi *supi);
/* Any bytes, made printable. */
bool json_add_text(json_t *object, const char *key, const char *text);

/* Appends `object` as one line to a growing buffer and releases it; unless it is `complete`, the
 * buffer is marked as out of memory. */
void buffer_put_json(struct writer *buffer, json_t *object, bool complete);

#endif
