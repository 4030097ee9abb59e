/* What a check has found, on one card or a million: what cards have in common is kept once. */
#ifndef SIM_DIAGNOSE_CHECK_REPORT_H
#define SIM_DIAGNOSE_CHECK_REPORT_H

#include <jansson.h>
#include <stdio.h>

#include "crypto/ecies.h"
#include "sim/cards/source.h"
#include "sim/diagnose/check/findings.h"

enum {
    FINDINGS_APART_MAX = 64, /* past these, the findings of one id count as one */
    OUTCOMES_MAX = 16,
    REPORT_TEXT_MAX = 512,
};

/* The cards that something is true of. */
struct tally {
    uint64_t cards;
    uint64_t last; /* its number in the list */
    char first[CARD_LABEL_MAX];
};

struct finding {
    enum finding_id id;
    unsigned subject;              /* tells apart two files or keys with the same trouble */
    char message[REPORT_TEXT_MAX]; /* of the first card */
    struct tally tally;
};

enum calculator {
    CALCULATOR_UNKNOWN,
    CALCULATOR_NONE, /* the terminal sends the null scheme */
    CALCULATOR_ME,
    CALCULATOR_USIM,
};

/* How a card's SUCI comes about. The texts are constants. */
struct outcome {
    enum calculator calculator;
    bool has_scheme; /* false if there is no SUCI, or none that could be seen */
    bool unknown;    /* there may well be one */
    const char *why;
    uint8_t scheme, key_id;
    uint8_t key[ECIES_PUBLIC_KEY_MAX];
    size_t key_len; /* 0 if there is none to see */
    char routing[ROUTING_DIGITS_MAX + 1];
    bool compared, paired; /* with the core's key */
    struct tally tally;
};

struct report {
    uint64_t cards;
    const struct fs *card; /* the one being checked */
    struct finding findings[FINDINGS_APART_MAX + FINDING_COUNT];
    struct outcome outcomes[OUTCOMES_MAX];
    const char *unseen[8]; /* what the card or its file does not show */
    size_t finding_count, outcome_count, unseen_count;
    uint64_t other_outcomes; /* cards for whose outcome there was no room */
};

/* These speak of `report->card`. */
void report_add(struct report *report, enum finding_id id, unsigned subject, const char *format,
                ...) PRINTF_LIKE(4, 5);
void report_outcome(struct report *report, const struct outcome *outcome);
void report_unseen(struct report *report, const char *what);

size_t report_count(const struct report *report, enum severity severity);
/* Whether the card being checked has a mistake so far. */
bool report_card_is_faulty(const struct report *report);

void report_print(const struct report *report, FILE *out);
/* NULL if memory ran out. */
json_t *report_json(const struct report *report);

#endif
