#include "sim/lab/conform/report.h"

#include "sim/support/console.h"

/* Room for a finding's text with every byte escaped. */
struct printable {
    char text[4 * FINDING_TEXT_MAX];
};

static const char *printable(struct printable *buffer, const char *text)
{
    struct writer w = WRITER_ON(buffer->text);
    put_printable(&w, bytes_slice(bytes_of_text(text), 0, FINDING_TEXT_MAX - 1));
    return writer_text(&w);
}

static void print_verdict(FILE *out, enum verdict verdict, int width)
{
    static const enum colour colours[VERDICT_COUNT] = {COLOUR_GREEN, COLOUR_YELLOW, COLOUR_RED};
    print_in(out, colours[verdict], "%-*s", width, verdict_name(verdict));
}

static void print_details(FILE *out, const struct result *result, bool verbose)
{
    struct printable buffer;
    for (size_t i = 0; i < result->problem_count; i++)
        fprintf(out, "    %s\n", printable(&buffer, result->problems[i]));
    for (size_t i = 0; i < result->finding_count; i++) {
        const struct finding *finding = &result->findings[i];
        if (finding->verdict == VERDICT_PASS && !verbose)
            continue;
        if (result->test) {
            fprintf(out, "    criterion %s, ", finding->id);
            print_verdict(out, finding->verdict, 0);
            fprintf(out, ": %s\n", finding->text);
        }
        fprintf(out, "      expected: %s\n", printable(&buffer, finding->expected));
        fprintf(out, "      observed: %s\n", printable(&buffer, finding->observed));
    }
}

void conform_report_table(FILE *out, const struct conform_report *report, bool verbose)
{
    int id_width = 0;
    int verdict_width = 0;
    for (const struct result *result = report->results; result; result = result->next) {
        const int id_len = (int)strlen(result->id);
        const int verdict_len = (int)strlen(verdict_name(result_verdict(result)));
        id_width = id_len > id_width ? id_len : id_width;
        verdict_width = verdict_len > verdict_width ? verdict_len : verdict_width;
    }
    for (const struct result *result = report->results; result; result = result->next) {
        fprintf(out, "%-*s  ", id_width, result->id);
        print_verdict(out, result_verdict(result), verdict_width);
        fprintf(out, "  %s\n", result->title);
        print_details(out, result, verbose);
    }
    fprintf(out, "%zu passed, %zu failed", results_count(report->results, VERDICT_PASS),
            results_count(report->results, VERDICT_FAIL));
    const size_t inconclusive = results_count(report->results, VERDICT_INCONCLUSIVE);
    if (inconclusive > 0)
        fprintf(out, ", %zu inconclusive", inconclusive);
    fputc('\n', out);
}

/* Takes over `item`. After a failure the array is gone, and stays NULL. */
static void append(json_t **array, json_t *item)
{
    if (json_array_append_new(*array, item) != 0) {
        json_decref(*array);
        *array = NULL;
    }
}

static json_t *json_text(const char *text)
{
    struct printable buffer;
    return json_string(printable(&buffer, text));
}

static json_t *result_json(const struct result *result)
{
    json_t *criteria = json_array();
    json_t *problems = json_array();
    for (size_t i = 0; i < result->finding_count; i++) {
        const struct finding *finding = &result->findings[i];
        append(&criteria,
               json_pack("{ss ss ss so so}", "id", finding->id, "text", finding->text, "verdict",
                         verdict_name(finding->verdict), "expected", json_text(finding->expected),
                         "observed", json_text(finding->observed)));
    }
    for (size_t i = 0; i < result->problem_count; i++)
        append(&problems, json_text(result->problems[i]));
    return json_pack("{ss ss ss ss? so so}", "id", result->id, "verdict",
                     verdict_name(result_verdict(result)), "title", result->title, "card",
                     result->test ? result->test->card : NULL, "criteria", criteria, "problems",
                     problems);
}

json_t *conform_report_json(const struct conform_report *report)
{
    json_t *cases = json_array();
    json_t *faults = json_array();
    for (const struct result *result = report->results; result; result = result->next)
        append(&cases, result_json(result));
    for (enum fault fault = 0; fault < FAULT_COUNT; fault++)
        if (has_fault(report->faults, fault))
            append(&faults, json_string(fault_name(fault)));
    return json_pack("{so so s{sI sI sI}}", "cases", cases, "faults", faults, "summary", "pass",
                     (json_int_t)results_count(report->results, VERDICT_PASS), "fail",
                     (json_int_t)results_count(report->results, VERDICT_FAIL), "inconclusive",
                     (json_int_t)results_count(report->results, VERDICT_INCONCLUSIVE));
}

static void print_junit_line(FILE *out, const char *label, const char *text)
{
    fputs(label, out);
    print_escaped(out, text);
    fputc('\n', out);
}

/* JUnit has no "inconclusive", and "skipped" would leave a build green. So that is an error. */
static void print_junit_case(FILE *out, const struct result *result)
{
    const enum verdict verdict = result_verdict(result);
    const char *element = verdict == VERDICT_FAIL ? "failure" : "error";
    const char *group = result->test ? result->test->specification : NULL;
    fputs("    <testcase classname=\"", out);
    print_escaped(out, group ? group : "vusim");
    fputs("\" name=\"", out);
    print_escaped(out, result->id);
    if (verdict == VERDICT_PASS) {
        fputs("\"/>\n", out);
        return;
    }
    fprintf(out, "\">\n      <%s type=\"%s\" message=\"", element, verdict_name(verdict));
    print_escaped(out, result->title);
    fputs("\">", out);
    for (size_t i = 0; i < result->problem_count; i++)
        print_junit_line(out, "", result->problems[i]);
    for (size_t i = 0; i < result->finding_count; i++) {
        const struct finding *finding = &result->findings[i];
        if (finding->verdict == VERDICT_PASS)
            continue;
        fputs("criterion ", out);
        print_escaped(out, finding->id);
        fprintf(out, ", %s", verdict_name(finding->verdict));
        print_junit_line(out, ": ", finding->text);
        print_junit_line(out, "expected: ", finding->expected);
        print_junit_line(out, "observed: ", finding->observed);
    }
    fprintf(out, "</%s>\n    </testcase>\n", element);
}

void conform_report_junit(FILE *out, const void *context)
{
    const struct conform_report *report = context;
    const size_t failures = results_count(report->results, VERDICT_FAIL);
    const size_t errors = results_count(report->results, VERDICT_INCONCLUSIVE);
    fputs("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n  <testsuite name=\"vusim: ",
          out);
    print_escaped(out, report->subject);
    fprintf(out, "\" tests=\"%zu\" failures=\"%zu\" errors=\"%zu\">\n",
            results_count(report->results, VERDICT_PASS) + failures + errors, failures, errors);
    for (const struct result *result = report->results; result; result = result->next)
        print_junit_case(out, result);
    fputs("  </testsuite>\n</testsuites>\n", out);
}
