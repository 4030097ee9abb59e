/* The report as one page, with no script and nothing to fetch. */
#include "sim/lab/conform/report.h"

static void print_badge(FILE *out, enum verdict verdict)
{
    fprintf(out, "<span class=\"badge\">%s</span>", verdict_name(verdict));
}

static void print_finding(FILE *out, const struct finding *finding)
{
    fprintf(out, "<div class=\"finding %s\">", verdict_name(finding->verdict));
    print_badge(out, finding->verdict);
    print_element(out, "<b>", finding->id, ")</b> ");
    print_escaped(out, finding->text);
    print_element(out, "<dl><dt>Expected</dt><dd>", finding->expected, "</dd>");
    print_element(out, "<dt>Observed</dt><dd>", finding->observed, "</dd></dl></div>\n");
}

static void print_case(FILE *out, const struct result *result, bool alone)
{
    const enum verdict verdict = result_verdict(result);
    fprintf(out, "<details class=\"case %s\"%s", verdict_name(verdict),
            alone || verdict != VERDICT_PASS ? " open" : "");
    print_element(out, " id=\"", result->id, "\"><summary>");
    print_badge(out, verdict);
    print_element(out, "<h2><b>", result->id, "</b> ");
    print_element(out, "", result->title, "</h2></summary>\n<div class=\"body\">");
    if (result->test) {
        const char *source = result->test->specification;
        print_element(out, "<p class=\"dim\">", source ? source : "A check of vusim's own", ", ");
        print_element(out, "with the card <code>", result->test->card, "</code></p>\n");
    }
    for (size_t i = 0; i < result->problem_count; i++)
        print_element(out, "<p class=\"problem inconclusive\"><b>Not as prescribed:</b> ",
                      result->problems[i], "</p>\n");
    fputs("<h3>Acceptance criteria</h3>\n", out);
    for (size_t i = 0; i < result->finding_count; i++)
        print_finding(out, &result->findings[i]);
    fputs("<h3>Sequence</h3>\n", out);
    chart_print(out, result);
    fputs("</div></details>\n", out);
}

static void print_scope(FILE *out, const struct result *results)
{
    size_t own = 0, specified = 0;
    for (const struct result *result = results; result; result = result->next)
        ++*(result->test && result->test->specification ? &specified : &own);
    fputs("<dt>Tests</dt><dd>", out);
    if (specified > 0)
        fprintf(out, "%zu of 3GPP TS 31.121%s", specified, own > 0 ? ", and " : "");
    if (own > 0)
        fprintf(out, "%zu of vusim's own", own);
    fputs("</dd>", out);
}

static void print_card(FILE *out, const struct conform_report *report)
{
    const struct result *first = report->results;
    fputs("<dt>Card</dt><dd>", out);
    if (first && first->test && !first->next)
        print_element(out, "the preset <code>", first->test->card, "</code>");
    else if (first && first->test)
        fputs("the preset that each case names", out);
    if (report->card)
        print_element(out, first && first->test ? ", " : "", report->card, "");
    fputs("</dd>", out);
}

static void print_header(FILE *out, const struct conform_report *report)
{
    static const char *const words[VERDICT_COUNT] = {"passed", "inconclusive", "failed"};
    char when[sizeof "2000-01-01 00:00:00 UTC"] = "";
    struct tm utc;
    if (!gmtime_r(&report->when, &utc) || !strftime(when, sizeof when, "%F %T UTC", &utc))
        when[0] = '\0';
    print_element(out, "<header><h1>Conformance report</h1>\n<dl><dt>Under test</dt><dd>",
                  report->subject, "</dd>");
    print_scope(out, report->results);
    print_card(out, report);
    fputs("<dt>Version</dt><dd>vusim " VUSIM_VERSION_TEXT "</dd>", out);
    print_element(out, "<dt>Date</dt><dd>", when, "</dd></dl>\n");
    for (enum fault fault = 0; fault < FAULT_COUNT; fault++) {
        if (!has_fault(report->faults, fault))
            continue;
        print_element(out, "<p class=\"dim\">With the fault <code>", fault_name(fault), "</code>");
        print_element(out, ": ", fault_description(fault), "</p>\n");
    }
    fputs("<p>", out);
    for (enum verdict verdict = 0; verdict < VERDICT_COUNT; verdict++) {
        const size_t count = results_count(report->results, verdict);
        if (count > 0)
            fprintf(out, "<span class=\"badge %s\">%zu %s</span> ", verdict_name(verdict), count,
                    words[verdict]);
    }
    fputs("</p></header>\n", out);
}

void conform_report_html(FILE *out, const void *context)
{
    const struct conform_report *report = context;
    page_begin(out, "vusim conformance report", "");
    print_header(out, report);
    fputs("<main>\n", out);
    for (const struct result *result = report->results; result; result = result->next)
        print_case(out, result, !report->results->next);
    fputs("</main>\n<footer>Verdicts rest only on the APDUs and NAS "
          "messages that were observed. This is no certification.</footer>\n</body></html>\n",
          out);
}
