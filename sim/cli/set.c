#include "sim/cards/profile/profile.h"
#include "sim/cli/commands.h"
#include "sim/cli/stores.h"
#include "sim/support/console.h"

struct settings_change {
    struct card_change change;
    struct node *settings;
    struct profile_warnings warnings;
};

/* Messages name the option --set as the origin of settings, but here they are operands. */
static const char option_name[] = "--set";

static bool drop_option_name(struct vusim_error *err)
{
    const size_t len = strlen(option_name);
    if (strncmp(err->message, option_name, len) == 0) {
        const char *cause = err->message + len + strspn(err->message + len, ": ");
        memmove(err->message, cause, strlen(cause) + 1);
    }
    return false;
}

static void warn_as_command(const char *text)
{
    const char *option = strstr(text, option_name);
    if (option)
        note(note_to_stderr, "%.*s%s", (int)(option - text), text, option + strlen("--"));
    else
        note_to_stderr(text);
}

static bool apply_settings(struct card_change *change, struct fs *fs, struct vusim_error *err)
{
    struct settings_change *self = (struct settings_change *)change;
    if (!profile_apply(self->settings, fs, err))
        return drop_option_name(err);
    warnings_finish(&self->warnings, self->settings, fs);
    return true;
}

static int run_set(const struct cli_args *args, struct vusim_error *err)
{
    const struct card_request store = {
        .name = args->operands[0], .imsi = cli_value(args, "imsi"), .notes = note_to_stderr};
    if (!cli_exclude(args, "imsi", "all", err) || !cli_check_store(store.name, err))
        return (int)err->status;
    struct settings_change change = {{apply_settings},
                                     profile_from_settings((const char *const *)args->operands + 1,
                                                           args->operand_count - 1, err),
                                     {warn_as_command}};
    if (!change.settings)
        return cli_status(drop_option_name(err), err);
    struct edit_counts counts;
    const bool ok = store_change(&store, cli_has(args, "all"), &change.change, &counts, err) &&
                    cli_print_edited(args, "changed", &counts, err);
    node_free(change.settings);
    return cli_status(ok, err);
}

static const struct cli_option options[] = {
    {"imsi", "IMSI", "the card to change, if the store holds several"},
    {"all", NULL, "change every card"},
    {NULL},
};

const struct cli_command command_set = {
    .name = "set",
    .operands = "STORE KEY=VALUE...",
    .min_operands = 2,
    .max_operands = CLI_ANY,
    .summary = "change the settings of cards in a card store",
    .description = "Each KEY is a setting of a profile, as for --set. Nothing else changes: "
                   "sequence numbers, PIN counters and the files that terminals wrote all stay.\n"
                   "Every change is made or none. A card that is in use is refused, and the "
                   "store's other cards may be running.",
    .example = "vusim set card.db suci.routing_indicator=42\n"
               "vusim set fleet.db --imsi 001010000000002 pins.pin1=4321 pins.pin1_tries=3\n"
               "vusim set fleet.db --all suci.calculated_by=me",
    .groups = CLI_JSON,
    .options = options,
    .run = run_set,
};
