#include "sim/cards/batch.h"
#include "sim/cards/store/create.h"
#include "sim/cli/cards.h"
#include "sim/cli/commands.h"
#include "sim/cli/stores.h"
#include "sim/support/embedded.h"

/* As a CARD these names mean something else, which would keep no change. */
static bool check_name(const char *name, struct vusim_error *err)
{
    if (strcmp(name, "-") == 0)
        return bad_input(err, "a card store is a file, and cannot go to stdout");
    return !embedded_find(embedded_presets, name) ||
           bad_input(err, "%s is a preset's name; to store its card: vusim new STORE --from %s",
                     name, name);
}

static int run_new(const struct cli_args *args, struct vusim_error *err)
{
    struct cli_cards cards;
    if (!check_name(args->operands[0], err) || !cli_cards_begin(&cards, args, err))
        return (int)err->status;
    cards.request.name = cli_value(args, "from");
    uint64_t count = 0;
    const bool ok = cli_batch_count(args, &cards.request, err) &&
                    store_create(args->operands[0], &cards.request, card_batch_open,
                                 cli_has(args, "force"), &count, err) &&
                    cli_print_made(args, count, err);
    return cli_cards_end(&cards, cli_status(ok, err), err);
}

static const struct cli_option options[] = {
    {"from", "CARD", "the card or cards to store (the preset default unless given)"},
    {"count", "N",
     "make N cards like CARD, with IMSIs and ICCIDs that count up and random secrets"},
    {"force", NULL, "replace STORE; if that drops cards, it is kept as STORE.old"},
    {NULL},
};

const struct cli_command command_new = {
    .name = "new",
    .operands = "STORE",
    .min_operands = 1,
    .max_operands = 1,
    .summary = "make a card store, whose cards keep their changes",
    .description =
        "A store is a file that only its owner can read. A card that runs from one "
        "commits its files, sequence numbers and PIN counters there before each "
        "response leaves.\n"
        "A list gives many cards, and all are stored or none. No two may have the "
        "same IMSI.\n"
        "With --count, each card has its own K, OPc, PINs, ADM key and OTA keys, but for those "
        "that --set gives. 'vusim export --for' writes them for your core.\n"
        "To change a store that exists, use 'vusim set', 'vusim add' and 'vusim remove'.",
    .example = "vusim new card.db --from default --set imsi=001010000000042\n"
               "vusim new fleet.db --from user_db.csv\n"
               "vusim new batch.db --count 1000 --set imsi=999700000000001",
    .groups = CLI_ADJUST | CLI_JSON,
    .options = options,
    .run = run_new,
};
