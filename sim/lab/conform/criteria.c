#include "sim/lab/conform/criteria.h"

#include "sim/support/console.h"

enum {
    ROUTING_LEN = 2
};

const char *const suci_field_names[SUCI_FIELD_COUNT] = {"home network", "routing indicator",
                                                        "scheme", "key id", "SUPI"};

static void put_expected_commands(struct writer *w, const struct criterion *criterion)
{
    for (size_t i = 0; i < criterion->read_count; i++)
        put_format(w, "%s%s",
                   i == 0                                          ? "READ BINARY of "
                   : criterion->reads[i]->type == FILE_TRANSPARENT ? ", "
                                                                   : ", the record of ",
                   criterion->reads[i]->name);
    if (criterion->get_identity) {
        put_separator(w, 0, "; ");
        put_format(w, "GET IDENTITY with P2 = %02X", criterion->get_identity);
    }
    if (criterion->writes)
        put_format(w, "an update of %s with %s", criterion->writes->name,
                   criterion->writes->fid == FID_5GAUTHKEYS ? "K_AUSF and K_SEAF"
                                                            : "the ngKSI and K_AMF");
}

static void put_expected_answer(struct writer *w, const struct test_case *test,
                                const struct criterion *criterion)
{
    static const char *const details[ANSWER_DEMAND_COUNT] = {
        [ANSWER_SENT] = "",
        [ANSWER_RES] = " that comes from the card's RES",
        [ANSWER_AUTS] = " that reports the card's AUTS",
        [ANSWER_OUTLASTS_T3520] = " after T3520 would have expired",
    };
    if (criterion->answer == ANSWER_FORWARDED)
        put_text(w, "AUTHENTICATE with the network's RAND and AUTN");
    else if (criterion->answer != ANSWER_ANY)
        put_format(w, "%s%s", nas_name(test->actions[criterion->message].message.type),
                   details[criterion->answer]);
    if (criterion->wants_no_key)
        put_text(w, "ngKSI 7, no key");
}

static void put_expected_suci(struct writer *w, const struct test_case *test,
                              const struct criterion *criterion)
{
    put_text(w, criterion->fresh ? "a SUCI not sent before" : "a SUCI");
    if (criterion->repeats)
        put_format(w, " identical to that of step %s", action_letter(test, criterion->repeated));
    if (criterion->from_card)
        put_text(w, " that GET IDENTITY gave");
    for (size_t i = 0; i < SUCI_FIELD_COUNT; i++)
        if (criterion->suci[i])
            put_format(w, ", %s %s", suci_field_names[i], criterion->suci[i]);
}

void criterion_put_expected(struct writer *w, const struct test_case *test,
                            const struct criterion *criterion)
{
    put_expected_commands(w, criterion);
    put_expected_answer(w, test, criterion);
    if (criterion->wants_suci)
        put_expected_suci(w, test, criterion);
    if (criterion->guti_demand != DEMAND_NOTHING) {
        put_separator(w, 0, "; ");
        put_text(w, criterion->guti_demand == DEMAND_EQUAL ? "5G-GUTI " : "no 5G-GUTI");
    }
    if (criterion->guti_demand == DEMAND_EQUAL)
        guti_put_text(w, &criterion->guti);
    if (criterion->tai_demand != DEMAND_NOTHING) {
        put_separator(w, 0, "; ");
        put_text(w, criterion->tai_demand == DEMAND_EQUAL ? "last visited TAI "
                                                          : "no last visited TAI");
    }
    if (criterion->tai_demand == DEMAND_EQUAL)
        tai_put_text(w, &criterion->last_tai);
}

/* The events of one session. */
struct window {
    const struct event *begin, *end;
};

/* A terminal may leave out the padding and the reserved bytes at a file's end. */
static size_t significant_len(const struct fs *card, const struct catalog_entry *entry)
{
    const bytes_t content = file_active_content(catalog_file(card, entry->parent, entry->fid));
    if (entry->parent == DIR_5GS && entry->fid == FID_ROUTING_INDICATOR)
        return ROUTING_LEN;
    size_t len = content.len;
    while (len > 1 && content.data[len - 1] == 0xFF)
        len--;
    return len > 0 ? len : 1;
}

/* How many of a file's first `len` bytes were read, in any pieces and any order. */
static size_t count_read(struct window session, const struct catalog_entry *file, size_t len)
{
    uint8_t seen[(FILE_SIZE_MAX + 7) / 8] = {0};
    size_t count = 0;
    for (const struct event *event = session.begin; event < session.end; event++) {
        if (event_did(event, INS_READ_RECORD) && event->file == file)
            return len;
        if (!event_did(event, INS_READ_BINARY) || event->file != file)
            continue;
        const size_t end = min_size(len, event_offset(event) + event->read_len);
        for (size_t at = event_offset(event); at < end; at++) {
            count += !(seen[at / 8] >> at % 8 & 1);
            seen[at / 8] |= (uint8_t)(1U << at % 8);
        }
    }
    return count;
}

static bool observe_get_identity(struct window session, uint8_t context, struct writer *observed)
{
    const struct event *refused = NULL;
    for (const struct event *event = session.begin; event < session.end; event++) {
        if (event_did(event, INS_GET_IDENTITY) && event->p2 == context) {
            put_format(observed, "GET IDENTITY with P2 = %02X", context);
            return true;
        }
        if (event->kind == EVENT_COMMAND && event->ins == INS_GET_IDENTITY)
            refused = event;
    }
    if (refused)
        put_format(observed, "GET IDENTITY only with P2 = %02X, answered %04X", refused->p2,
                   refused->sw);
    else
        put_text(observed, "no GET IDENTITY");
    return false;
}

static bool observe_session(struct window session, const struct criterion *criterion,
                            const struct fs *prescribed, struct writer *observed)
{
    bool met = !criterion->get_identity ||
               observe_get_identity(session, criterion->get_identity, observed);
    for (size_t i = 0; i < criterion->read_count; i++) {
        const struct catalog_entry *file = criterion->reads[i];
        const size_t len = significant_len(prescribed, file);
        const size_t count = count_read(session, file, len);
        put_format(observed, "%s%s %s", i > 0 || criterion->get_identity ? ", " : "", file->name,
                   count > 0 ? "read" : "not read");
        if (count > 0 && count < len)
            put_format(observed, " only in part (%zu of %zu bytes)", count, len);
        met = met && count == len;
    }
    return met;
}

static bool met_in_doubtful_sessions(const struct result *result, const struct criterion *criterion,
                                     const struct fs *prescribed)
{
    const struct evidence *evidence = &result->evidence;
    const struct window all = {evidence->events, evidence->events + evidence->count};
    char buffer[FINDING_TEXT_MAX];
    struct writer ignored = WRITER_ON(buffer);
    return result->alignment.sessions_in_doubt &&
           observe_session(all, criterion, prescribed, &ignored);
}

static bool is_after_cycle(const struct test_case *test, const struct criterion *criterion)
{
    size_t first = 0;
    while (first < test->action_count && test->actions[first].kind != ACTION_POWER_ON)
        first++;
    return criterion->power_ons >> first > 1;
}

/* A terminal may leave the card alone until it has found a cell. */
static bool stopped_before_request(const struct result *result, size_t power_on)
{
    size_t next = power_on;
    while (next < result->test->action_count && result->test->actions[next].kind != ACTION_EXPECT)
        next++;
    return result->stop[0] &&
           (next == result->test->action_count || result->alignment.event[next] == NO_EVENT);
}

enum verdict judge_commands(const struct result *result, const struct criterion *criterion,
                            const struct fs *prescribed, struct writer *observed)
{
    const bool several = (criterion->power_ons & (criterion->power_ons - 1)) != 0;
    enum verdict verdict = VERDICT_PASS;
    for (size_t i = 0; i < result->test->action_count; i++) {
        if (!(criterion->power_ons >> i & 1))
            continue;
        const char *letter = action_letter(result->test, i);
        put_separator(observed, 0, "; ");
        if (result->alignment.event[i] == NO_EVENT) {
            put_format(observed, "the capture has no session with the USIM for step %s", letter);
            verdict = verdict_worse(verdict, VERDICT_INCONCLUSIVE);
            continue;
        }
        if (several)
            put_format(observed, "from step %s: ", letter);
        const struct window session = {result->evidence.events + result->alignment.event[i],
                                       result->evidence.events + result->alignment.session_end[i]};
        if (observe_session(session, criterion, prescribed, observed))
            continue;
        const bool is_early = stopped_before_request(result, i);
        put_text(observed,
                 is_early ? " [so far: the run stopped before the terminal's request]" : "");
        verdict = verdict_worse(verdict, is_early ? VERDICT_INCONCLUSIVE : VERDICT_FAIL);
    }
    if (verdict == VERDICT_FAIL && met_in_doubtful_sessions(result, criterion, prescribed)) {
        put_text(observed, " [other sessions may belong to the step; give a capture for each "
                           "switching on]");
        return VERDICT_INCONCLUSIVE;
    }
    if (verdict == VERDICT_PASS && result->alignment.cycle_in_doubt &&
        is_after_cycle(result->test, criterion)) {
        put_text(observed,
                 " [the terminal may have reset the card as it started, and read nothing after the "
                 "power "
                 "cycle; give a capture of N2, or one of the card for each switching on]");
        return VERDICT_INCONCLUSIVE;
    }
    return verdict;
}
