/* Results as a table, JSON, JUnit XML and a web page. */
#ifndef SIM_LAB_CONFORM_REPORT_H
#define SIM_LAB_CONFORM_REPORT_H

#include <jansson.h>
#include <stdio.h>
#include <time.h>

#include "sim/lab/conform/result.h"
#include "sim/lab/terminal/faults.h"
#include "sim/support/page.h"

struct conform_report {
    const struct result *results;
    const char *subject; /* what was tested: "the reference terminal", a file's or reader's name */
    const char *card;    /* which card, where that is not each case's own preset as it stands */
    time_t when;
    fault_set faults;
};

/* Criteria that passed are shown only with `verbose`. */
void conform_report_table(FILE *out, const struct conform_report *report, bool verbose);
/* NULL if memory ran out. */
json_t *conform_report_json(const struct conform_report *report);
/* Each is a page_printer for a `struct conform_report`. */
void conform_report_junit(FILE *out, const void *context);
void conform_report_html(FILE *out, const void *context);

/* One result's sequence chart, as HTML. */
void chart_print(FILE *out, const struct result *result);

#endif
