/* How much a finding weighs. */
#ifndef SIM_DIAGNOSE_SEVERITY_H
#define SIM_DIAGNOSE_SEVERITY_H

#include "sim/support/console.h"

enum severity {
    SEVERITY_MISTAKE, /* fails a check, or a registration */
    SEVERITY_WARNING,
    SEVERITY_NOTE,
    SEVERITY_COUNT,
};

static inline const char *severity_name(enum severity severity)
{
    return severity == SEVERITY_MISTAKE   ? "mistake"
           : severity == SEVERITY_WARNING ? "warning"
                                          : "note";
}

static inline void print_severity(FILE *out, enum severity severity)
{
    static const enum colour colours[SEVERITY_COUNT] = {COLOUR_RED, COLOUR_YELLOW, COLOUR_CYAN};
    print_in(out, colours[severity], "%s", severity_name(severity));
}

#endif
