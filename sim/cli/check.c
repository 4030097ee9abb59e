#include "sim/diagnose/check/check.h"

#include <stdlib.h>

#include "sim/cli/cards.h"
#include "sim/cli/commands.h"
#include "sim/cli/keyring.h"

static bool check_usage(const struct cli_args *args, struct vusim_error *err)
{
    const char *pin = cli_value(args, "pin");
    if (args->operand_count > 0 && (cli_has(args, "reader") || cli_has(args, "card")))
        return bad_input(err, "give one of CARD, --card and --reader");
    if (pin && !cli_has(args, "reader"))
        return bad_input(err, "--pin is for a card in --reader; a CARD is read without one");
    return cli_check_pin(args, err) && cli_exclude(args, "reader", "card", err) &&
           cli_exclude(args, "reader", "set", err) && cli_exclude(args, "reader", "imsi", err);
}

static bool examine(struct cli_cards *cards, const struct cli_args *args,
                    const struct keyring *keys, struct report *report, struct vusim_error *err)
{
    if (cli_has(args, "reader")) {
        struct link *link = cli_cards_connect(cards, args, err);
        const bool ok = link && check_link(link, cli_value(args, "pin"), keys, report, err);
        link_close(link);
        return ok;
    }
    if (args->operand_count > 0)
        cards->request.name = args->operands[0];
    struct card_stream *stream = card_source_open(&cards->request, err);
    if (!stream)
        return false;
    const bool ok = check_cards(stream, keys, report, err);
    stream->close(stream);
    return ok;
}

static int examine_and_print(struct cli_cards *cards, const struct cli_args *args,
                             const struct keyring *keys, struct vusim_error *err)
{
    struct report *report = calloc(1, sizeof *report);
    if (!report)
        return cli_status(out_of_memory(err), err);
    bool ok = examine(cards, args, keys, report, err);
    if (ok && cli_has(args, "json"))
        ok = cli_print_json(report_json(report), err);
    else if (ok)
        report_print(report, stdout);
    const bool faulty = ok && report_count(report, SEVERITY_MISTAKE) > 0;
    free(report);
    return faulty ? VUSIM_FAILED : cli_status(ok, err);
}

static int run_check(const struct cli_args *args, struct vusim_error *err)
{
    struct cli_cards cards;
    if (!check_usage(args, err) || !cli_cards_begin(&cards, args, err))
        return (int)err->status;
    struct keyring keys;
    const int status = cli_keyring_load_listed(args, &keys, err)
                           ? examine_and_print(&cards, args, &keys, err)
                           : (int)err->status;
    keyring_free(&keys);
    return cli_cards_end(&cards, status, err);
}

static const struct cli_option options[] = {
    {"reader", "NAME", "check the card in this PC/SC reader, without writing to it"},
    {"key", "KEY",
     "the core's private key or configuration, to see whether its key and the card's are a pair"},
    {"pin", "PIN", "PIN1, if the card in the reader wants it; its last try is never spent"},
    {NULL},
};

const struct cli_command command_check = {
    .name = "check",
    .operands = "[CARD]",
    .max_operands = 1,
    .summary = "find provisioning mistakes, and say how the SUCI comes about",
    .description = "Says who will calculate the SUCI, with which scheme and key, and why. Names "
                   "each mistake with its remedy, and warns when the SUPI would travel in clear. "
                   "The exit status is 1 if there is a mistake.\n"
                   "Every card of a list or a store is checked, and each finding is told once.",
    .example = "vusim check ue.yaml --key curve25519-1.key\n"
               "vusim check --reader 0 --pin 1234",
    .groups = CLI_CARD | CLI_ADJUST | CLI_JSON,
    .options = options,
    .run = run_check,
};
