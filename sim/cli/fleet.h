/* The options that the suci commands have in common. */
#ifndef SIM_CLI_FLEET_H
#define SIM_CLI_FLEET_H

#include "sim/cli/cli.h"
#include "sim/diagnose/suci/stream.h"

#define OPTION_JOBS                                                                                \
    {                                                                                              \
        "jobs", "N", "threads to use; 0 is one for each core (default: 1)", false                  \
    }
#define OPTION_SHARD                                                                               \
    {                                                                                              \
        "shard", "I/N", "do only every Nth item, starting with the Ith (from 1)", false            \
    }
#define OPTION_LOG                                                                                 \
    {                                                                                              \
        "log", NULL, "pass over lines that have no SUCI", false                                    \
    }
#define OPTION_MNC_LENGTH                                                                          \
    {                                                                                              \
        "mnc-length", "2|3", "the MNC's true length, which a NAI's realm hides", false             \
    }

/* --jobs, --shard and --json. */
bool cli_fleet_options(const struct cli_args *args, struct fleet_options *options,
                       struct vusim_error *err);
/* Reveals the operands with `keys`, or with NULL decodes them. Returns the exit status. */
int cli_suci_stream(const struct cli_args *args, const struct keyring *keys,
                    struct vusim_error *err);

#endif
