/* Verdicts, with what they rest on. */
#ifndef SIM_LAB_CONFORM_RESULT_H
#define SIM_LAB_CONFORM_RESULT_H

#include "sim/lab/conform/align.h"

enum {
    FINDING_TEXT_MAX = 2048,
    PROBLEMS_MAX = 4,
};

/* The worse, the greater. */
enum verdict {
    VERDICT_PASS,
    VERDICT_INCONCLUSIVE,
    VERDICT_FAIL,
    VERDICT_COUNT,
};

/* The verdict on one criterion. */
struct finding {
    const char *id, *text;
    enum verdict verdict;
    char expected[FINDING_TEXT_MAX];
    char observed[FINDING_TEXT_MAX]; /* if inconclusive, what was missing */
};

struct result {
    const char *id, *title;
    struct test_case *test; /* owned; NULL for a check of a card */
    struct evidence evidence;
    struct alignment alignment;
    struct finding findings[CRITERIA_MAX];
    size_t finding_count;
    /* Ways in which the run was not the case's. With any, the case does not pass. */
    char problems[PROBLEMS_MAX][FINDING_TEXT_MAX];
    size_t problem_count;
    /* Of a run that we played: it took every step, or else why not. */
    bool was_played;
    char stop[FINDING_TEXT_MAX];
    struct result *next;
};

/* Appends an empty result to a list; NULL if memory ran out. */
struct result *result_append(struct result **list, const char *id, const char *title,
                             struct vusim_error *err);
/* The same, for the case of that name. */
struct result *result_append_case(struct result **list, const char *id, struct vusim_error *err);
void results_free(struct result *list);

/* Problems past the last that fits are dropped. */
void result_add_problem(struct result *result, const char *format, ...) PRINTF_LIKE(2, 3);
void finding_conclude(struct finding *finding, enum verdict verdict, const char *observed, ...)
    PRINTF_LIKE(3, 4);

static inline enum verdict verdict_worse(enum verdict a, enum verdict b)
{
    return a > b ? a : b;
}

enum verdict result_verdict(const struct result *result);
size_t results_count(const struct result *list, enum verdict verdict);
/* "pass", "inconclusive", "fail" */
const char *verdict_name(enum verdict verdict);

#endif
