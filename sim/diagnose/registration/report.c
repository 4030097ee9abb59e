#include "sim/diagnose/registration/report.h"

#include <stdlib.h>

#include "sim/codec/suci/forms.h"

enum {
    SUCI_SHOWN_MAX = 36
};

static void count_cause(struct attempt_report *report, const struct attempt *attempt)
{
    struct cause_count wanted = {0, attempt->ending,
                                 attempt->findings ? attempt->findings->id : FOUND_COUNT};
    if (wanted.id == FOUND_REJECT_CAUSE) {
        wanted.system = attempt->system;
        wanted.cause = attempt->cause;
    }
    struct cause_count *cause = report->causes;
    while (cause < report->causes + report->cause_count &&
           !(cause->ending == wanted.ending && cause->id == wanted.id &&
             cause->system == wanted.system && cause->cause == wanted.cause))
        cause++;
    if (cause == report->causes + COUNT_OF(report->causes))
        return;
    if (cause == report->causes + report->cause_count)
        report->causes[report->cause_count++] = wanted;
    cause->count++;
}

void attempt_report_add(struct attempt_report *report, struct attempt *attempt)
{
    report->total++;
    report->endings[attempt->ending]++;
    report->concealed += attempt->suci && !attempt->supi;
    count_cause(report, attempt);
    const bool went_well = attempt->ending == ENDING_ACCEPTED && !attempt->findings;
    if (report->kept_count[went_well] < REPORT_KEPT_MAX)
        report->kept[went_well][report->kept_count[went_well]++] = attempt;
    else
        attempt_free(attempt);
}

void attempt_report_free(struct attempt_report *report)
{
    for (size_t kind = 0; kind < COUNT_OF(report->kept); kind++)
        while (report->kept_count[kind] > 0)
            attempt_free(report->kept[kind][--report->kept_count[kind]]);
}

/* Failures lead, however few they are. */
static int by_weight(const void *left, const void *right)
{
    const struct cause_count *a = left, *b = right;
    if ((a->ending == ENDING_ACCEPTED) != (b->ending == ENDING_ACCEPTED))
        return a->ending == ENDING_ACCEPTED ? 1 : -1;
    if (a->count != b->count)
        return a->count < b->count ? 1 : -1;
    return a->id != b->id ? (int)a->id - (int)b->id : a->cause - b->cause;
}

void attempt_report_sort(struct attempt_report *report)
{
    qsort(report->causes, report->cause_count, sizeof *report->causes, by_weight);
}

void put_report_totals(struct writer *w, const struct attempt_report *report)
{
    if (report->total == 0) {
        put_text(w, "No attempt to register or attach was found");
        return;
    }
    put_format(w, "%zu attempt%s", report->total, report->total == 1 ? "" : "s");
    const char *separator = ":";
    for (enum ending ending = 0; ending < ENDING_COUNT; ending++) {
        if (report->endings[ending] > 0) {
            put_format(w, "%s %zu %s", separator, report->endings[ending], ending_name(ending));
            separator = ",";
        }
    }
}

void put_cause_title(struct writer *w, const struct cause_count *cause)
{
    const struct cause_words *words = nas_cause_words(cause->system, cause->cause);
    put_text(w, ending_name(cause->ending));
    if (cause->cause != 0)
        put_format(w, " with cause %u: %s", cause->cause, words ? words->name : "undefined");
    else if (cause->id != FOUND_COUNT)
        put_format(w, ": %s [%s]", attempt_finding_kinds[cause->id].title,
                   attempt_finding_kinds[cause->id].id);
}

void put_attempt_heading(struct writer *w, const struct attempt *attempt, bool with_file)
{
    const char *who = attempt->supi   ? attempt->supi
                      : attempt->suci ? attempt->suci
                                      : "an unknown subscriber";
    /* A concealed SUCI would fill the line before the answer. */
    const bool is_cut =
        !attempt->supi && strlen(who) > SUCI_SHOWN_MAX && !(who[SUCI_SHOWN_MAX] & 0x80);
    put_bytes(w, bytes_slice(bytes_of_text(who), 0, is_cut ? SUCI_SHOWN_MAX : SIZE_MAX));
    put_format(w, "%s: %s", is_cut ? "..." : "", ending_name(attempt->ending));
    if (attempt->cause != 0)
        put_format(w, " with cause %u", attempt->cause);
    put_format(w, ", %ss %zu to %zu", attempt_unit(attempt), attempt->first, attempt->last);
    if (with_file) {
        put_text(w, " of ");
        put_printable(w, bytes_of_text(attempt->file));
    }
}

static const char *integrity_name(enum nas_integrity integrity)
{
    static const char *const names[] = {[INTEGRITY_ABSENT] = "absent",
                                        [INTEGRITY_VERIFIED] = "right",
                                        [INTEGRITY_REPLAYED] = "replayed",
                                        [INTEGRITY_WRONG] = "wrong"};
    return integrity < COUNT_OF(names) ? names[integrity] : "unchecked";
}

void put_message_remarks(struct writer *w, enum nas_system system,
                         const struct listed_message *message)
{
    const size_t start = w->len;
    const struct cause_words *words = nas_cause_words(system, message->cause);
    if (message->cause != 0)
        put_format(w, "cause %u (%s)", message->cause, words ? words->name : "undefined");
    if (message->integrity != INTEGRITY_ABSENT)
        put_format(w, "%sMAC %s", w->len > start ? ", " : "", integrity_name(message->integrity));
    if (message->deciphered)
        put_text(w, ", deciphered");
}

void put_algorithms(struct writer *w, const struct attempt *attempt)
{
    put_format(w, "%s and %s",
               nas_ciphering_name(attempt->system, (unsigned)attempt->algorithms >> 4),
               nas_integrity_name(attempt->system, attempt->algorithms & 0x0FU));
}

void attempt_print(FILE *out, const struct attempt *attempt, bool with_file, bool with_messages)
{
    char text[2 * SUCI_TEXT_MAX];
    struct writer w = WRITER_ON(text);
    put_attempt_heading(&w, attempt, with_file);
    print_in(out, attempt->ending == ENDING_ACCEPTED ? COLOUR_GREEN : COLOUR_BOLD, "%s",
             writer_text(&w));
    fputc('\n', out);
    for (const struct attempt_finding *finding = attempt->findings; finding;
         finding = finding->next) {
        const struct attempt_finding_kind *kind = &attempt_finding_kinds[finding->id];
        fputs("  ", out);
        print_severity(out, kind->severity);
        fprintf(out, " [%s]: %s\n", kind->id, finding->message);
        if (kind->severity != SEVERITY_NOTE || !attempt_has_mistake(attempt))
            fprintf(out, "    %s\n", kind->remedy);
    }
    if (attempt->has_algorithms) {
        w = WRITER_ON(text);
        put_algorithms(&w, attempt);
        fprintf(out, "  NAS security: %s\n", writer_text(&w));
    }
    for (size_t i = 0; with_messages && i < attempt->message_count; i++) {
        const struct listed_message *message = &attempt->messages[i];
        w = WRITER_ON(text);
        put_message_remarks(&w, attempt->system, message);
        fprintf(out, "  %6zu  %s %s%s%s\n", message->frame,
                message->direction == NAS_UPLINK ? "->" : "<-", nas_name(message->type),
                w.len > 0 ? ": " : "", writer_text(&w));
    }
}

void attempt_report_print_summary(FILE *out, const struct attempt_report *report)
{
    char text[256];
    struct writer w = WRITER_ON(text);
    put_report_totals(&w, report);
    fprintf(out, "%s\n", writer_text(&w));
    for (size_t i = 0; i < report->cause_count; i++) {
        w = WRITER_ON(text);
        put_cause_title(&w, &report->causes[i]);
        fprintf(out, "%8zu %s\n", report->causes[i].count, writer_text(&w));
    }
}

void attempt_report_print(FILE *out, const struct attempt_report *report, bool with_messages)
{
    if (report->total != 1)
        attempt_report_print_summary(out, report);
    size_t printed = 0;
    /* Among many, those that went well would only bury the others. */
    for (size_t kind = 0; kind < (report->total <= REPORT_PRINTED_MAX ? 2U : 1U); kind++) {
        for (size_t i = 0; i < report->kept_count[kind] && printed < REPORT_PRINTED_MAX;
             i++, printed++) {
            fputs(report->total != 1 ? "\n" : "", out);
            attempt_print(out, report->kept[kind][i], report->several_files, with_messages);
        }
    }
    if (printed < report->total)
        fprintf(out, "\n%zu attempts are not shown; --all and --json have every one.\n",
                report->total - printed);
    if (report->concealed > 0 && report->endings[ENDING_ACCEPTED] == report->total)
        fprintf(out, "\nThe home network's private key, given with --key, would reveal who %s.\n",
                report->concealed == 1 ? "this is" : "these are");
}

static json_t *append(json_t *list, json_t *item)
{
    if (json_array_append_new(list, item) == 0)
        return list;
    json_decref(list);
    return NULL;
}

static json_t *number_or_null(uint8_t number)
{
    return number != 0 ? json_integer(number) : json_null();
}

json_t *attempt_json(const struct attempt *attempt)
{
    json_t *findings = json_array(), *messages = json_array();
    for (const struct attempt_finding *finding = attempt->findings; finding;
         finding = finding->next) {
        const struct attempt_finding_kind *kind = &attempt_finding_kinds[finding->id];
        findings = append(findings, json_pack("{ss ss ss ss}", "id", kind->id, "severity",
                                              severity_name(kind->severity), "message",
                                              finding->message, "remedy", kind->remedy));
    }
    for (const struct listed_message *m = attempt->messages;
         m && m < attempt->messages + attempt->message_count; m++)
        messages = append(
            messages, json_pack("{sI ss ss so ss sb}", "frame", (json_int_t)m->frame, "direction",
                                m->direction == NAS_UPLINK ? "uplink" : "downlink", "name",
                                nas_name(m->type), "cause", number_or_null(m->cause), "mac",
                                integrity_name(m->integrity), "deciphered", m->deciphered));
    char file[4096];
    struct writer w = WRITER_ON(file);
    put_printable(&w, bytes_slice(bytes_of_text(attempt->file), 0, sizeof file / 4 - 1));
    const bool secured = attempt->has_algorithms;
    return json_pack(
        "{ss? ss? ss s[II] so so ss ss ss? ss? so}", "suci", attempt->suci, "supi", attempt->supi,
        "outcome", ending_name(attempt->ending), "frames", (json_int_t)attempt->first,
        (json_int_t)attempt->last, "findings", findings, "cause", number_or_null(attempt->cause),
        "file", writer_text(&w), "system", attempt->system == NAS_EPS ? "eps" : "5gs", "ciphering",
        secured ? nas_ciphering_name(attempt->system, (unsigned)attempt->algorithms >> 4) : NULL,
        "integrity",
        secured ? nas_integrity_name(attempt->system, attempt->algorithms & 0x0FU) : NULL,
        "messages", messages);
}

json_t *attempt_report_json(const struct attempt_report *report)
{
    return json_pack("{sI sI sI}", "accepted", (json_int_t)report->endings[ENDING_ACCEPTED],
                     "rejected", (json_int_t)report->endings[ENDING_REJECTED], "incomplete",
                     (json_int_t)report->endings[ENDING_INCOMPLETE]);
}
