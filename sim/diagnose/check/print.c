/* A report for people, and for programs. */
#include <inttypes.h>

#include "sim/codec/suci/forms.h"
#include "sim/diagnose/check/report.h"
#include "sim/support/console.h"

static const struct {
    const char *name; /* as in a profile */
    const char *text;
} calculators[] = {
    [CALCULATOR_UNKNOWN] = {NULL, "not known"},
    [CALCULATOR_NONE] = {"none", "the terminal, without privacy: service 124 is off"},
    [CALCULATOR_ME] = {"me", "the terminal (ME): service 124 is on, and 125 is off"},
    [CALCULATOR_USIM] = {"usim", "the card (USIM): services 124 and 125 are on"},
};

static const char *plural(uint64_t count)
{
    return count == 1 ? "" : "s";
}

static void print_tally(const struct report *report, const struct tally *tally, FILE *out)
{
    if (report->cards == 1)
        fprintf(out, "%s\n", tally->first);
    else
        fprintf(out, "%" PRIu64 " of %" PRIu64 " cards%s %s\n", tally->cards, report->cards,
                tally->cards == 1 ? ":" : ", first", tally->first);
}

static void print_outcome(const struct report *report, const struct outcome *outcome, FILE *out)
{
    print_tally(report, &outcome->tally, out);
    fprintf(out, "  SUCI by            %s\n", calculators[outcome->calculator].text);
    fprintf(out, "  scheme             %s",
            outcome->has_scheme ? scheme_name(outcome->scheme)
            : outcome->unknown  ? "not known"
                                : "none");
    if (outcome->has_scheme && outcome->scheme != SCHEME_NULL)
        fprintf(out, ", key id %u", outcome->key_id);
    fprintf(out, "\n  why                %s\n", outcome->why);
    if (outcome->key_len > 0) {
        fputs("  public key         ", out);
        print_hex(out, bytes_at(outcome->key, outcome->key_len), HEX_LOWER);
        fputc('\n', out);
    }
    if (outcome->routing[0])
        fprintf(out, "  routing indicator  %s\n", outcome->routing);
    if (outcome->compared)
        fprintf(out, "  the core's key     %s\n", outcome->paired ? "a pair" : "not a pair");
    fputc('\n', out);
}

static void print_finding(const struct report *report, const struct finding *finding, FILE *out)
{
    const struct finding_kind *kind = &finding_kinds[finding->id];
    print_severity(out, kind->severity);
    fprintf(out, " [%s]: %s\n", kind->id, finding->message);
    if (report->cards > 1) {
        fputs("  ", out);
        print_tally(report, &finding->tally, out);
    }
    fprintf(out, "  %s\n\n", kind->remedy);
}

/* The gravest come first. `*cursor` is 0 at first. */
static const struct finding *next_finding(const struct report *report, size_t *cursor)
{
    while (*cursor < SEVERITY_COUNT * report->finding_count) {
        const struct finding *finding = &report->findings[*cursor % report->finding_count];
        if (finding_kinds[finding->id].severity == (*cursor)++ / report->finding_count)
            return finding;
    }
    return NULL;
}

void report_print(const struct report *report, FILE *out)
{
    for (size_t i = 0; i < report->outcome_count; i++)
        print_outcome(report, &report->outcomes[i], out);
    if (report->other_outcomes > 0)
        fprintf(out, "Cards with yet other settings: %" PRIu64 "; --imsi shows one.\n\n",
                report->other_outcomes);
    const struct finding *finding = NULL;
    for (size_t cursor = 0; (finding = next_finding(report, &cursor));)
        print_finding(report, finding, out);
    for (size_t i = 0; i < report->unseen_count; i++)
        fprintf(out, "not seen: %s\n%s", report->unseen[i],
                i + 1 == report->unseen_count ? "\n" : "");
    fprintf(out, "%" PRIu64 " card%s", report->cards, plural(report->cards));
    for (enum severity severity = 0; severity < SEVERITY_COUNT; severity++) {
        const size_t count = report_count(report, severity);
        fprintf(out, "%s %zu %s%s", severity == 0 ? ":" : ",", count, severity_name(severity),
                plural(count));
    }
    fputc('\n', out);
}

static json_t *outcome_json(const struct outcome *outcome)
{
    static const char *const schemes[] = {"null", "A", "B"};
    char number[4];
    snprintf(number, sizeof number, "%u", outcome->scheme);
    const char *scheme = outcome->scheme < COUNT_OF(schemes) ? schemes[outcome->scheme] : number;
    char key[2 * sizeof outcome->key + 1];
    struct writer w = WRITER_ON(key);
    put_hex(&w, bytes_at(outcome->key, outcome->key_len), HEX_LOWER);
    return json_pack(
        "{sI ss ss? ss? so ss? ss? so ss}", "cards", (json_int_t)outcome->tally.cards, "first_card",
        outcome->tally.first, "calculated_by", calculators[outcome->calculator].name, "scheme",
        outcome->has_scheme ? scheme : NULL, "key_id",
        outcome->has_scheme ? json_integer(outcome->key_id) : json_null(), "public_key",
        w.len > 0 ? writer_text(&w) : NULL, "routing_indicator",
        outcome->routing[0] ? outcome->routing : NULL, "pair",
        outcome->compared ? json_boolean(outcome->paired) : json_null(), "why", outcome->why);
}

static json_t *finding_json(const struct finding *finding)
{
    const struct finding_kind *kind = &finding_kinds[finding->id];
    return json_pack("{ss ss ss ss sI ss}", "id", kind->id, "severity",
                     severity_name(kind->severity), "message", finding->message, "remedy",
                     kind->remedy, "cards", (json_int_t)finding->tally.cards, "first_card",
                     finding->tally.first);
}

json_t *report_json(const struct report *report)
{
    json_t *outcomes = json_array();
    json_t *findings = json_array();
    json_t *unseen = json_array();
    int failed = 0;
    for (size_t i = 0; i < report->outcome_count; i++)
        failed |= json_array_append_new(outcomes, outcome_json(&report->outcomes[i]));
    const struct finding *finding = NULL;
    for (size_t cursor = 0; (finding = next_finding(report, &cursor));)
        failed |= json_array_append_new(findings, finding_json(finding));
    for (size_t i = 0; i < report->unseen_count; i++)
        failed |= json_array_append_new(unseen, json_string(report->unseen[i]));
    json_t *json = json_pack("{sI sI so so so}", "cards", (json_int_t)report->cards, "mistakes",
                             (json_int_t)report_count(report, SEVERITY_MISTAKE), "suci", outcomes,
                             "findings", findings, "unseen", unseen);
    if (!failed)
        return json;
    json_decref(json);
    return NULL;
}
