#include "sim/cards/batch.h"
#include "sim/cli/cards.h"
#include "sim/cli/commands.h"
#include "sim/cli/stores.h"

static int run_add(const struct cli_args *args, struct vusim_error *err)
{
    struct cli_cards cards;
    if (!cli_require(args, "from", err) || !cli_check_store(args->operands[0], err) ||
        !cli_cards_begin(&cards, args, err))
        return (int)err->status;
    cards.request.name = cli_value(args, "from");
    struct edit_counts counts;
    const bool ok = cli_batch_count(args, &cards.request, err) &&
                    store_add(args->operands[0], &cards.request, card_batch_open, &counts, err) &&
                    cli_print_edited(args, "added", &counts, err);
    return cli_cards_end(&cards, cli_status(ok, err), err);
}

static const struct cli_option options[] = {
    {"from", "CARD", "the card or cards to add"},
    {"count", "N", "add a batch of N cards like CARD, as 'vusim new --count' makes"},
    {NULL},
};

const struct cli_command command_add = {
    .name = "add",
    .operands = "STORE",
    .min_operands = 1,
    .max_operands = 1,
    .summary = "add cards to a card store",
    .description = "The cards go after those that the store holds, which may be running. All are "
                   "added or none, and none may have an IMSI that the store has already.",
    .example = "vusim add fleet.db --from more.csv\n"
               "vusim add fleet.db --from default --set imsi=001010000000043",
    .groups = CLI_ADJUST | CLI_JSON,
    .options = options,
    .run = run_add,
};
