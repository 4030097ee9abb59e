#include "sim/diagnose/program/program.h"

#include <signal.h>
#include <stdlib.h>

#include "applet/usim/credentials.h"
#include "base/secret.h"
#include "sim/cards/profile/test_keys.h"
#include "sim/cli/cards.h"
#include "sim/cli/commands.h"
#include "sim/cli/physical.h"
#include "sim/support/console.h"

/* Taking the first of many would give every card of a batch the same identity. */
static bool load_one(const struct card_request *request, struct card_data *card,
                     struct vusim_error *err)
{
    struct card_stream *stream = card_source_open(request, err);
    if (!stream)
        return false;
    const bool ok = stream->next(stream, card, err) == NEXT_ITEM &&
                    (request->imsi || stream->skip(stream, &(struct vusim_error){0}) == NEXT_END ||
                     bad_input(err, "%s holds several cards; pick one with --imsi", request->name));
    stream->close(stream);
    return ok;
}

static void warn_of_test_key(const struct card_data *card)
{
    struct aka_params params;
    if (!card->gaps.k && credentials_read(&card->fs, &params) && has_test_k(&params))
        note_to_stderr("warning: this profile's K is the default card's, a published test key");
    WIPE(params);
}

static bool program(const struct cli_args *args, const struct card_data *wanted,
                    struct vusim_error *err)
{
    const bool json = cli_has(args, "json");
    struct program_report report = {.out = json ? NULL : stdout};
    const struct program_options wishes = {cli_has(args, "write"), cli_has(args, "partial"),
                                           note_to_stderr};
    struct physical_card card;
    warn_of_test_key(wanted);
    /* A pager that is left must not stop the writing half-way. */
    signal(SIGPIPE, SIG_IGN);
    bool ok =
        cli_physical_open(args, &card, err) && program_card(&card, wanted, wishes, &report, err);
    cli_physical_close(&card);
    if (!report.changes)
        return ok;
    json_t *value = program_report_take(&report);
    if (json)
        return cli_print_json(value, ok ? err : &(struct vusim_error){0}) && ok;
    json_decref(value);
    return ok;
}

/* Here --set and --imsi shape CARD, and so they do go with --reader. */
static bool begin_cards(struct cli_cards *cards, const struct cli_args *args,
                        struct vusim_error *err)
{
    struct cli_args others = {args->command, calloc(args->given_count, sizeof *args->given)};
    if (!others.given)
        return out_of_memory(err);
    for (size_t i = 0; i < args->given_count; i++)
        if (strcmp(args->given[i].option->name, "reader") != 0)
            others.given[others.given_count++] = args->given[i];
    const bool ok = cli_cards_begin(cards, &others, err);
    free(others.given);
    return ok;
}

static int run_program(const struct cli_args *args, struct vusim_error *err)
{
    struct cli_cards cards;
    if (!cli_require(args, "reader", err) || !cli_require(args, "adm", err) ||
        !begin_cards(&cards, args, err))
        return (int)err->status;
    cards.request.name = args->operands[0];
    cards.request.heeds_gaps = true;
    struct card_data wanted = {0};
    const bool ok = load_one(&cards.request, &wanted, err) && program(args, &wanted, err);
    card_data_free(&wanted);
    return cli_cards_end(&cards, cli_status(ok, err), err);
}

static const struct cli_option options[] = {
    {"reader", "NAME", "the PC/SC reader that holds the card to be written"},
    CLI_CODE_OPTIONS,
    {"pin2", "PIN", "its PIN2, for files such as EF.FDN that the ADM key may not write"},
    {"write", NULL, "write, read everything back, and prove the keys"},
    {"partial", NULL, "leave out the files that do not fit, but for those of the identity"},
    {NULL},
};

const struct cli_command command_program = {
    .name = "program",
    .operands = "CARD",
    .min_operands = 1,
    .max_operands = 1,
    .summary = "write a profile to the card in a reader",
    .description =
        "Shows what it would change on the card in the reader, and changes it only with --write. "
        "It writes the identities, the services, the SUCI settings and the other files, and the "
        "keys of a sysmoISIM. It writes no PIN, and nothing that CARD marks as unknown.\n"
        "Nothing is written unless all of it fits. If it stops half-way, run it again.",
    .example = "vusim program lab.yaml --reader 0 --adm 88888888\n"
               "vusim program cards.db --imsi 001010000000007 --reader 0 --adm 88888888 --write",
    .groups = CLI_ADJUST | CLI_JSON,
    .options = options,
    .run = run_program,
};
