/* What the commands that write a card store have in common. */
#ifndef SIM_CLI_STORES_H
#define SIM_CLI_STORES_H

#include "sim/cards/store/edit.h"
#include "sim/cli/cli.h"

/* Refuses a STORE that is to be edited, but as a CARD would be no store. */
bool cli_check_store(const char *name, struct vusim_error *err);

/* Each prints "STORE: ...", or JSON. `done` is "changed", "added" or "removed". */
bool cli_print_made(const struct cli_args *args, uint64_t count, struct vusim_error *err);
bool cli_print_edited(const struct cli_args *args, const char *done,
                      const struct edit_counts *counts, struct vusim_error *err);

/* Reads --count, if it was given. */
bool cli_batch_count(const struct cli_args *args, struct card_request *request,
                     struct vusim_error *err);

#endif
