#include "sim/cli/cards.h"
#include "sim/cli/commands.h"
#include "sim/cli/fleet.h"
#include "sim/diagnose/suci/conceal.h"

static bool read_request(const struct cli_args *args, struct conceal_request *request,
                         struct vusim_error *err)
{
    size_t form = FORM_STRING;
    if (!cli_number(args, "count", 1, UINT64_MAX, &request->count, err) ||
        !cli_choice(args, "form", &form, err))
        return false;
    request->form = (enum suci_form)form;
    const char *range = cli_value(args, "imsi-range");
    if (!range || imsi_range_parse(range, &request->range, err))
        return true;
    error_prefix(err, "--imsi-range: ");
    return false;
}

static int run(const struct cli_args *args, struct vusim_error *err)
{
    struct cli_cards cards;
    struct conceal_request request = {&cards.request, &cards.options, .count = 1};
    struct fleet_options options;
    if (!read_request(args, &request, err) || !cli_fleet_options(args, &options, err) ||
        !cli_cards_begin(&cards, args, err))
        return (int)err->status;
    if (cards.options.capture && options.jobs > 1) {
        note(options.notes, "--pcap keeps the cards' exchanges apart by using one thread");
        options.jobs = 1;
    }
    return cli_cards_end(&cards, (int)suci_conceal_fleet(&request, &options, err), err);
}

static const struct cli_option own_options[] = {
    {"count", "N", "SUCIs for each card (default: 1)", false},
    {"form", "string|nai|nas",
     "suci-0-..., a NAI, or the 5GS mobile identity in hex (default: string)", false},
    {"imsi-range", "FIRST-LAST", "give the card each of these IMSIs in turn", false},
    OPTION_JOBS,
    OPTION_SHARD,
    {0},
};

const struct cli_command command_suci_conceal = {
    .name = "suci conceal",
    .operands = "",
    .summary = "print the SUCIs that a terminal would send with a card",
    .description =
        "Prints one SUCI a line for each card of a profile, a list or a store, in their order. "
        "Where the USIM calculates the SUCI it comes from GET IDENTITY; otherwise it is calculated "
        "from the card's files, as an ME would. Each has a fresh ephemeral key.\n"
        "No PIN is needed, and a store is never changed. With --json each line is an object with "
        "the SUPI and the SUCI.",
    .example = "vusim suci conceal --count 3\n"
               "vusim suci conceal --imsi-range 001010000000001-001010000001000 --jobs 2",
    .groups = CLI_CARD | CLI_ADJUST | CLI_RUN | CLI_JSON,
    .options = own_options,
    .run = run,
};
