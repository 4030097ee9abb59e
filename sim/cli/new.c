#include <inttypes.h>

#include "sim/cards/store/create.h"
#include "sim/cli/cards.h"
#include "sim/cli/commands.h"
#include "sim/support/console.h"
#include "sim/support/embedded.h"

static bool print_result(const struct cli_args *args, uint64_t count, struct vusim_error *err)
{
    if (cli_has(args, "json"))
        return cli_print_json(json_pack("{sI}", "cards", (json_int_t)count), err);
    char name[4096];
    struct writer w = WRITER_ON(name);
    put_printable(&w, bytes_of_text(args->operands[0]));
    printf("%s: %" PRIu64 " card%s\n", writer_text(&w), count, count == 1 ? "" : "s");
    return true;
}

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
    const bool ok =
        store_create(args->operands[0], &cards.request, cli_has(args, "force"), &count, err) &&
        print_result(args, count, err);
    return cli_cards_end(&cards, cli_status(ok, err), err);
}

static const struct cli_option options[] = {
    {"from", "CARD", "the card or cards to store (the preset default unless given)"},
    {"force", NULL, "replace STORE if it exists, unless it is in use"},
    {NULL},
};

const struct cli_command command_new = {
    .name = "new",
    .operands = "STORE",
    .min_operands = 1,
    .max_operands = 1,
    .summary = "make a card store, whose cards keep their changes",
    .description = "A store is a file that only its owner can read. A card that runs from one "
                   "commits its files, sequence numbers and PIN counters there before each "
                   "response leaves.\n"
                   "A list gives many cards, and all are stored or none. No two may have the "
                   "same IMSI.",
    .example = "vusim new card.db --from default --set imsi=001010000000042\n"
               "vusim new fleet.db --from user_db.csv",
    .groups = CLI_ADJUST | CLI_JSON,
    .options = options,
    .run = run_new,
};
