/* What `program` tells: lines as it goes, so that they survive it, or JSON at the end. */
#ifndef SIM_DIAGNOSE_PROGRAM_REPORT_H
#define SIM_DIAGNOSE_PROGRAM_REPORT_H

#include <jansson.h>
#include <stdio.h>

#include "sim/diagnose/program/keys.h"

/* Set `out` for lines, and leave the rest zero. */
struct program_report {
    FILE *out;
    json_t *changes, *omissions;
    size_t done, planned;
    bool read_back;
    struct key_proof proof;
};

void report_plan(struct program_report *report, const struct plan *plan);
/* The change of the last plan that was reported. */
void report_change_done(struct program_report *report, const struct plan *plan, size_t index);
void report_line(const struct program_report *report, const char *format, ...) PRINTF_LIKE(2, 3);
/* Takes the report's JSON out of it. */
json_t *program_report_take(struct program_report *report);

#endif
