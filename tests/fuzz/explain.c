/* Captures and logs, through SCTP, NGAP, S1AP, NAS and EAP to the reports, with the default card's
 * keys. */
#include "sim/diagnose/registration/explain.h"

#include "sim/diagnose/registration/report.h"
#include "tests/fuzz/fuzz.h"

static void take(void *report, struct attempt *attempt)
{
    json_t *json = attempt_json(attempt);
    REQUIRE(json && attempt->first <= attempt->last);
    json_decref(json);
    attempt_report_add(report, attempt);
}

static void check_reports(struct attempt_report *report)
{
    char *text = NULL;
    size_t len = 0;
    FILE *out = open_memstream(&text, &len);
    REQUIRE(out);
    attempt_report_sort(report);
    attempt_report_page(out, report);
    REQUIRE(fflush(out) == 0 && !strstr(text, "<script"));
    attempt_report_print(out, report, true);
    REQUIRE(fclose(out) == 0 && strlen(text) == len && !strchr(text, '\033'));
    free(text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct known_keys keys;
    static struct attempt_report report;
    struct vusim_error err;
    REQUIRE(keys.card.count > 0 || roster_load(&keys.card, &(struct card_request){0}, &err));
    keys.tries = 0;
    report = (struct attempt_report){0};
    struct attempts attempts = {take, &report};
    struct watch watch = {{&keys, &attempts}};
    struct source *source = source_on_bytes("f", bytes_at(data, size), &err);
    REQUIRE(source && (explain_source(&watch, source, &err) || err.status == VUSIM_BAD_INPUT));
    source_close(source);
    watch_free(&watch);
    REQUIRE(!attempts.head);
    check_reports(&report);
    attempt_report_free(&report);
    return 0;
}
