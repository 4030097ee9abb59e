#include "sim/lab/conform/result.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "sim/lab/conform/case_file.h"

struct result *result_append(struct result **list, const char *id, const char *title,
                             struct vusim_error *err)
{
    while (*list)
        list = &(*list)->next;
    *list = calloc(1, sizeof **list);
    if (!*list) {
        (void)out_of_memory(err);
        return NULL;
    }
    (*list)->id = id;
    (*list)->title = title;
    return *list;
}

struct result *result_append_case(struct result **list, const char *id, struct vusim_error *err)
{
    struct test_case *test = case_load(id, err);
    struct result *result = test ? result_append(list, test->id, test->title, err) : NULL;
    if (result)
        result->test = test;
    else
        case_free(test);
    return result;
}

void results_free(struct result *list)
{
    while (list) {
        struct result *next = list->next;
        evidence_free(&list->evidence);
        case_free(list->test);
        free(list);
        list = next;
    }
}

void result_add_problem(struct result *result, const char *format, ...)
{
    if (result->problem_count == PROBLEMS_MAX)
        return;
    va_list args;
    va_start(args, format);
    vsnprintf(result->problems[result->problem_count++], FINDING_TEXT_MAX, format, args);
    va_end(args);
}

void finding_conclude(struct finding *finding, enum verdict verdict, const char *observed, ...)
{
    finding->verdict = verdict;
    va_list args;
    va_start(args, observed);
    vsnprintf(finding->observed, sizeof finding->observed, observed, args);
    va_end(args);
}

enum verdict result_verdict(const struct result *result)
{
    const bool doubtful = result->problem_count > 0 || result->finding_count == 0;
    enum verdict verdict = doubtful ? VERDICT_INCONCLUSIVE : VERDICT_PASS;
    for (size_t i = 0; i < result->finding_count; i++)
        verdict = verdict_worse(verdict, result->findings[i].verdict);
    return verdict;
}

size_t results_count(const struct result *list, enum verdict verdict)
{
    size_t count = 0;
    for (; list; list = list->next)
        count += result_verdict(list) == verdict;
    return count;
}

const char *verdict_name(enum verdict verdict)
{
    static const char *const names[VERDICT_COUNT] = {"pass", "inconclusive", "fail"};
    return names[verdict];
}
