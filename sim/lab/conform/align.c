#include "sim/lab/conform/align.h"

#include <stdlib.h>

/* From a reset up to the next, or a whole capture. */
struct session {
    size_t begin, end;
    bool reaches_usim, learns;
};

static bool is_in_usim(const struct catalog_entry *file)
{
    return file && (file->self == DIR_USIM || file->parent == DIR_USIM || file->parent == DIR_5GS);
}

/* Moves on to the next session that reaches the USIM; `session` is all zero at first. */
static bool next_session(const struct evidence *evidence, bool by_capture, struct session *session)
{
    *session = (struct session){.begin = session->end, .end = session->end};
    for (; session->end < evidence->count; session->end++) {
        const struct event *event = &evidence->events[session->end];
        const bool starts = by_capture ? event->joins_captures : event->kind == EVENT_RESET;
        if (starts && session->reaches_usim)
            break;
        if (starts)
            session->begin = session->end;
        const bool learns = event_did(event, INS_GET_IDENTITY) ||
                            (event_did(event, INS_READ_BINARY) && is_in_usim(event->file));
        session->learns |= learns;
        session->reaches_usim |=
            learns || (event_did(event, INS_SELECT) && is_in_usim(event->file));
    }
    return session->reaches_usim;
}

struct census {
    size_t sessions, learning;
    size_t last_learning; /* where it begins */
};

static struct census count_sessions(const struct evidence *evidence, bool by_capture)
{
    struct census census = {0};
    for (struct session session = {0}; next_session(evidence, by_capture, &session);) {
        census.sessions++;
        census.learning += session.learns;
        if (session.learns)
            census.last_learning = session.begin;
    }
    return census;
}

/* A capture for each power-on leaves no doubt. Otherwise: terminals probe a card before they use
 * it, and a tester may write to it in between. So while there are more sessions than power-ons,
 * those that read nothing are passed over; and the last power-on takes all that is left. */
static void align_sessions(const struct test_case *test, const struct evidence *evidence,
                           struct alignment *alignment)
{
    size_t power_ons = 0;
    for (size_t i = 0; i < test->action_count; i++)
        power_ons += test->actions[i].kind == ACTION_POWER_ON;
    const bool by_capture = power_ons > 1 && count_sessions(evidence, true).sessions == power_ons;
    struct census census = count_sessions(evidence, by_capture);
    alignment->sessions_in_doubt = power_ons > 1 && census.learning > power_ons;

    struct session session = {0};
    for (size_t i = 0; i < test->action_count; i++) {
        if (test->actions[i].kind != ACTION_POWER_ON)
            continue;
        do {
            if (!next_session(evidence, by_capture, &session))
                return;
        } while (census.sessions-- > power_ons && !session.learns);
        const bool is_last = --power_ons == 0;
        alignment->event[i] =
            is_last && alignment->sessions_in_doubt ? census.last_learning : session.begin;
        alignment->session_end[i] = is_last ? evidence->count : session.end;
    }
}

static bool is_interleaved(const struct evidence *evidence)
{
    size_t changes = 0;
    for (size_t i = 1; i < evidence->count; i++)
        changes +=
            event_is_message(&evidence->events[i]) != event_is_message(&evidence->events[i - 1]);
    return evidence->merged || changes > 1;
}

/* False if a message that would place a power cycle is missing. */
static bool place_by_messages(const struct test_case *test, const struct evidence *evidence,
                              struct alignment *alignment)
{
    struct alignment placed = *alignment;
    size_t previous = ACTIONS_MAX, last_message = NO_EVENT;
    for (size_t i = 0; i < test->action_count; i++) {
        if (test->actions[i].kind != ACTION_POWER_ON) {
            last_message = alignment->event[i] != NO_EVENT ? alignment->event[i] : last_message;
            continue;
        }
        if (previous < ACTIONS_MAX && last_message == NO_EVENT)
            return false;
        size_t at = previous < ACTIONS_MAX ? last_message : 0;
        while (previous < ACTIONS_MAX && at < evidence->count &&
               evidence->events[at].kind != EVENT_RESET)
            at++;
        if (previous < ACTIONS_MAX) {
            placed.session_end[previous] = at;
            placed.event[i] = at < evidence->count ? at : NO_EVENT;
        }
        placed.session_end[i] = evidence->count;
        previous = i;
        last_message = NO_EVENT;
    }
    placed.sessions_in_doubt = evidence->order_in_doubt;
    *alignment = placed;
    return true;
}

/* Without the messages between them, only a write or a challenge shows that a registration lay
 * between two sessions. If none does, and the card is reset or first written to later, both
 * sessions may be one start. A reset that ends the capture is the switching off. */
static bool doubts_cycle(const struct test_case *test, const struct evidence *evidence,
                         const struct alignment *alignment)
{
    size_t first = NO_EVENT, last = NO_EVENT;
    for (size_t i = 0; i < test->action_count; i++) {
        if (test->actions[i].kind == ACTION_POWER_ON) {
            first = first == NO_EVENT ? alignment->event[i] : first;
            last = alignment->event[i];
        }
    }
    if (last == NO_EVENT || last == first)
        return false;
    bool goes_on = false, learns = false, was_reset = false;
    for (size_t at = first; at < evidence->count; at++) {
        const struct event *event = &evidence->events[at];
        const bool uses = event_did(event, INS_UPDATE_BINARY) || event_did(event, INS_AUTHENTICATE);
        if (at <= last && (uses || event->joins_captures))
            return false;
        learns |= at > last && event_did(event, INS_READ_BINARY);
        goes_on |= at > last && ((was_reset && !event_is_message(event)) ||
                                 (uses && event_is_about(event, DIR_5GS, FID_5GS3GPPLOCI)));
        was_reset |= learns && event->kind == EVENT_RESET;
    }
    return goes_on;
}

struct token {
    size_t event;
    enum nas_type type;
    unsigned registration;
    bytes_t identity;
    bool matched;
};

/* A network may ask for the IMEI at any time, and the answer to that is no step. */
static size_t list_messages(const struct evidence *evidence, struct token *tokens)
{
    size_t count = 0;
    bool suci_asked = false;
    for (size_t i = 0; i < evidence->count; i++) {
        if (!event_is_message(&evidence->events[i]))
            continue;
        struct nas_message message;
        nas_parse(evidence->events[i].data, &message);
        if (message.type == NAS_IDENTITY_REQUEST) {
            suci_asked = mobile_identity_of(bytes_at(&message.octet, 1)) == MOBILE_SUCI;
            if (!suci_asked)
                continue;
        }
        const enum mobile_identity identity = mobile_identity_of(message.ie[IE_IDENTITY]);
        if (message.type == NAS_IDENTITY_RESPONSE && !suci_asked &&
            (identity == MOBILE_IMEI || identity == MOBILE_IMEISV))
            continue;
        tokens[count++] = (struct token){i, message.type, nas_registration_type(&message),
                                         message.ie[IE_IDENTITY]};
    }
    return count;
}

/* What a match is worth; 0 for none. Other things being equal an earlier step is worth more, since
 * a run is sooner cut short than has a gap. */
static uint32_t worth(const struct test_case *test, size_t index, const struct token *token)
{
    const struct action *action = &test->actions[index];
    if ((action->kind != ACTION_SEND && action->kind != ACTION_EXPECT) ||
        action->message.type != token->type)
        return 0;
    uint32_t weight = 1;
    if (carries_identity(token->type))
        weight = action->registrations >> token->registration & 1 ? 10 : 8;
    return weight * ACTIONS_MAX * ACTIONS_MAX - (uint32_t)index;
}

/* The common subsequence that is worth most and, of several, the one with the earliest messages.
 * best[t][a] is what the tokens from t on and the actions from a on are worth. */
static void match(const struct test_case *test, struct token *tokens, size_t count,
                  uint32_t (*best)[ACTIONS_MAX + 1], struct alignment *alignment)
{
    for (size_t t = count; t-- > 0;) {
        for (size_t a = test->action_count; a-- > 0;) {
            const uint32_t taken = worth(test, a, &tokens[t]) + best[t + 1][a + 1];
            const uint32_t left = best[t + 1][a] > best[t][a + 1] ? best[t + 1][a] : best[t][a + 1];
            best[t][a] = taken > left ? taken : left;
        }
    }
    for (size_t t = 0, a = 0; t < count && a < test->action_count;) {
        const struct action *action = &test->actions[a];
        const uint32_t value = worth(test, a, &tokens[t]);
        const bool is_message = action->kind == ACTION_SEND || action->kind == ACTION_EXPECT;
        if (value > 0 && best[t][a] == value + best[t + 1][a + 1]) {
            tokens[t].matched = true;
            alignment->event[a++] = tokens[t++].event;
        } else if (is_message && best[t][a] > best[t][a + 1]) {
            t++;
        } else {
            a++;
        }
    }
}

static size_t find_stray_request(const struct token *tokens, size_t count)
{
    bool unanswered = false;
    bool is_first = true;
    for (const struct token *token = tokens; token < tokens + count; token++) {
        if (token->type == NAS_REGISTRATION_REQUEST && !token->matched && !unanswered &&
            (is_first || token->registration == REGISTRATION_INITIAL))
            return token->event;
        is_first = is_first && token->type != NAS_REGISTRATION_REQUEST;
        if (carries_identity(token->type) || token->type == NAS_REGISTRATION_COMPLETE)
            unanswered = token->type == NAS_REGISTRATION_REQUEST;
    }
    return NO_EVENT;
}

/* Among requests with no answer between them, a step that repeats the one before it and is
 * followed by a surplus one with another identity. */
static size_t find_doubtful_request(const struct token *tokens, size_t count)
{
    const struct token *previous = NULL;
    size_t repeating = NO_EVENT;
    for (const struct token *token = tokens; token < tokens + count; token++) {
        if (token->type == NAS_IDENTITY_RESPONSE || token->type == NAS_REGISTRATION_COMPLETE) {
            previous = NULL;
            repeating = NO_EVENT;
        }
        if (token->type != NAS_REGISTRATION_REQUEST)
            continue;
        const bool repeats = previous && bytes_equal(previous->identity, token->identity);
        if (token->matched && repeats && repeating == NO_EVENT)
            repeating = token->event;
        if (!token->matched && !repeats && repeating != NO_EVENT)
            return repeating;
        previous = token;
    }
    return NO_EVENT;
}

bool align_steps(const struct test_case *test, const struct evidence *evidence,
                 struct alignment *alignment, struct vusim_error *err)
{
    for (size_t i = 0; i < ACTIONS_MAX; i++)
        alignment->event[i] = alignment->session_end[i] = NO_EVENT;
    align_sessions(test, evidence, alignment);

    struct token *tokens = calloc(evidence->message_count + 1, sizeof *tokens);
    uint32_t(*best)[ACTIONS_MAX + 1] = calloc(evidence->message_count + 1, sizeof *best);
    const bool ok = tokens && best;
    if (ok) {
        const size_t count = list_messages(evidence, tokens);
        match(test, tokens, count, best, alignment);
        alignment->stray_request = find_stray_request(tokens, count);
        alignment->doubtful_request = find_doubtful_request(tokens, count);
        const bool placed =
            is_interleaved(evidence) && place_by_messages(test, evidence, alignment);
        alignment->cycle_in_doubt = !placed && doubts_cycle(test, evidence, alignment);
    }
    free(tokens);
    free(best);
    return ok || out_of_memory(err);
}
