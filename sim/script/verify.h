/* The command in words that presents a key: verify KEY [VALUE]. */
#ifndef SIM_SCRIPT_VERIFY_H
#define SIM_SCRIPT_VERIFY_H

#include "sim/script/statement.h"
#include "sim/support/error.h"

/* Writes the APDU to `command`, and makes it the statement's. */
bool verify_parse(char *operands, struct writer *command, struct statement *statement,
                  struct vusim_error *err);

#endif
