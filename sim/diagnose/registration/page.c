/* The attempts as one page, each with its sequence chart. */
#include "sim/support/page.h"

#include "sim/codec/suci/forms.h"
#include "sim/diagnose/registration/report.h"

/* Two lifelines, where the style has three. */
static const char own_style[] =
    ".chart{min-width:0;max-width:44rem;background:var(--rule) 8%/2px 100% no-repeat,var(--rule) "
    "92%/2px 100% no-repeat}"
    ".parties b{width:16%}.nas{width:84%;margin-left:8%}.nas "
    "span{margin-left:.6rem;color:var(--dim)}"
    "td{padding:.1rem .4rem}td:first-child{text-align:right;font-weight:600}";

/* The classes that colour a test's verdicts. */
static const char *const ending_classes[ENDING_COUNT] = {"pass", "fail", "inconclusive"};
static const char *const severity_classes[SEVERITY_COUNT] = {"fail", "inconclusive", "note"};

static void print_chart(FILE *out, const struct attempt *attempt)
{
    fputs("<h3>Messages</h3><div class=\"chart\"><div "
          "class=\"parties\"><b>Terminal</b><b>Core</b></div>\n",
          out);
    for (size_t i = 0; i < attempt->message_count; i++) {
        const struct listed_message *message = &attempt->messages[i];
        const bool is_bad = message->cause != 0 || message->integrity == INTEGRITY_WRONG ||
                            message->type == NAS_AUTHENTICATION_REJECT ||
                            message->type == EMM_AUTHENTICATION_REJECT;
        char remarks[256];
        struct writer w = WRITER_ON(remarks);
        put_message_remarks(&w, attempt->system, message);
        fprintf(out, "<div class=\"arrow nas %s%s\"><code>%zu</code> ",
                message->direction == NAS_UPLINK ? "to-right" : "to-left", is_bad ? " fail" : "",
                message->frame);
        print_element(out, "<b>", nas_name(message->type), "</b>");
        print_element(out, "<span>", writer_text(&w), "</span></div>\n");
    }
    fputs("</div>\n", out);
}

static void print_attempt(FILE *out, const struct attempt *attempt, bool is_open, bool with_file)
{
    char text[2 * SUCI_TEXT_MAX];
    struct writer w = WRITER_ON(text);
    put_attempt_heading(&w, attempt, with_file);
    fprintf(out, "<details class=\"case %s\"%s><summary><span class=\"badge\">%s</span>",
            ending_classes[attempt->ending], is_open ? " open" : "", ending_name(attempt->ending));
    print_element(out, "<h2>", writer_text(&w), "</h2></summary><div class=\"body\">\n");
    for (const struct attempt_finding *finding = attempt->findings; finding;
         finding = finding->next) {
        const struct attempt_finding_kind *kind = &attempt_finding_kinds[finding->id];
        fprintf(out, "<div class=\"finding %s\"><span class=\"badge\">%s</span><b>%s</b>",
                severity_classes[kind->severity], severity_name(kind->severity), kind->id);
        print_element(out, "<p>", finding->message, "</p>");
        print_element(out, "<p class=\"dim\">", kind->remedy, "</p></div>\n");
    }
    fputs("<dl>", out);
    if (attempt->suci)
        print_element(out, "<dt>SUCI</dt><dd><code>", attempt->suci, "</code></dd>");
    w = WRITER_ON(text);
    if (attempt->has_algorithms) {
        put_algorithms(&w, attempt);
        print_element(out, "<dt>Security</dt><dd>", writer_text(&w), "</dd>");
    }
    fputs("</dl>", out);
    if (attempt->message_count > 0)
        print_chart(out, attempt);
    fputs("</div></details>\n", out);
}

void attempt_report_page(FILE *out, const void *context)
{
    const struct attempt_report *report = context;
    char text[256];
    struct writer w = WRITER_ON(text);
    put_report_totals(&w, report);
    page_begin(out, "vusim: registrations", own_style);
    print_element(out, "<header><h1>", writer_text(&w), "</h1><table>\n");
    for (size_t i = 0; i < report->cause_count; i++) {
        w = WRITER_ON(text);
        put_cause_title(&w, &report->causes[i]);
        fprintf(out, "<tr><td>%zu</td>", report->causes[i].count);
        print_element(out, "<td>", writer_text(&w), "</td></tr>\n");
    }
    fputs("</table></header>\n<main>\n", out);
    for (size_t kind = 0; kind < COUNT_OF(report->kept); kind++)
        for (size_t i = 0; i < report->kept_count[kind]; i++)
            print_attempt(out, report->kept[kind][i],
                          report->total == 1 || (kind == 0 && i < REPORT_PRINTED_MAX),
                          report->several_files);
    fputs("</main>\n<footer>", out);
    const size_t omitted = report->total - report->kept_count[0] - report->kept_count[1];
    if (omitted > 0)
        fprintf(out, "%zu more attempts are counted above, and not shown. ", omitted);
    fputs("A mistake is named only where a calculation proves it.</footer>\n</body></html>\n", out);
}
