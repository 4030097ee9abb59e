#include "sim/diagnose/registration/attempt.h"

#include <stdarg.h>
#include <stdlib.h>

const char *ending_name(enum ending ending)
{
    static const char *const names[ENDING_COUNT] = {"accepted", "rejected", "incomplete"};
    return names[ending];
}

void attempt_free(struct attempt *attempt)
{
    for (struct attempt_finding *next; attempt->findings; attempt->findings = next) {
        next = attempt->findings->next;
        free(attempt->findings);
    }
    free(attempt->suci);
    free(attempt->supi);
    free(attempt->reveal_failure);
    free(attempt->messages);
    free(attempt);
}

void attempt_set_text(struct attempt *attempt, char **field, const char *text)
{
    char *copy = text ? strdup(text) : NULL;
    attempt->starved |= text && !copy;
    free(*field);
    *field = copy;
}

bool attempt_has(const struct attempt *attempt, enum attempt_finding_id id)
{
    const struct attempt_finding *finding = attempt->findings;
    while (finding && finding->id != id)
        finding = finding->next;
    return finding != NULL;
}

bool attempt_has_mistake(const struct attempt *attempt)
{
    return attempt->findings &&
           attempt_finding_kinds[attempt->findings->id].severity == SEVERITY_MISTAKE;
}

void attempt_tell(struct attempt *attempt, enum attempt_finding_id id, const char *format, ...)
{
    if (attempt_has(attempt, id))
        return;
    char message[1024];
    va_list args;
    va_start(args, format);
    vsnprintf(message, sizeof message, format, args);
    va_end(args);
    /* Cutting may have split a character. */
    char printable[4 * sizeof message];
    struct writer w = WRITER_ON(printable);
    put_printable(&w, bytes_of_text(message));
    const size_t size = strlen(writer_text(&w)) + 1;
    struct attempt_finding *finding = malloc(sizeof *finding + size);
    attempt->starved |= !finding;
    if (!finding)
        return;
    struct attempt_finding **place = &attempt->findings;
    while (*place && (*place)->id < id)
        place = &(*place)->next;
    *finding = (struct attempt_finding){*place, id};
    memcpy(finding->message, printable, size);
    *place = finding;
}

void attempt_list(struct attempt *attempt, const struct listed_message *message)
{
    enum {
        STEP = 8
    };
    attempt->last = message->frame;
    if (attempt->message_count == ATTEMPT_MESSAGES_MAX)
        return;
    if (attempt->message_count % STEP == 0) {
        struct listed_message *more =
            realloc(attempt->messages, (attempt->message_count + STEP) * sizeof *more);
        attempt->starved |= !more;
        if (!more)
            return;
        attempt->messages = more;
    }
    attempt->messages[attempt->message_count++] = *message;
}

void put_cause(struct writer *w, enum nas_system system, uint8_t cause)
{
    const struct cause_words *words = nas_cause_words(system, cause);
    put_format(w, "cause %u", cause);
    if (words)
        put_format(w, " (%s). %s", words->name, words->meaning);
    else
        put_text(w, ", which the specification does not define.");
}

void attempt_reject(struct attempt *attempt, const char *name, uint8_t cause)
{
    char text[400];
    struct writer w = WRITER_ON(text);
    if (cause != 0)
        put_cause(&w, attempt->system, cause);
    attempt->ending = ENDING_REJECTED;
    attempt->cause = cause;
    attempt_tell(attempt, FOUND_REJECT_CAUSE, "The network sent %s in %s %zu%s%s", name,
                 attempt_unit(attempt), attempt->last, cause != 0 ? ", with " : ".",
                 writer_text(&w));
}

struct attempt *attempts_begin(struct attempts *attempts, const char *file, enum nas_system system,
                               size_t frame)
{
    struct attempt *attempt = malloc(sizeof *attempt);
    attempts->starved |= !attempt;
    if (!attempt)
        return NULL;
    *attempt = (struct attempt){
        .file = file, .system = system, .first = frame, .last = frame, .ending = ENDING_INCOMPLETE};
    *(attempts->head ? &attempts->tail->next : &attempts->head) = attempt;
    attempts->tail = attempt;
    return attempt;
}

static void hand_on(struct attempts *attempts, struct attempt *attempt)
{
    attempts->starved |= attempt->starved;
    attempt->next = NULL;
    attempts->sink(attempts->context, attempt);
}

/* An attempt that was passed over points to itself. */
void attempts_close(struct attempts *attempts, struct attempt *attempt)
{
    if (attempt->next == attempt) {
        hand_on(attempts, attempt);
        return;
    }
    attempt->closed = true;
    attempts->waiting++;
    while (attempts->head && (attempts->head->closed || attempts->waiting > ATTEMPTS_WAITING_MAX)) {
        struct attempt *head = attempts->head;
        attempts->head = head->next;
        head->next = head;
        if (head->closed) {
            attempts->waiting--;
            hand_on(attempts, head);
        }
    }
}
