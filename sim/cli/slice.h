/* --slice SST[:SD] */
#ifndef SIM_CLI_SLICE_H
#define SIM_CLI_SLICE_H

#include "sim/cli/cli.h"
#include "sim/codec/ngap/message.h"

/* Leaves `slice` alone without the option. */
bool cli_slice(const struct cli_args *args, struct slice *slice, struct vusim_error *err);

#endif
