/* The values that `aka explain` is given: in a file, and as options, which win. */
#ifndef SIM_CLI_AKA_VALUES_H
#define SIM_CLI_AKA_VALUES_H

#include "fs/coding.h"
#include "sim/cli/cli.h"
#include "sim/codec/aka_values.h"

/* It fails unless there is RAND, and something to check with it. `home` is set if the file has a
 * SUCI. */
bool cli_aka_values(const struct cli_args *args, struct aka_values *values, struct plmn *home,
                    struct vusim_error *err);

#endif
