/* Results as a table, JSON, JUnit XML and a web page. */
#ifndef SIM_LAB_CONFORM_REPORT_H
#define SIM_LAB_CONFORM_REPORT_H

#include <jansson.h>
#include <stdio.h>
#include <time.h>

#include "sim/lab/conform/result.h"
#include "sim/lab/terminal/faults.h"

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
void conform_report_junit(FILE *out, const struct conform_report *report);
void conform_report_html(FILE *out, const struct conform_report *report);

typedef void report_printer(FILE *out, const struct conform_report *report);

/* Writes the whole file or none of it, and replaces no file but one that starts as markup does. */
bool conform_report_save(const char *path, report_printer *print,
                         const struct conform_report *report, struct vusim_error *err);

/* Any bytes as text of XML or HTML, also within an attribute's quotes. */
void print_markup(FILE *out, bytes_t text);

static inline void print_escaped(FILE *out, const char *text)
{
    print_markup(out, bytes_of_text(text));
}

/* One result's sequence chart, as HTML. */
void chart_print(FILE *out, const struct result *result);

#endif
