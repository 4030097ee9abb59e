#include "sim/diagnose/registration/challenge.h"

#include <inttypes.h>

#include "base/secret.h"
#include "sim/diagnose/aka/explain.h"

enum {
    SEPARATION_BIT = 0x80, /* in AMF's first octet (TS 33.401 6.1.1) */
};

static bytes_t autn_of(const struct challenge *challenge)
{
    return bytes_at(challenge->autn, challenge->autn_len);
}

void challenge_begin(struct challenge *challenge, struct known_keys *keys, const char *supi,
                     bytes_t rand, bytes_t autn)
{
    if (challenge->has_values && bytes_equal(rand, BYTES_OF(challenge->rand)) &&
        bytes_equal(autn, autn_of(challenge)))
        return;
    WIPE(challenge->search);
    challenge->renewed = true;
    challenge->response = RESPONSE_NONE;
    challenge->name[0] = '\0';
    challenge->has_values = rand.len == AKA_RAND_LEN && autn.len > AKA_SQN_LEN + AKA_AMF_LEN &&
                            autn.len <= AKA_AUTN_MAX;
    if (!challenge->has_values)
        return;
    bytes_copy(challenge->rand, rand);
    bytes_copy(challenge->autn, autn);
    challenge->autn_len = autn.len;
    key_search_run(&challenge->search, keys, supi,
                   (struct token){TOKEN_AUTN, challenge->rand, autn_of(challenge)});
}

static enum response_state check_response(struct challenge *challenge, bytes_t response)
{
    const struct aka_keys *keys = &challenge->search.match.keys;
    const struct networks *networks = &challenge->networks;
    if (!challenge->search.match.found || response.len == 0)
        return RESPONSE_UNCHECKED;
    if (challenge->system == NAS_EPS || challenge->eap_name[0]) {
        /* A card may give fewer bytes of RES than its algorithm has (TS 33.102 6.3.7). */
        const bool right =
            response.len >= 4 &&
            secret_equal(response, bytes_slice(aka_bytes(&keys->res), 0, response.len));
        return right ? RESPONSE_RIGHT : RESPONSE_WRONG;
    }
    const size_t index =
        network_name_behind(networks, keys, challenge->rand, response, false, challenge->name);
    if (index == SIZE_MAX)
        challenge->name[0] = '\0';
    /* Without the cell's network, any name may be the right one. */
    if (!networks->serving.mcc[0])
        return index == SIZE_MAX ? RESPONSE_UNCHECKED : RESPONSE_RIGHT;
    return index == 0 ? RESPONSE_RIGHT : index == SIZE_MAX ? RESPONSE_WRONG : RESPONSE_MISSPELT;
}

void challenge_answered(struct challenge *challenge, struct attempt *attempt, bytes_t response)
{
    challenge->response = check_response(challenge, response);
    if (!attempt)
        return;
    key_search_check_given(&challenge->search, attempt);
    if (challenge->synch_failures > 0)
        attempt_tell(attempt, FOUND_SQN_RESYNCHRONISED,
                     "The card reported a synchronisation failure in %s %zu, and accepted the next "
                     "challenge.%s",
                     attempt_unit(attempt), challenge->synch_frame, challenge->sqn_text);
    challenge->synch_failures = 0;
}

static void weigh_auts(struct challenge *challenge, struct attempt *attempt, bytes_t auts)
{
    const struct key_search *search = &challenge->search;
    struct writer w = WRITER_ON(challenge->sqn_text);
    challenge->sqn_is_stale = false;
    writer_text(&w);
    if (!search->source || auts.len == 0)
        return;
    struct subscriber subscriber = {search->match.params, {search->source->sqn}};
    struct explanation e;
    aka_explain(&subscriber, challenge->rand, autn_of(challenge), auts, &e);
    if (!e.auts.exact) {
        attempt_tell(attempt, FOUND_AUTS_WRONG,
                     "The AUTS in %s %zu does not verify under the keys that verify the challenge, "
                     "so the core cannot resynchronise.",
                     attempt_unit(attempt), attempt->last);
    } else {
        put_format(&w,
                   " The core sent SQN %012" PRIx64 ", and the card's highest is %012" PRIx64 ".",
                   e.autn.sqn, e.auts.sqn);
        for (size_t i = 0; i < e.count; i++) {
            const char *code = e.findings[i].code;
            if (strcmp(code, "sqn_ind") == 0 || strcmp(code, "sqn_zero") == 0 ||
                strcmp(code, "sqn_exhausted") == 0)
                put_format(&w, " Note that %s.", e.findings[i].message);
            challenge->sqn_is_stale |= e.findings[i].problem && strcmp(code, "sqn_refused") != 0;
        }
        if (e.has_next_sqn)
            put_format(&w, " The next that it accepts is %012" PRIx64 " (decimal %" PRIu64 ").",
                       e.next_sqn, e.next_sqn);
        writer_text(&w);
    }
    WIPE(subscriber);
    WIPE(e);
}

/* EAP-AKA' shows the name, so this needs no key. */
static bool tell_eap_name(const struct challenge *challenge, struct attempt *attempt)
{
    char right[SPELLING_SIZE];
    if (!challenge->eap_name[0] || !challenge->networks.serving.mcc[0] ||
        !network_spelling(&challenge->networks, 0, right) ||
        strncmp(challenge->eap_name, right, strlen(right)) == 0)
        return false;
    attempt_tell(attempt, FOUND_NETWORK_NAME_WRONG,
                 "The core names the serving network %s, and the cell's is %s.",
                 challenge->eap_name, right);
    return true;
}

void challenge_refused(struct challenge *challenge, struct attempt *attempt, uint8_t cause,
                       bytes_t auts)
{
    if (!attempt)
        return;
    if (cause == CAUSE_SYNCH_FAILURE) {
        challenge->synch_frame = attempt->last;
        challenge->synch_failures++;
        challenge->renewed = false;
        weigh_auts(challenge, attempt, auts);
        return;
    }
    char text[400];
    struct writer w = WRITER_ON(text);
    put_cause(&w, challenge->system, cause);
    attempt_tell(attempt, FOUND_AUTHENTICATION_FAILURE,
                 "The terminal refused the challenge in %s %zu, with %s", attempt_unit(attempt),
                 attempt->last, writer_text(&w));
    const struct key_search *search = &challenge->search;
    const bool mac_is_right = search->match.exact && !search->source_is_cores &&
                              (!search->card || search->source == search->card);
    /* Some terminals give the cause "MAC failure" for these too. */
    const bool may_be_other = cause == CAUSE_SEPARATION_BIT_CLEAR || mac_is_right;
    if (may_be_other && challenge->has_values && !(challenge->autn[AKA_SQN_LEN] & SEPARATION_BIT))
        attempt_tell(attempt, FOUND_SEPARATION_BIT_CLEAR,
                     "The challenge has AMF %02x%02x. Its first bit, the separation bit, is clear, "
                     "and 4G and 5G terminals must refuse that.",
                     challenge->autn[AKA_SQN_LEN], challenge->autn[AKA_SQN_LEN + 1]);
    else if (cause == CAUSE_MAC_FAILURE &&
             !(tell_eap_name(challenge, attempt) && (mac_is_right || !search->card)) &&
             challenge->has_values)
        key_search_explain_refusal(search, attempt);
}

static void conclude_synchronisation(const struct challenge *challenge, struct attempt *attempt)
{
    const bool gave_up = challenge->synch_failures > 1 || attempt->ending == ENDING_REJECTED;
    if (challenge->synch_failures == 0 || attempt_has(attempt, FOUND_AUTS_WRONG))
        return;
    if (challenge->renewed && challenge->synch_failures == 1) {
        attempt_tell(attempt, FOUND_SQN_RESYNCHRONISED,
                     "The card reported a synchronisation failure in %s %zu, and the core sent a "
                     "new challenge, which was not seen to be accepted.%s",
                     attempt_unit(attempt), challenge->synch_frame, challenge->sqn_text);
        return;
    }
    attempt_tell(attempt, challenge->sqn_is_stale && gave_up ? FOUND_SQN_STUCK : FOUND_SQN_REFUSED,
                 "The card reported a synchronisation failure %u time%s, last in %s %zu, and "
                 "accepted no challenge afterwards.%s",
                 challenge->synch_failures, challenge->synch_failures == 1 ? "" : "s",
                 attempt_unit(attempt), challenge->synch_frame, challenge->sqn_text);
    if (!challenge->sqn_text[0])
        attempt_tell(attempt, FOUND_KEY_NEEDED, "%s would show the card's SQN.",
                     challenge->has_values ? "The subscriber's keys"
                                           : "A capture, with the subscriber's keys,");
}

void challenge_conclude(struct challenge *challenge, struct attempt *attempt, bool network_went_on)
{
    if (!attempt || network_went_on)
        return;
    conclude_synchronisation(challenge, attempt);
    const char *what = challenge->system == NAS_EPS || challenge->eap_name[0] ? "RES" : "RES*";
    char right[SPELLING_SIZE];
    if (challenge->response == RESPONSE_MISSPELT &&
        network_spelling(&challenge->networks, 0, right))
        attempt_tell(
            attempt, FOUND_NETWORK_NAME_WRONG,
            "The terminal computed RES* for the serving network name %s, and the cell's is %s.",
            challenge->name, right);
    else if (challenge->response == RESPONSE_WRONG)
        attempt_tell(attempt, FOUND_RESPONSE_WRONG,
                     "The terminal accepted the challenge, but its %s is not the one that those "
                     "keys give. No usual mistake explains it.",
                     what);
    else if (challenge->response == RESPONSE_RIGHT && attempt->ending == ENDING_REJECTED)
        attempt_tell(attempt, FOUND_RESPONSE_REFUSED,
                     "The terminal's %s is right%s%s, and the core rejected it all the same. N2 "
                     "does not show why.",
                     what, challenge->name[0] ? " for " : "", challenge->name);
    else if (challenge->response == RESPONSE_UNCHECKED && attempt->ending == ENDING_REJECTED &&
             challenge->has_values && !challenge->search.match.found)
        attempt_tell(attempt, FOUND_KEY_NEEDED,
                     "The subscriber's keys would show whether the terminal's %s is right.", what);
}
