/* The VALUE of an update, where it is not hex: YAML, as `show --json` gives and a profile takes. */
#ifndef SIM_SCRIPT_VALUE_H
#define SIM_SCRIPT_VALUE_H

#include "base/writer.h"
#include "fs/catalog.h"
#include "sim/support/error.h"

/* Whether the text is meant as hex, be it whole bytes or not. */
bool value_is_hex(const char *text);
/* Whether the standard file `entry`, which may be NULL, can have this value. */
bool value_check(const struct catalog_entry *entry, const char *text, struct vusim_error *err);
/* The contents for the card's `file` of `size` bytes; longer if the value needs more. */
bool value_encode(const struct catalog_entry *entry, const char *text, const struct file *file,
                  size_t size, struct writer *content, struct vusim_error *err);

#endif
