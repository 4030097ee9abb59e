/* Shows what a script did: as text for people, or as one JSON object a statement. */
#ifndef SIM_SCRIPT_TRANSCRIPT_H
#define SIM_SCRIPT_TRANSCRIPT_H

#include <jansson.h>
#include <stdio.h>

#include "sim/script/parser.h"
#include "sim/transport/link.h"

struct transcript_options {
    FILE *out;
    FILE *diagnostics; /* for refusals and failed expectations */
    bool json;
};

struct transcript {
    struct transcript_options options;
    bool on_terminal;
    json_t *exchanges; /* of the statement in progress */
    bool out_of_memory;
};

struct reported_exchange {
    struct exchange exchange;
    const char *command_text, *response_text;
    const char *reason; /* may be NULL */
    bool replayed;      /* the card gave this answer for the line before */
};

struct outcome {
    const char *script; /* NULL at a prompt */
    const struct statement *statement;
    const char *name, *meaning;
    const char *reason; /* may be NULL */
    bytes_t data;
    sw_t sw;
    bool is_summary;         /* `meaning` is of several exchanges */
    json_t *files;           /* what ls found; not owned, and else NULL */
    bool passed;             /* no expectation failed */
    bool refused;            /* by the card, and no expectation spoke of that */
    bool stops;              /* the script ends here */
    const char *why_stopped; /* where that is not plain; may be NULL */
};

struct transcript transcript_start(const struct transcript_options *options);
void transcript_end(struct transcript *transcript);

void transcript_exchange(struct transcript *transcript, const struct reported_exchange *reported);
/* Ends a statement, and flushes. */
bool transcript_outcome(struct transcript *transcript, const struct outcome *outcome,
                        struct vusim_error *err);

#endif
