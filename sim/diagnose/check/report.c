#include "sim/diagnose/check/report.h"

#include <stdarg.h>

static void count_card(const struct report *report, struct tally *tally)
{
    if (tally->cards == 0) {
        char label[CARD_LABEL_MAX];
        snprintf(tally->first, sizeof tally->first, "%s", card_label(report->card, label));
    }
    if (tally->last != report->cards)
        tally->cards++;
    tally->last = report->cards;
}

static struct finding *find(struct report *report, enum finding_id id, unsigned subject)
{
    struct finding *alike = NULL;
    for (size_t i = 0; i < report->finding_count; i++) {
        if (report->findings[i].id != id)
            continue;
        alike = &report->findings[i];
        if (alike->subject == subject)
            return alike;
    }
    return report->finding_count < FINDINGS_APART_MAX ? NULL : alike;
}

void report_add(struct report *report, enum finding_id id, unsigned subject, const char *format,
                ...)
{
    struct finding *finding = find(report, id, subject);
    if (!finding) {
        finding = &report->findings[report->finding_count++];
        *finding = (struct finding){id, subject};
        va_list args;
        va_start(args, format);
        vsnprintf(finding->message, sizeof finding->message, format, args);
        va_end(args);
    }
    count_card(report, &finding->tally);
}

static bool same_outcome(const struct outcome *a, const struct outcome *b)
{
    return a->calculator == b->calculator && a->has_scheme == b->has_scheme &&
           a->scheme == b->scheme && a->key_id == b->key_id && strcmp(a->why, b->why) == 0 &&
           bytes_equal(bytes_at(a->key, a->key_len), bytes_at(b->key, b->key_len)) &&
           strcmp(a->routing, b->routing) == 0;
}

void report_outcome(struct report *report, const struct outcome *outcome)
{
    size_t i = 0;
    while (i < report->outcome_count && !same_outcome(&report->outcomes[i], outcome))
        i++;
    if (i == OUTCOMES_MAX) {
        report->other_outcomes++;
        return;
    }
    if (i == report->outcome_count)
        report->outcomes[report->outcome_count++] = *outcome;
    count_card(report, &report->outcomes[i].tally);
}

void report_unseen(struct report *report, const char *what)
{
    for (size_t i = 0; i < report->unseen_count; i++)
        if (report->unseen[i] == what)
            return;
    if (report->unseen_count < COUNT_OF(report->unseen))
        report->unseen[report->unseen_count++] = what;
}

size_t report_count(const struct report *report, enum severity severity)
{
    size_t count = 0;
    for (size_t i = 0; i < report->finding_count; i++)
        count += finding_kinds[report->findings[i].id].severity == severity;
    return count;
}

bool report_card_is_faulty(const struct report *report)
{
    for (size_t i = 0; i < report->finding_count; i++)
        if (report->findings[i].tally.last == report->cards &&
            finding_kinds[report->findings[i].id].severity == SEVERITY_MISTAKE)
            return true;
    return false;
}
