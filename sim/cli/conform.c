#include <ctype.h>

#include "base/secret.h"
#include "sim/cli/cards.h"
#include "sim/cli/commands.h"
#include "sim/cli/keyring.h"
#include "sim/cli/listening.h"
#include "sim/cli/verdicts.h"
#include "sim/lab/conform/bench.h"
#include "sim/lab/conform/card_checks.h"
#include "sim/lab/conform/judge.h"
#include "sim/support/console.h"
#include "sim/support/embedded.h"

static bool tests_a_card(const struct cli_args *args)
{
    return cli_has(args, "reader") || cli_has(args, "card");
}

static bool check_usage(const struct cli_args *args, struct vusim_error *err)
{
    if (!cli_check_pin(args, err) || !cli_check_listening(args, err))
        return false;
    if (!tests_a_card(args))
        return (!cli_has(args, "key") && !cli_has(args, "imsi")) ||
               bad_input(err, "--key and --imsi are for a card in --reader or --card; each case "
                              "has its own");
    return (args->operand_count == 0 && !cli_has(args, "fault") && !cli_has(args, "pcsc")) ||
           bad_input(err, "CASE, --fault and --pcsc test the reference terminal, and do not go "
                          "with --reader or --card");
}

static bool list_faults(const struct cli_args *args, struct vusim_error *err)
{
    json_t *list = json_array();
    for (enum fault fault = 0; fault < FAULT_COUNT; fault++) {
        json_array_append_new(list, json_pack("{ss ss}", "name", fault_name(fault), "description",
                                              fault_description(fault)));
        if (!cli_has(args, "json"))
            printf("%-29s %s\n", fault_name(fault), fault_description(fault));
    }
    if (cli_has(args, "json"))
        return cli_print_json(json_pack("{so}", "faults", list), err);
    json_decref(list);
    return true;
}

static bool list_cases(const struct cli_args *args, struct vusim_error *err)
{
    struct result *all = NULL;
    bool ok = true;
    for (const struct embedded_file *file = embedded_cases; ok && file->name; file++)
        ok = result_append_case(&all, file->name, err) != NULL;
    json_t *list = json_array();
    for (const struct result *each = all; ok && each; each = each->next) {
        json_array_append_new(list, json_pack("{ss ss ss}", "id", each->id, "title", each->title,
                                              "card", each->test->card));
        if (!cli_has(args, "json"))
            printf("%-19s %s\n", each->id, each->title);
    }
    if (ok && cli_has(args, "json"))
        ok = cli_print_json(json_pack("{sO}", "cases", list), err);
    json_decref(list);
    results_free(all);
    return ok;
}

static bool is_listed(const struct result *results, const char *id)
{
    while (results && strcmp(results->id, id) != 0)
        results = results->next;
    return results != NULL;
}

/* `name` is a case's, or the start of several: "5.3", "nai". "all" are those of TS 31.121. */
static bool choose_cases(const char *name, struct result **results, struct vusim_error *err)
{
    const size_t len = strlen(name);
    bool found = false;
    for (const struct embedded_file *file = embedded_cases; file->name; file++) {
        /* strchr() finds the terminator too. */
        if (strcmp(name, "all") == 0
                ? !isdigit((unsigned char)file->name[0])
                : strncmp(file->name, name, len) != 0 || !strchr(".-", file->name[len]))
            continue;
        found = true;
        if (!is_listed(*results, file->name) && !result_append_case(results, file->name, err))
            return false;
    }
    return found || result_append_case(results, name, err);
}

static bool plan(const struct cli_args *args, struct result **results, fault_set *faults,
                 struct vusim_error *err)
{
    const char *fault = NULL;
    for (size_t i = 0; (fault = cli_nth(args, "fault", i)); i++)
        if (!fault_add(faults, fault, err))
            return false;
    for (size_t i = 0; i < cli_count_cases(args); i++)
        if (!choose_cases(args->operands[i], results, err))
            return false;
    return *results || tests_a_card(args) || choose_cases("5.3", results, err);
}

static bool test_terminal(const struct cli_cards *cards, const struct cli_args *args,
                          fault_set faults, struct result *results, struct vusim_error *err)
{
    struct bench bench = {
        .settings = cards->settings,
        .card = cards->options,
        .terminal = {cli_value(args, "pin"), faults, cards->options.crypto},
    };
    if (cli_has(args, "pcsc")) {
        bench.pcscd = private_pcscd_start(1, err);
        if (!bench.pcscd)
            return false;
    }
    bool ok = true;
    for (struct result *result = results; ok && result; result = result->next) {
        result->test->home.crypto = cards->options.crypto;
        ok = bench_run(&bench, result, err) && judge_case(result, err);
    }
    if (bench.pcscd)
        private_pcscd_stop(bench.pcscd);
    return ok;
}

static bool test_card(struct cli_cards *cards, const struct cli_args *args, struct result **results,
                      struct vusim_error *err)
{
    struct keyring keys;
    struct link *link =
        cli_keyring_load_listed(args, &keys, err) ? cli_cards_connect(cards, args, err) : NULL;
    const bool ok = link && card_checks_run(link, &keys, cli_value(args, "pin"),
                                            cards->options.crypto, results, err);
    link_close(link);
    keyring_free(&keys);
    return ok;
}

static const char *name_subject(const struct cli_args *args, char *text, size_t size)
{
    if (cli_has(args, "reader"))
        snprintf(text, size, "the card in reader %s", cli_value(args, "reader"));
    else if (cli_has(args, "card"))
        snprintf(text, size, "the card %s", cli_value(args, "card"));
    else if (cli_has(args, "listen"))
        snprintf(text, size, "the terminal behind a gNB at %s", cli_value(args, "listen"));
    else
        snprintf(text, size, "the reference terminal, %s",
                 cli_has(args, "pcsc") ? "through pcscd" : "in process");
    return text;
}

/* The names of settings alone: their values may be keys. */
static const char *name_card(const struct cli_args *args, char *text, size_t size)
{
    struct writer w = writer_on(text, size);
    if (cli_has(args, "reader"))
        put_format(&w, "the one in reader %s", cli_value(args, "reader"));
    else if (cli_has(args, "card"))
        put_text(&w, cli_value(args, "card"));
    if (cli_has(args, "imsi"))
        put_format(&w, " (imsi-%s)", cli_value(args, "imsi"));
    const char *setting = NULL;
    for (size_t i = 0; (setting = cli_nth(args, "set", i)); i++)
        put_format(&w, "%s%s%.*s", w.len > 0 ? ", " : "", i == 0 ? "with other values for " : "",
                   (int)strcspn(setting, "="), setting);
    return w.len > 0 ? writer_text(&w) : NULL;
}

static int run_conform(const struct cli_args *args, struct vusim_error *err)
{
    if (cli_has(args, "list-faults") || cli_has(args, "list"))
        return cli_status((cli_has(args, "list") ? list_cases : list_faults)(args, err), err);

    char subject[512], card[512];
    struct conform_report report = {.subject = name_subject(args, subject, sizeof subject),
                                    .card = name_card(args, card, sizeof card),
                                    .when = time(NULL)};
    struct result *results = NULL;
    struct cli_cards cards;
    if (!check_usage(args, err) || !plan(args, &results, &report.faults, err) ||
        !cli_cards_begin(&cards, args, err)) {
        results_free(results);
        return (int)err->status;
    }
    const bool ok = tests_a_card(args) ? test_card(&cards, args, &results, err)
                    : cli_has(args, "listen")
                        ? cli_test_over_n2(&cards, args, results, err)
                        : test_terminal(&cards, args, report.faults, results, err);
    report.results = results;
    const int status =
        ok ? cli_deliver_verdicts(args, &report, cli_has(args, "verbose"), err) : (int)err->status;
    results_free(results);
    return cli_cards_end(&cards, status, err);
}

static const struct cli_option options[] = {
    {"list", NULL, "list the cases"},
    {"list-faults", NULL, "list the faults"},
    {"fault", "NAME", "make the reference terminal misbehave", true},
    {"pcsc", NULL, "reach each case's card through a private pcscd"},
    {"reader", "NAME", "test the card in this PC/SC reader instead, without writing to it"},
    {"key", "KEY",
     "the home network's private key or the core's configuration, for --reader or --card"},
    {"pin", "PIN", "PIN1; tried once, and only if the card wants it"},
    CLI_LISTENING_OPTIONS,
    {"verbose", NULL, "show the criteria that passed, too"},
    CLI_VERDICT_OPTIONS,
    {NULL},
};

const struct cli_command command_conform = {
    .name = "conform",
    .operands = "[CASE...] [-- COMMAND...]",
    .max_operands = CLI_ANY,
    .summary = "run cases of TS 31.121 on a terminal, or test a card's GET IDENTITY",
    .description =
        "Runs the 17 cases of TS 31.121 clause 5.3, or those named, with each case's card, the "
        "reference terminal and a network simulator. The name all runs the 31 of clauses 5.3, 5.6, "
        "5.7 and 15; nai and ota run vusim's own, for SUPIs in NAI form and for changes over the "
        "air. Verdicts come only from the APDUs and NAS messages. The exit status "
        "is 1 unless all pass.\n"
        "With --listen it is the AMF for your gNB and terminal. COMMAND is started at each "
        "switching on, with the card in a private reader, and gets SIGTERM at each switching off. "
        "Without one, the card is served as by serve, and the operator or the hook takes the "
        "steps.\n"
        "With --reader or --card it checks GET IDENTITY on that card instead.",
    .example = "vusim conform --html report.html\n"
               "vusim conform 5.3.5 --fault reuses-suci-after-t3519\n"
               "vusim conform 5.3.2 15.2.1 --listen 127.0.0.1 -- srsue ue.conf\n"
               "vusim conform --reader 0 --key curve25519-1.key",
    .groups = CLI_CARD | CLI_ADJUST | CLI_RUN | CLI_JSON,
    .options = options,
    .run = run_conform,
};
