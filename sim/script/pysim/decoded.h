/* The JSON of pySim-shell's update_binary_decoded, for the files that provisioning guides write. */
#ifndef SIM_SCRIPT_PYSIM_DECODED_H
#define SIM_SCRIPT_PYSIM_DECODED_H

#include "fs/catalog.h"
#include "sim/script/statement.h"
#include "sim/support/error.h"

/* Makes the draft an update of `file`, which may be NULL. `field` is the --json-path, or NULL. */
bool pysim_decoded_parse(const struct catalog_entry *file, const char *field, const char *text,
                         const struct draft *draft, struct vusim_error *err);

#endif
