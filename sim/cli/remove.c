#include "sim/cli/commands.h"
#include "sim/cli/stores.h"

static int run_remove(const struct cli_args *args, struct vusim_error *err)
{
    struct edit_counts counts;
    return cli_status(cli_require(args, "imsi", err) && cli_check_store(args->operands[0], err) &&
                          store_remove(args->operands[0], cli_value(args, "imsi"), &counts, err) &&
                          cli_print_edited(args, "removed", &counts, err),
                      err);
}

static const struct cli_option options[] = {
    {"imsi", "IMSI", "the card to remove"},
    {NULL},
};

const struct cli_command command_remove = {
    .name = "remove",
    .operands = "STORE",
    .min_operands = 1,
    .max_operands = 1,
    .summary = "remove a card from a card store",
    .description = "The card and its keys are gone for good. A card that is in use is refused. The "
                   "other cards keep their order, and may be running.",
    .example = "vusim remove fleet.db --imsi 001010000000043",
    .groups = CLI_JSON,
    .options = options,
    .run = run_remove,
};
