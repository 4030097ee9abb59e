#include "sim/cli/verdicts.h"

int cli_deliver_verdicts(const struct cli_args *args, const struct conform_report *report,
                         bool verbose, struct vusim_error *err)
{
    const char *junit = cli_value(args, "junit");
    const char *html = cli_value(args, "html");
    if (!cli_has(args, "json"))
        conform_report_table(stdout, report, verbose);
    else if (!cli_print_json(conform_report_json(report), err))
        return (int)err->status;
    fflush(stdout);
    if ((junit && !page_save(junit, conform_report_junit, report, err)) ||
        (html && !page_save(html, conform_report_html, report, err)))
        return (int)err->status;

    for (const struct result *result = report->results; result; result = result->next)
        if (result_verdict(result) != VERDICT_PASS)
            return VUSIM_FAILED;
    return VUSIM_OK;
}
