/* The criteria of TS 31.121 clause 15: what becomes of a challenge, and of the keys that it gives.
 */
#include "sim/lab/conform/criteria.h"

#include "base/secret.h"
#include "sim/codec/nas/eap.h"
#include "sim/lab/codes.h"
#include "sim/support/console.h"

enum {
    T3520_US = 15000000, /* TS 24.501 table 10.2.1 */
};

/* A message of the network, the terminal's answer, and what the card was given. Each may be NULL.
 */
struct dialogue {
    const struct event *prompt, *answer;
    struct nas_message asked, answered;
    struct eap_packet eap_asked, eap_answered;
    const struct card_challenge *at_card;
    bool card_is_used;
};

static size_t action_before(const struct test_case *test, size_t action, enum action_kind kind)
{
    while (action > 0 && test->actions[action].kind != kind)
        action--;
    return action;
}

/* Not what a terminal sends of its own accord. */
static const struct event *answer_after(const struct evidence *evidence, size_t at)
{
    for (const struct event *event = evidence->events + at + 1;
         event < evidence->events + evidence->count; event++) {
        struct nas_message message;
        nas_parse(event->data, &message);
        if (event->kind == EVENT_DOWNLINK && message.type != NAS_DL_TRANSPORT)
            break;
        if (event->kind == EVENT_UPLINK && message.type != NAS_UL_TRANSPORT &&
            message.type != NAS_DEREGISTRATION_REQUEST)
            return event;
    }
    return NULL;
}

static struct dialogue find_dialogue(const struct result *result, const struct criterion *criterion)
{
    const struct evidence *evidence = &result->evidence;
    const size_t at =
        result->alignment.event[action_before(result->test, criterion->message, ACTION_SEND)];
    struct dialogue d = {at == NO_EVENT ? NULL : &evidence->events[at]};
    if (!d.prompt)
        return d;
    nas_parse(d.prompt->data, &d.asked);
    eap_parse(d.asked.ie[IE_EAP], &d.eap_asked);
    d.answer = answer_after(evidence, at);
    nas_parse(d.answer ? d.answer->data : NO_BYTES, &d.answered);
    eap_parse(d.answered.ie[IE_EAP], &d.eap_answered);

    const bool is_eap = d.asked.ie[IE_EAP].len > 0;
    for (const struct event *event = evidence->events; event < evidence->events + evidence->count;
         event++) {
        const struct card_challenge *given = event->challenge;
        d.card_is_used |= event->kind == EVENT_COMMAND && event->file &&
                          event->file->parent == DIR_USIM && event_did(event, INS_READ_BINARY);
        if (given && !d.at_card &&
            bytes_equal(BYTES_OF(given->rand),
                        is_eap ? d.eap_asked.at[EAP_AT_RAND] : d.asked.ie[IE_RAND]) &&
            bytes_equal(aka_bytes(&given->autn),
                        is_eap ? d.eap_asked.at[EAP_AT_AUTN] : d.asked.ie[IE_AUTN]))
            d.at_card = given;
    }
    return d;
}

static enum verdict conclude(struct writer *observed, enum verdict verdict, const char *text)
{
    put_text(observed, text);
    return verdict;
}

static enum verdict judge_response(const struct dialogue *d, const struct tai *planned,
                                   struct writer *observed)
{
    const struct aka_keys *keys = &d->at_card->keys;
    uint8_t res_star[KDF5G_RES_STAR_LEN];
    char name[NETWORK_NAME_SIZE];
    if (keys->res.len == 0)
        return conclude(observed, VERDICT_INCONCLUSIVE, "the card refused the challenge");
    if (d->asked.ie[IE_EAP].len > 0)
        return d->eap_answered.subtype == EAP_CHALLENGE &&
                       secret_equal(d->eap_answered.at[EAP_AT_RES], aka_bytes(&keys->res))
                   ? conclude(observed, VERDICT_PASS, "AT_RES is the card's RES")
                   : conclude(observed, VERDICT_FAIL, "no AKA'-Challenge with the card's RES");
    tai_network_name(d->answer->has_cell ? &d->answer->cell : planned, name);
    if (!kdf5g_res_star(keys, name, d->at_card->rand, res_star))
        return conclude(observed, VERDICT_INCONCLUSIVE, "memory ran out");
    const bool is_right = secret_equal(d->answered.ie[IE_RES], BYTES_OF(res_star));
    put_format(observed, "%s RES* of the card's RES for %s", is_right ? "the" : "not the", name);
    return is_right ? VERDICT_PASS : VERDICT_FAIL;
}

static enum verdict judge_auts(const struct dialogue *d, struct writer *observed)
{
    const bytes_t auts = aka_bytes(&d->at_card->auts);
    if (auts.len == 0)
        return conclude(observed, VERDICT_INCONCLUSIVE, "the card gave no AUTS");
    const bool reports = d->asked.ie[IE_EAP].len > 0
                             ? d->eap_answered.subtype == EAP_SYNCHRONISATION_FAILURE &&
                                   bytes_equal(d->eap_answered.at[EAP_AT_AUTS], auts)
                             : nas_cause_of(&d->answered) == CAUSE_SYNCH_FAILURE &&
                                   bytes_equal(d->answered.ie[IE_AUTS], auts);
    put_format(observed, "%s synchronisation failure with the card's AUTS", reports ? "a" : "no");
    return reports ? VERDICT_PASS : VERDICT_FAIL;
}

/* Nothing shows a timer but what its expiry would do: end the connection (TS 24.501 5.4.1.3.7). */
static enum verdict judge_t3520(const struct result *result, const struct dialogue *d,
                                struct writer *observed)
{
    for (const struct event *event = d->prompt; event > result->evidence.events; event--) {
        struct nas_message message;
        nas_parse(event->data, &message);
        if (event->kind == EVENT_UPLINK && message.type == NAS_AUTHENTICATION_FAILURE &&
            d->prompt->time_us > event->time_us + T3520_US)
            return conclude(observed, VERDICT_PASS,
                            "it goes on more than 15 s after its AUTHENTICATION FAILURE");
    }
    return conclude(observed, VERDICT_INCONCLUSIVE,
                    "the network went on before T3520 would have expired");
}

enum verdict judge_answer(const struct result *result, const struct criterion *criterion,
                          struct writer *observed)
{
    const struct test_case *test = result->test;
    const struct action *prompt =
        &test->actions[action_before(test, criterion->message, ACTION_SEND)];
    const enum nas_type wanted = test->actions[criterion->message].message.type;
    const enum answer_demand demand = criterion->answer;
    const struct dialogue d = find_dialogue(result, criterion);
    const bool is_challenge = prompt->message.type == NAS_AUTHENTICATION_REQUEST;
    if (!d.prompt ||
        (is_challenge && prompt->message.challenge.is_eap != (d.asked.ie[IE_EAP].len > 0))) {
        put_format(observed, "no %s of the case's was seen for step %s",
                   nas_name(prompt->message.type), test->steps[prompt->step].letter);
        return VERDICT_INCONCLUSIVE;
    }
    if (demand == ANSWER_FORWARDED && d.at_card)
        return conclude(observed, VERDICT_PASS, "AUTHENTICATE with the network's RAND and AUTN");
    if (!d.answer || d.answered.type == NAS_CIPHERED)
        return conclude(observed, VERDICT_INCONCLUSIVE, "no answer that could be read was seen");
    if (d.answered.type == NAS_REGISTRATION_REQUEST)
        return conclude(observed, VERDICT_INCONCLUSIVE,
                        "the terminal began anew, and nothing shows which timer or loss made it");
    if (is_challenge && !d.at_card)
        return conclude(observed,
                        d.card_is_used && demand == ANSWER_FORWARDED ? VERDICT_FAIL
                                                                     : VERDICT_INCONCLUSIVE,
                        "the card was not given the network's RAND and AUTN");
    const bool excused =
        is_challenge && (demand == ANSWER_RES ? d.at_card->keys.res.len : d.at_card->auts.len) == 0;
    if (d.answered.type != wanted && !excused) {
        put_format(observed, "the answer is %s", nas_name(d.answered.type));
        return demand == ANSWER_OUTLASTS_T3520 ? VERDICT_INCONCLUSIVE : VERDICT_FAIL;
    }
    if (is_challenge && demand == ANSWER_RES)
        return judge_response(
            &d, &test->actions[action_before(test, criterion->message, ACTION_CELL)].cell,
            observed);
    if (is_challenge && demand == ANSWER_AUTS)
        return judge_auts(&d, observed);
    return demand == ANSWER_OUTLASTS_T3520 ? judge_t3520(result, &d, observed)
                                           : conclude(observed, VERDICT_PASS, nas_name(wanted));
}

static bool holds_key(bytes_t content, size_t at, uint8_t tag)
{
    const bytes_t key = bytes_slice(content, at + 2, KDF_KEY_LEN);
    return bytes_number(bytes_slice(content, at, 2)) == (uint64_t)(tag << 8 | KDF_KEY_LEN) &&
           key.len == KDF_KEY_LEN && !bytes_all(key, 0xFF);
}

/* TS 31.102 4.4.11.4 and 4.4.11.6 */
static bool is_as_demanded(const struct catalog_entry *file, bytes_t content, uint8_t key_set)
{
    if (file->fid == FID_5GAUTHKEYS)
        return holds_key(content, 0, 0x80) && holds_key(content, 2 + KDF_KEY_LEN, 0x81);
    return content.data[0] == 0xA0 &&
           bytes_number(bytes_slice(content, 2, 3)) == (0x800100U | key_set) &&
           holds_key(content, 5, 0x81);
}

/* A terminal may put a write off until it is switched off, so only then is one missing. */
enum verdict judge_update(const struct result *result, const struct criterion *criterion,
                          struct writer *observed)
{
    const struct evidence *evidence = &result->evidence;
    const struct catalog_entry *file = criterion->writes;
    uint8_t content[UINT8_MAX], key_set = 0;
    bool is_secured = false, is_challenged = false, is_written = false, is_off = result->was_played;
    memset(content, 0xFF, sizeof content);
    for (const struct event *event = evidence->events; event < evidence->events + evidence->count;
         event++) {
        struct nas_message message = {0};
        if (event_is_message(event))
            nas_parse(event->data, &message);
        key_set = message.type == NAS_SECURITY_MODE_COMMAND ? nas_key_set(&message) : key_set;
        is_secured |= message.type == NAS_SECURITY_MODE_COMPLETE;
        is_challenged |= event->challenge && event->challenge->keys.res.len > 0;
        is_off |=
            is_challenged && (message.type == NAS_DEREGISTRATION_REQUEST ||
                              (event_did(event, INS_STATUS) && event->p1 == STATUS_TERMINATING));
        const bool is_record = event_did(event, INS_UPDATE_RECORD);
        const size_t offset = is_record ? 0 : min_size(event_offset(event), sizeof content);
        if (is_challenged && event->file == file &&
            (is_record || event_did(event, INS_UPDATE_BINARY))) {
            bytes_copy(content + offset, bytes_slice(event->data, 0, sizeof content - offset));
            is_written = true;
        }
    }
    if (!is_secured || !is_challenged)
        return conclude(observed, VERDICT_INCONCLUSIVE,
                        "no keys from this card were seen to be taken into use");
    const bool is_right = is_as_demanded(file, BYTES_OF(content), key_set);
    put_format(observed, "%s %s", file->name,
               is_right     ? "updated"
               : is_written ? "updated, but it does not hold the keys so"
                            : "not updated");
    if (!is_right && !is_off)
        return conclude(observed, VERDICT_INCONCLUSIVE,
                        " [the terminal was not seen to be switched off]");
    return is_right ? VERDICT_PASS : VERDICT_FAIL;
}
