#include "sim/cli/attempts.h"

#include <stdlib.h>

#include "sim/support/page.h"

/* JSON and --all go out as the attempts end, so that memory does not grow with their number. */
static void take_attempt(void *context, struct attempt *attempt)
{
    struct cli_attempts *run = context;
    if (cli_has(run->args, "json")) {
        json_t *value = attempt_json(attempt);
        char *text = value ? json_dumps(value, JSON_COMPACT) : NULL;
        run->starved |= !text;
        printf("%s%s", run->report.total == 0 ? "{\"attempts\":[\n" : ",\n", text ? text : "null");
        free(text);
        json_decref(value);
    } else if (cli_has(run->args, "all")) {
        attempt_print(stdout, attempt, run->report.several_files, cli_has(run->args, "verbose"));
        putchar('\n');
    }
    attempt_report_add(&run->report, attempt);
}

struct cli_attempts *cli_attempts_begin(const struct cli_args *args, struct vusim_error *err)
{
    struct cli_attempts *run = calloc(1, sizeof *run);
    if (!(run || out_of_memory(err)) || !cli_cards_begin(&run->cards, args, err)) {
        free(run);
        return NULL;
    }
    run->args = args;
    run->attempts = (struct attempts){take_attempt, run};
    run->keys.crypto = run->cards.options.crypto;
    const struct card_request core = {cli_value(args, "core"), .notes = run->cards.request.notes,
                                      .transport_key = run->cards.request.transport_key,
                                      .heeds_gaps = true};
    if (cli_keyring_load(args, &run->keys.home, err) &&
        (!core.name || roster_load(&run->keys.core, &core, err)))
        return run;
    cli_attempts_end(run, false, err);
    return NULL;
}

static void end_json(struct cli_attempts *run)
{
    json_t *summary = attempt_report_json(&run->report);
    fputs(run->report.total == 0 ? "{\"attempts\":[],\"summary\":" : "\n],\"summary\":", stdout);
    run->starved |= !summary || (run->figures && json_object_update(summary, run->figures) != 0) ||
                    json_dumpf(summary, stdout, JSON_COMPACT | JSON_REAL_PRECISION(6)) != 0;
    puts("}");
    json_decref(summary);
}

bool cli_attempts_print(struct cli_attempts *run, bool ok, struct vusim_error *err)
{
    const struct cli_args *args = run->args;
    struct attempt_report *report = &run->report;
    if (run->keys.tries > SEARCH_TRIES_MAX)
        note_to_stderr("the search among other subscribers' keys reached its limit, and was left "
                       "out for later "
                       "attempts; --key or --imsi narrows it");
    attempt_report_sort(report);
    if (!ok && report->total == 0)
        return false;
    if (cli_has(args, "json"))
        end_json(run);
    else if (cli_has(args, "all"))
        attempt_report_print_summary(stdout, report);
    else if (!cli_has(args, "messages"))
        attempt_report_print(stdout, report, cli_has(args, "verbose"));
    return ok && (!run->starved || out_of_memory(err)) &&
           (!cli_has(args, "html") ||
            page_save(cli_value(args, "html"), attempt_report_page, report, err));
}

int cli_attempts_end(struct cli_attempts *run, bool ok, struct vusim_error *err)
{
    const struct attempt_report *report = &run->report;
    const bool all_accepted =
        report->total > 0 && report->endings[ENDING_ACCEPTED] == report->total;
    const int status =
        cli_cards_end(&run->cards, ok && !all_accepted ? VUSIM_FAILED : cli_status(ok, err), err);
    attempt_report_free(&run->report);
    json_decref(run->figures);
    keyring_free(&run->keys.home);
    roster_free(&run->keys.card);
    roster_free(&run->keys.core);
    free(run);
    return status;
}
