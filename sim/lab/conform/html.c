/* The report as one page, with no script and nothing to fetch. */
#include "sim/lab/conform/report.h"

static const char *const style[] = {
    ":root{color-scheme:light dark;--page:#f5f6f8;--panel:#fff;--text:#1c2330;--dim:#5b6575;"
    "--line:#d9dee6;--band:#eef2f8;--nas:#1f5fbf;--pass:#17713c;--fail:#bb2222;"
    "--inconclusive:#8f5c00}",
    "@media(prefers-color-scheme:dark){:root{--page:#14171c;--panel:#1d2129;--text:#e3e7ee;"
    "--dim:#9aa4b4;--line:#373e4b;--band:#272d38;--nas:#7db1ff;--pass:#5fcf8b;--fail:#ff8585;"
    "--inconclusive:#edb84f}}",
    "*{box-sizing:border-box}",
    "body{margin:0 auto;padding:2rem 1rem;max-width:68rem;background:var(--page);"
    "color:var(--text);font:15px/1.45 system-ui,sans-serif;overflow-wrap:anywhere}",
    "h1{margin:0;font-size:1.6rem}h2{display:inline;font-size:1rem;font-weight:400}",
    "h3{margin:1.3rem 0 .5rem;color:var(--dim);font-size:.75rem;letter-spacing:.07em;"
    "text-transform:uppercase}",
    "p{margin:.4rem 0}code{font:.85em ui-monospace,monospace}.dim,footer{color:var(--dim)}",
    "header{margin-bottom:1.2rem}header dl{margin:.7rem "
    "0}footer{margin-top:1.5rem;font-size:.85rem}",
    ".pass{--verdict:var(--pass)}.fail{--verdict:var(--fail)}"
    ".inconclusive{--verdict:var(--inconclusive)}",
    ".badge{padding:.1rem .6rem;border:1px solid;border-radius:1rem;color:var(--verdict);"
    "font-size:.8rem;font-weight:600;white-space:nowrap}",
    ".case{margin:.4rem 0;border:1px solid var(--line);border-left:4px solid var(--verdict);"
    "border-radius:6px;background:var(--panel)}",
    ".case>summary{padding:.55rem .9rem;cursor:pointer}.case>summary .badge{float:right}",
    "h2 b{display:inline-block;min-width:4rem;margin:0 .4rem}.body{padding:0 1.1rem 1.1rem}",
    ".finding,.problem{margin:.5rem 0;padding:.6rem .8rem;border:1px solid var(--line);"
    "border-radius:6px}.finding .badge{float:right;margin-left:1rem}",
    ".finding:not(.pass),.problem{border-color:var(--verdict)}",
    "dl{display:grid;grid-template-columns:5.2rem 1fr;gap:.15rem .5rem;margin:.4rem 0 0;"
    "font-size:.9rem}dt{color:var(--dim)}dd{margin:0}",
    /* The three lifelines stand at 5%, 50% and 95% of the chart's width. */
    ".scroll{overflow-x:auto}.chart{min-width:44rem;padding-bottom:.6rem;font-size:.82rem;"
    "--rule:linear-gradient(var(--line),var(--line));background:var(--rule) 5%/2px 100% no-repeat,"
    "var(--rule) 50%/2px 100% no-repeat,var(--rule) 95%/2px 100% no-repeat}",
    ".parties{display:flex;justify-content:space-between}.parties b{width:10%;padding:.3rem 0;"
    "border-radius:5px;background:var(--text);color:var(--panel);text-align:center}",
    ".step{margin:.6rem 0 .2rem;padding:.3rem .7rem;border-radius:5px;background:var(--band)}",
    ".step>b{margin-right:.4rem}.step.unseen{color:var(--dim)}",
    ".arrow{position:relative;width:45%;padding:.3rem .9rem .1rem;border-bottom:1.5px solid}",
    ".arrow::after{content:'';position:absolute;bottom:-5.5px;border:5px solid transparent}",
    ".to-left::after{left:-4px;border-right:9px solid}"
    ".to-right::after{right:-4px;border-left:9px solid}",
    ".apdu{margin-left:5%}.apdu.to-right{padding-top:.15rem;border-bottom:1px dashed;"
    "color:var(--dim);white-space:pre-line}",
    ".nas{margin:.2rem 0 .5rem 50%;padding-bottom:.3rem;color:var(--verdict-of,var(--nas))}",
    ".nas p{margin:0;color:var(--text);white-space:pre-line}.nas code{color:var(--dim)}",
    ".nas .badge{float:right;margin-left:.3rem;font-size:.72rem}",
    ".nas.fail{--verdict-of:var(--fail)}",
};

static void print_element(FILE *out, const char *open, const char *text, const char *close)
{
    fputs(open, out);
    print_escaped(out, text);
    fputs(close, out);
}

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

void conform_report_html(FILE *out, const struct conform_report *report)
{
    fputs("<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n"
          "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
          "<meta http-equiv=\"Content-Security-Policy\" "
          "content=\"default-src 'none'; style-src 'unsafe-inline'\">\n"
          "<title>vusim conformance report</title>\n<style>\n",
          out);
    for (size_t i = 0; i < COUNT_OF(style); i++)
        fprintf(out, "%s\n", style[i]);
    fputs("</style></head>\n<body>\n", out);
    print_header(out, report);
    fputs("<main>\n", out);
    for (const struct result *result = report->results; result; result = result->next)
        print_case(out, result, !report->results->next);
    fputs("</main>\n<footer>Verdicts rest only on the APDUs and NAS "
          "messages that were observed. This is no certification.</footer>\n</body></html>\n",
          out);
}
