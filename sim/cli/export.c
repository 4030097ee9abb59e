#include "sim/cards/profile/profile.h"
#include "sim/cli/cards.h"
#include "sim/cli/commands.h"
#include "sim/cli/export_for.h"
#include "sim/cli/physical.h"
#include "sim/support/console.h"

static bool export_profile(const struct cli_args *args, const struct fs *fs,
                           struct vusim_error *err)
{
    const char *path = cli_value(args, "output");
    const struct export_options wanted = {cli_has(args, "secrets"), cli_has(args, "values"),
                                          note_to_stderr};
    if (!path || strcmp(path, "-") == 0)
        return profile_export_with(fs, wanted, stdout, err);
    return profile_save(fs, wanted, path, cli_has(args, "force"), err);
}

static bool export_card(const struct cli_args *args, const struct card_request *request,
                        struct vusim_error *err)
{
    if (cli_has(args, "dnn") || cli_has(args, "slice"))
        return bad_input(err, "--dnn and --slice go with --for");
    struct card_data card = {0};
    const bool ok = (cli_has(args, "reader") ? cli_read_physical(args, &card, err)
                                             : card_source_one(request, &card, err)) &&
                    export_profile(args, &card.fs, err);
    card_data_free(&card);
    return ok;
}

static int run_export(const struct cli_args *args, struct vusim_error *err)
{
    struct cli_cards cards;
    if (!cli_cards_begin(&cards, args, err))
        return (int)err->status;
    cards.request.name = args->operands[0];
    const bool ok = cli_check_reading(args, err) &&
                    (cli_has(args, "for") ? cli_export_for(args, &cards.request, err)
                                          : export_card(args, &cards.request, err));
    return cli_cards_end(&cards, cli_status(ok, err), err);
}

static const struct cli_option options[] = {
    {"for", "csv|open5gs|free5gc|ueransim|srsepc|oai|saip",
     "write all the cards as the file that this tool loads"},
    {"dnn", "NAME", "with --for, the subscribers' data network (internet unless given)"},
    {"slice", "SST[:SD]", "with --for, their slice (the tool's usual one unless given)"},
    {"secrets", NULL, "also print K, OPc, the PINs, session keys and the applets' memory"},
    {"values", NULL, "give files by their values where those make the same bytes, and not in hex"},
    {"output", "FILE", "write a file that only you can read, and not stdout"},
    {"force", NULL, "replace FILE if it exists"},
    {"reader", "NAME", "export the card in this PC/SC reader, without writing to it"},
    CLI_CODE_OPTIONS,
    {NULL},
};

const struct cli_command command_export = {
    .name = "export",
    .operands = "[CARD]",
    .max_operands = 1,
    .summary = "print a card as a profile, or cards as another tool's file",
    .description =
        "With --secrets the profile gives the same card again: every file, counter and "
        "sequence number. It lists all the files, so it means the same to later "
        "releases.\n"
        "Without --secrets it still loads, with the default test secrets standing in, "
        "and says what was left out.\n"
        "--for needs --secrets. It gives each subscriber the SQN that the network should "
        "send next, and says what the format cannot hold. A card that it cannot hold at "
        "all is left out, and the exit status is then 1. For ueransim and saip, --output "
        "FOLDER/ gives each card a file.",
    .example = "vusim export default\n"
               "vusim export card.db --secrets --output card.yaml\n"
               "vusim export fleet.db --for open5gs --secrets --output subscribers.json",
    .groups = CLI_ADJUST,
    .options = options,
    .run = run_export,
};
