#include "sim/diagnose/registration/explain.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#include "sim/cli/cards.h"
#include "sim/cli/commands.h"
#include "sim/cli/keyring.h"
#include "sim/diagnose/registration/report.h"
#include "sim/support/page.h"

struct output {
    bool json, all, messages, starved;
    struct attempt_report report;
};

/* JSON and --all go out as the attempts end, so that memory does not grow with the file. */
static void take_attempt(void *context, struct attempt *attempt)
{
    struct output *output = context;
    if (output->json) {
        json_t *value = attempt_json(attempt);
        char *text = value ? json_dumps(value, JSON_COMPACT) : NULL;
        output->starved |= !text;
        printf("%s%s", output->report.total == 0 ? "{\"attempts\":[\n" : ",\n",
               text ? text : "null");
        free(text);
        json_decref(value);
    } else if (output->all) {
        attempt_print(stdout, attempt, output->report.several_files, output->messages);
        putchar('\n');
    }
    attempt_report_add(&output->report, attempt);
}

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

/* JSON is ended after an error too, so that what was found can be read. */
static bool finish(const struct cli_args *args, struct output *output, bool ok,
                   struct vusim_error *err)
{
    struct attempt_report *report = &output->report;
    attempt_report_sort(report);
    if (output->json && (ok || report->total > 0)) {
        json_t *summary = attempt_report_json(report);
        fputs(report->total == 0 ? "{\"attempts\":[],\"summary\":" : "\n],\"summary\":", stdout);
        output->starved |= !summary || json_dumpf(summary, stdout, JSON_COMPACT) != 0;
        puts("}");
        json_decref(summary);
    } else if (output->all && ok) {
        attempt_report_print_summary(stdout, report);
    } else if (!cli_has(args, "messages") && (ok || report->total > 0)) {
        attempt_report_print(stdout, report, output->messages);
    }
    if (ok && output->starved)
        return out_of_memory(err);
    return ok && (!cli_has(args, "html") ||
                  page_save(cli_value(args, "html"), attempt_report_page, report, err));
}

static int explain(const struct cli_args *args, struct known_keys *keys, struct vusim_error *err)
{
    struct output *output = calloc(1, sizeof *output);
    if (!output)
        return cli_status(out_of_memory(err), err);
    output->json = cli_has(args, "json");
    output->all = cli_has(args, "all");
    output->messages = cli_has(args, "verbose");
    output->report.several_files = args->operand_count > 1;
    struct attempts attempts = {take_attempt, output};
    struct watch watch = {{keys, &attempts},
                          cli_has(args, "messages") ? print_message : NULL,
                          .notes = note_to_stderr};
    bool ok = true;
    for (size_t i = 0; ok && i < args->operand_count; i++) {
        struct source *source = source_open(args->operands[i], err);
        ok = source && explain_source(&watch, source, err);
        source_close(source);
    }
    watch_free(&watch);
    if (keys->tries > SEARCH_TRIES_MAX)
        note_to_stderr("the search among other subscribers' keys reached its limit, and was left "
                       "out for later "
                       "attempts; --key or --imsi narrows it");
    ok = finish(args, output, ok, err);
    const struct attempt_report *report = &output->report;
    const bool all_accepted =
        report->total > 0 && report->endings[ENDING_ACCEPTED] == report->total;
    attempt_report_free(&output->report);
    free(output);
    return ok && !all_accepted ? VUSIM_FAILED : cli_status(ok, err);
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

static bool load_rosters(const struct cli_args *args, const struct cli_cards *cards,
                         struct known_keys *keys, struct vusim_error *err)
{
    struct card_request core = cards->request;
    core.name = cli_value(args, "core");
    core.settings = NULL;
    core.imsi = NULL;
    return (!cli_has(args, "card") || roster_load(&keys->card, &cards->request, err)) &&
           (!core.name || roster_load(&keys->core, &core, err));
}

static int run_explain(const struct cli_args *args, struct vusim_error *err)
{
    struct cli_cards cards;
    struct known_keys keys = {0};
    if (!check_usage(args, err) || !cli_cards_begin(&cards, args, err))
        return (int)err->status;
    keys.crypto = cards.options.crypto;
    const bool ready =
        cli_keyring_load(args, &keys.home, err) && load_rosters(args, &cards, &keys, err);
    const int status = ready ? explain(args, &keys, err) : (int)err->status;
    cli_keyring_free(&keys.home);
    roster_free(&keys.card);
    roster_free(&keys.core);
    return cli_cards_end(&cards, status, err);
}

static const struct cli_option options[] = {
    {"card", "CARD", "the subscribers, as their cards know them"},
    {"core", "CARD", "the subscribers, as the core knows them"},
    OPTION_KEYS,
    {"html", "FILE", "write a page with a sequence chart for each attempt"},
    {"verbose", NULL, "list each attempt's messages"},
    {"all", NULL, "print every attempt as it ends, and the summary last"},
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
