#include "sim/diagnose/registration/explain.h"

#include <errno.h>
#include <unistd.h>

#include "sim/cli/attempts.h"
#include "sim/cli/commands.h"

static void print_message(void *context, const struct signalling *record,
                          const struct connection *connection, const struct read_message *message)
{
    (void)context;
    char remarks[256];
    struct writer w = WRITER_ON(remarks);
    put_message_remarks(&w, connection->system, &message->listed);
    printf("%zu\t%s\t%s\t%s\t%s\n", record->packet,
           message->listed.direction == NAS_UPLINK ? "uplink" : "downlink",
           nas_name(message->listed.type),
           connection->terminal->supi ? connection->terminal->supi : "", writer_text(&w));
}

static bool check_usage(const struct cli_args *args, struct vusim_error *err)
{
    for (size_t i = 0; i < args->operand_count; i++)
        if (strcmp(args->operands[i], "-") != 0 && access(args->operands[i], R_OK) != 0)
            return bad_input(err, "%s: %s", args->operands[i], strerror(errno));
    if (cli_has(args, "set") && !cli_has(args, "card"))
        return bad_input(err, "--set changes the keys of --card, and none is assumed; add --card "
                              "default to start from the default card");
    return cli_exclude(args, "messages", "json", err) && cli_exclude(args, "messages", "all", err);
}

static int run_explain(const struct cli_args *args, struct vusim_error *err)
{
    struct cli_attempts *run = check_usage(args, err) ? cli_attempts_begin(args, err) : NULL;
    if (!run)
        return (int)err->status;
    run->report.several_files = args->operand_count > 1;
    struct watch watch = {{&run->keys, &run->attempts},
                          cli_has(args, "messages") ? print_message : NULL,
                          .notes = note_to_stderr};
    bool ok = !cli_has(args, "card") || roster_load(&run->keys.card, &run->cards.request, err);
    for (size_t i = 0; ok && i < args->operand_count; i++) {
        struct source *source = source_open(args->operands[i], err);
        ok = source && explain_source(&watch, source, err);
        source_close(source);
    }
    watch_free(&watch);
    return cli_attempts_end(run, cli_attempts_print(run, ok, err), err);
}

static const struct cli_option options[] = {
    {"card", "CARD", "the subscribers, as their cards know them"},
    CLI_ATTEMPT_OPTIONS,
    {"messages", NULL, "print only a line for each NAS message of a capture"},
    OPTION_CRYPTO,
    {NULL},
};

const struct cli_command command_explain = {
    .name = "explain",
    .operands = "FILE...",
    .min_operands = 1,
    .max_operands = CLI_ANY,
    .summary = "say why a registration failed, from a capture or a log",
    .description = "FILE is a capture of N2 or S1, or a log of Open5GS, free5GC, UERANSIM or "
                   "srsRAN. For each attempt to "
                   "register or attach, it says who it was, how it ended, and why. With keys it "
                   "reveals the SUCI, checks the "
                   "authentication, deciphers NAS, and tries the usual mistakes until one fits.\n"
                   "No key is assumed, and a cause is named only where a calculation proves it. "
                   "The exit status is 1 unless "
                   "there is an attempt, and every one was accepted.",
    .example = "vusim explain n2.pcap --card ue.yaml --key curve25519-1.key\n"
               "vusim explain amf.log n2.pcapng.gz --card cards.db --core subscribers.csv --html "
               "report.html",
    .groups = CLI_ADJUST | CLI_JSON,
    .options = options,
    .run = run_explain,
};
