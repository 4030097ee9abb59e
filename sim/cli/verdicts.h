/* How conform and judge deliver their results. */
#ifndef SIM_CLI_VERDICTS_H
#define SIM_CLI_VERDICTS_H

#include "sim/cli/cli.h"
#include "sim/lab/conform/report.h"

/* Rows for a command's options. */
/* clang-format off */
#define CLI_VERDICT_OPTIONS                                                                        \
    {"junit", "FILE", "write the verdicts as JUnit XML"},                                          \
    {"html", "FILE", "write a page with each case's criteria and sequence chart"}
/* clang-format on */

/* Prints the table or --json, and writes the files. Returns the exit status. */
int cli_deliver_verdicts(const struct cli_args *args, const struct conform_report *report,
                         bool verbose, struct vusim_error *err);

#endif
