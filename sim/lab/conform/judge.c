#include "sim/lab/conform/judge.h"

#include "sim/cards/profile/profile.h"
#include "sim/lab/conform/card_match.h"
#include "sim/lab/conform/criteria.h"
#include "sim/lab/network/describe.h"
#include "sim/support/console.h"

static size_t count_ciphered(const struct evidence *evidence)
{
    size_t count = 0;
    for (size_t i = 0; i < evidence->count; i++) {
        struct nas_message message;
        if (!event_is_message(&evidence->events[i]))
            continue;
        nas_parse(evidence->events[i].data, &message);
        count += message.type == NAS_CIPHERED;
    }
    return count;
}

static void put_missing_message(struct writer *w, const struct result *result, size_t action)
{
    const size_t ciphered = count_ciphered(&result->evidence);
    put_format(w, "no %s was seen for step %s",
               nas_name(result->test->actions[action].message.type),
               action_letter(result->test, action));
    if (result->evidence.message_count == 0)
        put_text(w, ", and no other NAS message either");
    if (ciphered > 0)
        put_format(w, "; ciphered messages, which cannot be read: %zu", ciphered);
}

/* A message means what a criterion takes it for only if the steps before it happened. Writes the
 * first that did not. The first power-on is taken on trust here; find_problems() misses it. */
static bool lacks_steps(const struct result *result, const struct criterion *criterion,
                        const struct card_match *card, struct writer *w)
{
    const struct test_case *test = result->test;
    const bool may_be_missing = criterion->answer != ANSWER_ANY; /* another may be in its place */
    bool was_on = false;
    for (size_t i = 0; i <= criterion->message && w->len == 0; i++) {
        const struct action *action = &test->actions[i];
        const bool missing = result->alignment.event[i] == NO_EVENT;
        if (action->kind == ACTION_EXPECT && missing &&
            (carries_identity(action->message.type) ||
             (i == criterion->message && !may_be_missing) ||
             (criterion->repeats && i == criterion->repeated)))
            put_missing_message(w, result, i);
        else if (action->kind == ACTION_POWER_ON && missing && was_on)
            put_format(w, "the capture has no reset and new session with the USIM for step %s",
                       action_letter(test, i));
        else if (action->kind == ACTION_SET_SUPI && !(card->changes >> i & 1))
            put_format(w, "the capture does not show the change of %s in step %s",
                       action_imsi(action) ? "IMSI" : "SUPI", action_letter(test, i));
        else if (action->file && !(card->changes >> i & 1))
            put_format(w, "the capture does not show the card taking the secured packet of step %s",
                       action_letter(test, i));
        was_on |= action->kind == ACTION_POWER_ON;
    }
    const size_t at = result->alignment.event[criterion->message];
    if (at == NO_EVENT)
        return w->len > 0;
    if (w->len == 0 && result->alignment.stray_request < at)
        put_text(w, "a registration that is none of the case's steps came before");
    if (w->len == 0 && result->alignment.doubtful_request <= at)
        put_text(w, "a retransmitted request cannot be told from a step; give each REGISTRATION "
                    "COMPLETE too");
    return w->len > 0;
}

/* A criterion names the 5G-GUTI and the TAI that the case's network gives. Where the capture shows
 * what the real one gave, that counts. */
static struct criterion as_assigned(const struct result *result, const struct criterion *criterion)
{
    const struct test_case *test = result->test;
    struct criterion assigned = *criterion;
    struct tai cell = {0};
    for (size_t i = 0; criterion->guti_demand == DEMAND_EQUAL && i < criterion->message; i++) {
        const struct action *action = &test->actions[i];
        const size_t start = result->alignment.event[i],
                     end = result->alignment.event[criterion->message];
        cell = action->kind == ACTION_CELL ? action->cell : cell;
        if (action->kind != ACTION_SEND || action->message.type != NAS_REGISTRATION_ACCEPT ||
            start == NO_EVENT || end == NO_EVENT ||
            !bytes_equal(BYTES_OF(action->message.guti.coded), BYTES_OF(criterion->guti.coded)))
            continue;
        if (result->evidence.events[start].has_cell && tai_equal(&cell, &criterion->last_tai))
            assigned.last_tai = result->evidence.events[start].cell;
        for (const struct event *event = &result->evidence.events[start];
             event < &result->evidence.events[end]; event++) {
            struct nas_message message;
            struct guti guti;
            if (event->kind == EVENT_DOWNLINK && !nas_parse(event->data, &message) &&
                guti_decode(message.ie[IE_IDENTITY], &guti))
                assigned.guti = guti;
        }
    }
    return assigned;
}

static void judge_criterion(struct result *result, const struct criterion *given,
                            const struct fs *prescribed, const struct card_match *card)
{
    const struct criterion assigned = as_assigned(result, given);
    const struct criterion *criterion = &assigned;
    struct finding *finding = &result->findings[result->finding_count++];
    struct writer expected = WRITER_ON(finding->expected);
    struct writer observed = WRITER_ON(finding->observed);
    finding->id = criterion->id;
    finding->text = criterion->text;
    finding->verdict = VERDICT_INCONCLUSIVE;
    criterion_put_expected(&expected, result->test, criterion);
    if (card->differs)
        put_text(&observed, "a run with another card");
    else if (criterion->writes)
        finding->verdict = judge_update(result, criterion, &observed);
    else if (criterion->power_ons)
        finding->verdict = judge_commands(result, criterion, prescribed, &observed);
    else if (result->test->actions[criterion->message].kind == ACTION_ASK_EAP_IDENTITY)
        finding->verdict = judge_eap_identity(result, criterion, &observed);
    else if (!lacks_steps(result, criterion, card, &observed))
        finding->verdict = (criterion->answer != ANSWER_ANY ? judge_answer : judge_message)(
            result, criterion, &observed);
    writer_text(&expected);
    writer_text(&observed);
}

static bool has_criterion(const struct test_case *test, size_t action)
{
    for (size_t i = 0; i < test->criterion_count; i++)
        if (!test->criteria[i].power_ons && test->criteria[i].message == action)
            return true;
    return false;
}

/* A step that went otherwise than the procedure says breaks no criterion, but is not the case. */
static void check_step(struct result *result, size_t index)
{
    const struct action *action = &result->test->actions[index];
    const char *letter = action_letter(result->test, index);
    const bool judged = has_criterion(result->test, index);
    struct nas_message message;
    const char *problem =
        nas_parse(result->evidence.events[result->alignment.event[index]].data, &message);
    const enum mobile_identity identity = mobile_identity_of(message.ie[IE_IDENTITY]);
    const unsigned registration = nas_registration_type(&message);
    if (problem && !judged)
        result_add_problem(result, "step %s: the %s is malformed: %s", letter,
                           nas_name(message.type), problem);
    if (problem)
        return;
    if (!judged && action->identity != MOBILE_NONE && identity != action->identity)
        result_add_problem(result, "step %s: the %s carries %s, not %s", letter,
                           nas_name(message.type), mobile_identity_name(identity),
                           mobile_identity_name(action->identity));
    if (action->registrations != 0 && !(action->registrations >> registration & 1))
        result_add_problem(result, "step %s: the terminal asks for %s registration", letter,
                           registration_name(registration));
}

static void find_problems(struct result *result, const struct card_match *card)
{
    const struct test_case *test = result->test;
    if (card->forgot) {
        result_add_problem(result,
                           "the card has lost what the terminal wrote to its %s; keep one "
                           "card for the whole case",
                           card->differs->name);
        return;
    }
    if (card->differs) {
        result_add_problem(result, "the card is not %s: its %s differs", test->card,
                           card->differs->name);
        return;
    }
    if (result->evidence.incomplete)
        result_add_problem(result, "some of the commands could not be kept");
    if (result->evidence.lacks_signalling)
        result_add_problem(result,
                           "the capture of N2 has gaps, in which the terminal may have sent more");
    if (!card->seen && result->evidence.other_cases)
        result_add_problem(result, "the capture is of other cases");
    else if (!card->seen)
        result_add_problem(result, "the capture does not show the card %s being read", test->card);
    for (size_t i = 0; i < test->action_count; i++)
        if (test->actions[i].kind == ACTION_EXPECT && result->alignment.event[i] != NO_EVENT)
            check_step(result, i);
}

bool judge_against(struct result *result, const struct fs *prescribed, struct vusim_error *err)
{
    const struct test_case *test = result->test;
    if (!align_steps(test, &result->evidence, &result->alignment, err))
        return false;
    const struct card_match card = card_match(result, prescribed);
    find_problems(result, &card);
    if (!card.differs)
        judge_other_sucis(result, prescribed);
    for (size_t i = 0; i < test->criterion_count; i++)
        judge_criterion(result, &test->criteria[i], prescribed, &card);
    /* A failed criterion says more than the stop that followed from it. */
    if (result->stop[0] && result_verdict(result) != VERDICT_FAIL)
        result_add_problem(result, "the run %s", result->stop);
    return true;
}

bool judge_case(struct result *result, struct vusim_error *err)
{
    struct fs prescribed = {0};
    const bool ok = profile_load_preset(result->test->card, &prescribed, err) &&
                    judge_against(result, &prescribed, err);
    fs_free(&prescribed);
    return ok;
}
