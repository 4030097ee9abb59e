#include "sim/diagnose/registration/log.h"

#include <stdlib.h>

#include "base/secret.h"
#include "sim/codec/aka_values.h"
#include "sim/codec/log_lines.h"
#include "sim/codec/suci/forms.h"
#include "sim/diagnose/aka/response.h"
#include "sim/diagnose/registration/challenge.h"
#include "sim/diagnose/registration/identify.h"

struct logged_attempt {
    struct attempt *attempt;
    bool has_request;
    char tag[sizeof((struct log_line){0}).tag];
    struct aka_values values;
    struct challenge challenge;
    uint8_t refusal; /* a cause that waits for values which may follow it */
    size_t refusal_line, wrong_response_line;
};

struct log {
    const char *file;
    struct known_keys *keys;
    struct attempts *attempts;
    size_t number;
    bool understood;
    struct log_line line;
    struct aka_values values;
    struct logged_attempt *open[LOG_ATTEMPTS_MAX]; /* the one that a line was last about is last */
    size_t count;
    struct logged_attempt *heralded; /* named by a line, and waiting for its request */
};

static void settle_refusal(struct logged_attempt *logged)
{
    const size_t last = logged->attempt->last;
    logged->attempt->last = logged->refusal_line;
    if (logged->refusal != 0)
        challenge_refused(&logged->challenge, logged->attempt, logged->refusal,
                          aka_value_of(&logged->values, VALUE_AUTS));
    if (logged->refusal == CAUSE_MAC_FAILURE && !logged->challenge.has_values)
        attempt_tell(logged->attempt, FOUND_KEY_NEEDED,
                     "The log lacks the challenge. A capture of N2, with the subscriber's keys, "
                     "would tell the cause.");
    logged->attempt->last = last;
    logged->refusal = 0;
}

static void settle_response(const struct log *log, struct logged_attempt *logged)
{
    struct attempt *attempt = logged->attempt;
    const struct known_subscriber *known = roster_find(&log->keys->card, attempt->supi);
    known = known && known->has_keys ? known : roster_find(&log->keys->core, attempt->supi);
    struct response_verdict verdict = {0};
    if (known && known->has_keys && aka_value_of(&logged->values, VALUE_RAND).len > 0)
        response_judge(&known->params, &logged->challenge.networks, &logged->values, &verdict);
    if (verdict.misspelt)
        attempt_tell(attempt, FOUND_NETWORK_NAME_WRONG, "The core refused RES* in line %zu: %s.",
                     logged->wrong_response_line, verdict.message);
    else
        attempt_tell(attempt, FOUND_RESPONSE_WRONG,
                     "The core refused the terminal's RES* in line %zu; Open5GS calls that a MAC "
                     "failure. The terminal "
                     "had accepted the challenge, so K and OPc agree. 'vusim aka explain --rand "
                     "RAND' with this log tries the usual mistakes.",
                     logged->wrong_response_line);
}

static void close_at(struct log *log, size_t place)
{
    struct logged_attempt *logged = log->open[place];
    struct attempt *attempt = logged->attempt;
    memmove(&log->open[place], &log->open[place + 1],
            (--log->count - place) * sizeof(struct logged_attempt *));
    settle_refusal(logged);
    if (logged->wrong_response_line > 0)
        settle_response(log, logged);
    challenge_conclude(&logged->challenge, attempt, attempt->ending == ENDING_ACCEPTED);
    identify_conclude(attempt);
    if (attempt->ending == ENDING_INCOMPLETE)
        attempt_tell(attempt, FOUND_UNFINISHED,
                     "The log has no accept or reject that can be tied to this attempt.");
    attempts_close(log->attempts, attempt);
    log->heralded = log->heralded == logged ? NULL : log->heralded;
    WIPE(*logged);
    free(logged);
}

static struct logged_attempt *begin(struct log *log)
{
    if (log->count == LOG_ATTEMPTS_MAX)
        close_at(log, 0);
    struct logged_attempt *logged = calloc(1, sizeof *logged);
    const enum nas_system system = log->line.is_eps ? NAS_EPS : NAS_5GS;
    struct attempt *attempt =
        logged ? attempts_begin(log->attempts, log->file, system, log->number) : NULL;
    if (!attempt) {
        log->attempts->starved = true;
        free(logged);
        return NULL;
    }
    attempt->from_log = true;
    logged->attempt = attempt;
    logged->challenge.system = system;
    return log->open[log->count++] = logged;
}

static bool is_named(const struct logged_attempt *logged, const struct log_line *line,
                     const char *suci)
{
    const struct attempt *attempt = logged->attempt;
    if (line->tag[0])
        return strcmp(logged->tag, line->tag) == 0;
    if (line->has_suci)
        return attempt->suci && strcmp(attempt->suci, suci) == 0;
    return attempt->supi && strcmp(attempt->supi, line->supi) == 0;
}

/* A line that names nobody goes on from the one before. One that names somebody new is an earlier
 * attempt's only if just one could be theirs. Returns a place in `open`, or its count. */
static size_t find(const struct log *log)
{
    const struct log_line *line = &log->line;
    char suci[SUCI_TEXT_MAX];
    struct writer w = WRITER_ON(suci);
    if (!line->has_suci && !line->supi[0] && !line->tag[0])
        return log->count > 0 ? log->count - 1 : 0;
    if (line->has_suci)
        suci_put_string(&w, &line->suci);
    writer_text(&w);
    size_t unnamed = log->count, candidates = 0;
    for (size_t place = log->count; place-- > 0;) {
        const struct attempt *attempt = log->open[place]->attempt;
        if (is_named(log->open[place], line, suci))
            return place;
        if (!line->tag[0] && attempt->ending == ENDING_INCOMPLETE && !attempt->supi &&
            !(line->has_suci && attempt->suci)) {
            unnamed = place;
            candidates++;
        }
    }
    return candidates == 1 ? unnamed : log->count;
}

static struct logged_attempt *make_last(struct log *log, size_t place)
{
    struct logged_attempt *logged = log->open[place];
    memmove(&log->open[place], &log->open[place + 1],
            (log->count - 1 - place) * sizeof(struct logged_attempt *));
    return log->open[log->count - 1] = logged;
}

/* Open5GS names a terminal on the line before its request. NULL if the line is no attempt's. */
static struct logged_attempt *attempt_for(struct log *log, bool heralds, bool has_values)
{
    const struct log_line *line = &log->line;
    const bool names = line->has_suci || line->supi[0] || line->tag[0];
    const size_t place = find(log);
    struct logged_attempt *logged = place < log->count ? log->open[place] : NULL;
    const bool ended = logged && logged->attempt->ending != ENDING_INCOMPLETE;
    if (line->event == LOG_REQUEST && !names && log->heralded)
        return log->heralded;
    if (line->event == LOG_REQUEST || heralds) {
        if (logged && names && !logged->has_request && !ended)
            return make_last(log, place);
        if (logged && (names || ended || !logged->attempt->suci))
            close_at(log, place);
        return begin(log);
    }
    if (logged)
        return ended && line->event == LOG_NOTHING && !has_values ? NULL : make_last(log, place);
    return line->event != LOG_NOTHING || line->has_suci || has_values ? begin(log) : NULL;
}

static void take_values(struct log *log, struct logged_attempt *logged, unsigned taken)
{
    if (taken & 1U << VALUE_RAND && !bytes_equal(aka_value_of(&log->values, VALUE_RAND),
                                                 aka_value_of(&logged->values, VALUE_RAND))) {
        settle_refusal(logged);
        logged->values.values[VALUE_AUTN].len = logged->values.values[VALUE_AUTS].len = 0;
    }
    for (enum aka_value_name name = 0; name < VALUE_COUNT; name++)
        if (taken & 1U << name)
            logged->values.values[name] = log->values.values[name];
    if (taken & 1U << VALUE_AUTS && logged->refusal == 0) {
        logged->refusal = CAUSE_SYNCH_FAILURE;
        logged->refusal_line = log->number;
    }
    if (taken & (1U << VALUE_RAND | 1U << VALUE_AUTN)) {
        logged->attempt->challenged = true;
        challenge_begin(&logged->challenge, log->keys, logged->attempt->supi,
                        aka_value_of(&logged->values, VALUE_RAND),
                        aka_value_of(&logged->values, VALUE_AUTN));
    }
}

static void take_answer(struct logged_attempt *logged)
{
    settle_refusal(logged);
    logged->attempt->challenged = true;
    challenge_answered(&logged->challenge, logged->attempt, NO_BYTES);
}

static void take_event(struct log *log, struct logged_attempt *logged)
{
    const struct log_line *line = &log->line;
    struct attempt *attempt = logged->attempt;
    char cause[400];
    struct writer w = WRITER_ON(cause);
    switch (line->event) {
    case LOG_REQUEST:
        logged->has_request = true;
        break;
    case LOG_CHALLENGE:
        attempt->challenged = true;
        break;
    case LOG_AUTHENTICATION_FAILURE:
        settle_refusal(logged);
        attempt->challenged = true;
        logged->refusal = line->cause;
        logged->refusal_line = log->number;
        break;
    case LOG_RESPONSE_WRONG:
        logged->wrong_response_line = log->number;
        attempt->ending = ENDING_REJECTED;
        take_answer(logged);
        break;
    case LOG_MODE_REJECT:
        take_answer(logged);
        if (line->cause != 0)
            put_cause(&w, attempt->system, line->cause);
        attempt->ending = ENDING_REJECTED;
        attempt_tell(attempt, FOUND_SECURITY_MODE_REJECTED,
                     "The terminal rejected the security mode command in line %zu%s%s", log->number,
                     line->cause != 0 ? ", with " : ".", writer_text(&w));
        break;
    case LOG_HOME_KEY_WRONG:
    case LOG_SUBSCRIBER_UNKNOWN:
    case LOG_AUTS_WRONG:
        attempt_tell(attempt,
                     line->event == LOG_HOME_KEY_WRONG ? FOUND_HOME_KEY_WRONG
                     : line->event == LOG_AUTS_WRONG   ? FOUND_AUTS_WRONG
                                                       : FOUND_SUBSCRIBER_UNKNOWN,
                     "The core says so in line %zu, which has \"%s\".", log->number, line->words);
        break;
    case LOG_AUTHENTICATION_REJECT:
        attempt->challenged = true;
        attempt_reject(attempt, "AUTHENTICATION REJECT", 0);
        break;
    case LOG_REJECT:
        attempt_reject(attempt,
                       attempt->system == NAS_EPS ? "ATTACH REJECT" : "REGISTRATION REJECT",
                       line->cause);
        break;
    case LOG_ACCEPT:
        attempt->ending = ENDING_ACCEPTED;
        take_answer(logged);
        break;
    case LOG_ANSWER:
        take_answer(logged);
        break;
    default:
        break;
    }
}

static void take_line(struct log *log, char *text)
{
    const struct log_line *line = &log->line;
    log_line_read(text, &log->line);
    const unsigned taken = aka_values_take(&log->values, text);
    const bool heralds = strstr(text, "nown UE by SUCI") || strstr(text, "nown UE by IMSI");
    if (line->event == LOG_NOTHING && !line->has_suci && !line->supi[0] && !taken)
        return;
    struct logged_attempt *logged = attempt_for(log, heralds, taken != 0);
    log->heralded = heralds ? logged : line->event == LOG_REQUEST ? NULL : log->heralded;
    if (!logged)
        return;
    log->understood = true;
    if (line->event != LOG_NOTHING || taken)
        logged->attempt->last = log->number;
    if (line->tag[0])
        memcpy(logged->tag, line->tag, sizeof logged->tag);
    if (line->has_suci) {
        logged->challenge.networks.home = line->suci.plmn;
        identify_by_suci(logged->attempt, log->keys, &line->suci);
    }
    if (line->supi[0] && !logged->attempt->supi)
        identify_by_supi(logged->attempt, log->keys, line->supi);
    take_values(log, logged, taken);
    take_event(log, logged);
}

bool log_read(struct text *text, const char *file, struct known_keys *keys,
              struct attempts *attempts, struct vusim_error *err)
{
    struct log *log = calloc(1, sizeof *log);
    if (!log)
        return out_of_memory(err);
    log->file = file;
    log->keys = keys;
    log->attempts = attempts;
    enum next next = NEXT_ITEM;
    for (char *line;
         !attempts->starved && (next = text_next_line(text, &line, err)) == NEXT_ITEM;) {
        log->number = text_line_number(text);
        take_line(log, line);
    }
    while (log->count > 0)
        close_at(log, 0);
    const bool understood = log->understood;
    free(log);
    if (attempts->starved)
        return out_of_memory(err);
    return next == NEXT_END &&
           (understood ||
            bad_input(err,
                      "%s: this is no capture, and no line of it tells of a registration as "
                      "Open5GS, free5GC, UERANSIM or srsRAN do",
                      file));
}
