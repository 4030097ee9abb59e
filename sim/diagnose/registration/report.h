/* Attempts as text, JSON and a web page. */
#ifndef SIM_DIAGNOSE_REGISTRATION_REPORT_H
#define SIM_DIAGNOSE_REGISTRATION_REPORT_H

#include <jansson.h>

#include "sim/diagnose/registration/attempt.h"

enum {
    REPORT_KEPT_MAX = 1000, /* attempts that went wrong, and as many others */
    REPORT_PRINTED_MAX = 20,
};

/* Counts every attempt, and keeps the first of them. All zero is empty. */
struct attempt_report {
    size_t total, endings[ENDING_COUNT];
    size_t concealed; /* attempts whose SUCI was not revealed */
    struct cause_count {
        size_t count;
        enum ending ending;
        enum attempt_finding_id id; /* the gravest; FOUND_COUNT for none */
        enum nas_system system;
        uint8_t cause;
    } causes[ENDING_COUNT * FOUND_COUNT + 2 * UINT8_MAX + 8];
    size_t cause_count;
    struct attempt *kept[2][REPORT_KEPT_MAX]; /* those that went wrong, then the others */
    size_t kept_count[2];
    bool several_files;
};

/* Takes over the attempt. */
void attempt_report_add(struct attempt_report *report, struct attempt *attempt);
void attempt_report_free(struct attempt_report *report);

/* "3 attempts: 2 accepted, 1 rejected" */
void put_report_totals(struct writer *w, const struct attempt_report *report);
/* Each cause with its count, the commonest first. It sorts the report's. */
void attempt_report_sort(struct attempt_report *report);
void put_cause_title(struct writer *w, const struct cause_count *cause);
/* "imsi-…: rejected, frames 3 to 6" */
void put_attempt_heading(struct writer *w, const struct attempt *attempt, bool with_file);
/* What is to be said of a message beside its name, such as "MAC right, deciphered". */
void put_message_remarks(struct writer *w, enum nas_system system,
                         const struct listed_message *message);
/* "128-NEA2 (AES) and 128-NIA2 (AES)" */
void put_algorithms(struct writer *w, const struct attempt *attempt);

void attempt_print(FILE *out, const struct attempt *attempt, bool with_file, bool with_messages);
void attempt_report_print_summary(FILE *out, const struct attempt_report *report);
/* The summary, and the first attempts. */
void attempt_report_print(FILE *out, const struct attempt_report *report, bool with_messages);

/* Each is NULL if memory ran out. */
json_t *attempt_json(const struct attempt *attempt);
json_t *attempt_report_json(const struct attempt_report *report);

/* A page_printer for a `struct attempt_report`. */
void attempt_report_page(FILE *out, const void *context);

#endif
