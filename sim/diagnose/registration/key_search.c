#include "sim/diagnose/registration/key_search.h"

#include <stdio.h>

#include "base/secret.h"

enum {
    /* Every mistake is some hundred tries, so they are made with only so many strangers' keys. */
    STRANGERS_MAX = 16,
    TRIES_FOR_MISTAKES = 300,
};

static const struct known_subscriber *with_keys(const struct roster *roster, const char *supi)
{
    const struct known_subscriber *found = roster_find(roster, supi);
    return found && found->has_keys ? found : NULL;
}

static bool fits(const struct known_subscriber *subscriber, struct token autn)
{
    uint64_t sqn = 0;
    struct aka_keys keys;
    const bool verifies = subscriber && subscriber->has_keys &&
                          aka_verify_autn(&subscriber->params, autn.rand, autn.value, &sqn, &keys);
    WIPE(keys);
    return verifies;
}

static bool try_subscriber(struct key_search *search, const struct known_subscriber *subscriber,
                           bool is_cores, struct token autn)
{
    if (!subscriber || !subscriber->has_keys)
        return false;
    match_token(&subscriber->params, autn, &search->match);
    search->source = search->match.found ? subscriber : NULL;
    search->source_is_cores = is_cores;
    return search->match.found;
}

static bool try_roster(struct key_search *search, struct known_keys *keys, bool is_cores,
                       struct token autn)
{
    const struct known_subscriber *other = (is_cores ? &keys->core : &keys->card)->first;
    while (other && known_keys_may_try(keys) && !fits(other, autn))
        other = other->next;
    return fits(other, autn) && try_subscriber(search, other, is_cores, autn);
}

static bool try_strangers(struct key_search *search, struct known_keys *keys, bool is_cores,
                          struct token autn)
{
    const struct roster *roster = is_cores ? &keys->core : &keys->card;
    for (const struct known_subscriber *other = roster->count <= STRANGERS_MAX ? roster->first
                                                                               : NULL;
         other && known_keys_may_try(keys); other = other->next) {
        keys->tries += TRIES_FOR_MISTAKES;
        if (try_subscriber(search, other, is_cores, autn))
            return true;
    }
    return false;
}

static bool try_sessions(struct key_search *search, const struct known_keys *keys,
                         struct token autn)
{
    for (size_t i = keys->session_count; i-- > 0;) {
        if (memcmp(keys->sessions[i].rand, autn.rand, AKA_RAND_LEN) == 0) {
            search->match = (struct match){.found = true, .keys = keys->sessions[i].keys};
            return true;
        }
    }
    return false;
}

void key_search_run(struct key_search *search, struct known_keys *keys, const char *supi,
                    struct token autn)
{
    *search = (struct key_search){with_keys(&keys->card, supi), with_keys(&keys->core, supi)};
    search->core_fits = fits(search->core, autn);
    if (try_sessions(search, keys, autn) || try_subscriber(search, search->card, false, autn) ||
        try_subscriber(search, search->core, true, autn))
        return;
    /* For an unknown subscriber, a mistake with the card's keys says more than the core's do. */
    const bool is_stranger = !search->card && !search->core;
    if (try_roster(search, keys, false, autn) ||
        (is_stranger && try_strangers(search, keys, false, autn)) ||
        try_roster(search, keys, true, autn))
        return;
    if (is_stranger)
        try_strangers(search, keys, true, autn);
}

static const char *option_of(const struct key_search *search)
{
    return search->source_is_cores ? "--core" : "--card";
}

static const char *const readings[READING_COUNT] = {
    [READ_AS_GIVEN] = "",
    [READ_OP_AS_OPC] = "the value given as OP is taken for OPc",
    [READ_OPC_AS_OP] = "the value given as OPc is taken for OP",
    [READ_K_SWAPPED] = "K changes places with OP or OPc",
    [READ_ZERO_OP] = "OP is all zeros",
    [READ_ZERO_OPC] = "OPc is all zeros",
    [READ_RAND_SWAPPED] = "RAND and AUTN change places",
};

static const char *algorithm_of(const struct aka_params *params)
{
    return params->algorithm == AKA_MILENAGE ? "MILENAGE"
           : params->algorithm == AKA_TUAK   ? "TUAK"
                                             : "the XOR test algorithm";
}

static const char *held_as(const struct known_subscriber *subscriber)
{
    return subscriber->params.op.len > 0 ? "OP" : "OPc";
}

static void tell_mistakes(const struct key_search *search, struct attempt *attempt)
{
    const struct match *match = &search->match;
    const struct aka_params *given = &search->source->params;
    const bool is_own = search->source == search->card || search->source == search->core;
    char whose[64];
    snprintf(whose, sizeof whose, "%s%s%s", option_of(search), is_own ? "" : " for ",
             is_own ? "" : search->source->supi);
    const bool confused = match->reading == READ_OP_AS_OPC || match->reading == READ_OPC_AS_OP;
    if (confused && search->core_fits)
        attempt_tell(attempt, FOUND_OP_OPC_CONFUSED,
                     "The card holds as %s the value that the core's challenge takes for %s. The "
                     "core's keys verify the challenge, and the card's do not.",
                     held_as(search->source), match->reading == READ_OP_AS_OPC ? "OPc" : "OP");
    else if (confused)
        attempt_tell(attempt, FOUND_OP_OPC_CONFUSED,
                     "The core took %s: its challenge verifies under the keys of %s only if %s.",
                     match->reading == READ_OP_AS_OPC ? "OP for OPc" : "OPc for OP", whose,
                     readings[match->reading]);
    else if (match->reading != READ_AS_GIVEN)
        attempt_tell(attempt, FOUND_KEYS_DIFFER,
                     "The core's challenge verifies under the keys of %s only if %s.", whose,
                     readings[match->reading]);
    if (match->other_parameters && match->params.algorithm != given->algorithm)
        attempt_tell(attempt, FOUND_ALGORITHM_DIFFERS,
                     "The core's challenge verifies under %s, and %s has %s.",
                     algorithm_of(&match->params), whose, algorithm_of(given));
    else if (match->other_parameters)
        attempt_tell(attempt, FOUND_ALGORITHM_DIFFERS,
                     "The core's challenge verifies under %s, but with other %s than %s has; "
                     "'vusim aka explain' names them.",
                     algorithm_of(given), given->algorithm == AKA_TUAK ? "sizes" : "constants",
                     whose);
}

/* The challenge is the core's own, so the two files can be compared. */
static void compare_sides(const struct key_search *search, struct attempt *attempt)
{
    const struct aka_params *card = &search->card->params, *core = &search->core->params;
    const bool same_k = secret_equal(aka_bytes(&card->k), aka_bytes(&core->k));
    const bool same_opc = secret_equal(aka_bytes(&card->opc), aka_bytes(&core->opc));
    const bool same_algorithm = card->algorithm == core->algorithm;
    if (!same_algorithm || (same_k && same_opc))
        attempt_tell(attempt, FOUND_ALGORITHM_DIFFERS, "The card has %s, and the core %s%s.",
                     algorithm_of(card), algorithm_of(core),
                     same_algorithm ? " with other constants or sizes" : "");
    if (!same_k || (same_algorithm && !same_opc))
        attempt_tell(attempt, FOUND_KEYS_DIFFER,
                     "The core's keys verify the challenge, and the card holds %s.",
                     same_k ? "the same K but another OP or OPc" : "another K");
}

void key_search_explain_refusal(const struct key_search *search, struct attempt *attempt)
{
    const struct known_subscriber *source = search->source;
    const bool is_own = source && (source == search->card || source == search->core);
    const bool is_others = source && !is_own && (search->card || search->core);
    if (search->card && search->core && search->core_fits && source == search->core)
        compare_sides(search, attempt);
    else if (source && !search->match.exact && !(search->card && search->source_is_cores))
        tell_mistakes(search, attempt);
    else if (is_others)
        attempt_tell(attempt, FOUND_KEYS_DIFFER,
                     "The core used another subscriber's keys: its challenge verifies under those "
                     "that %s has for %s.",
                     option_of(search), source->supi);
    else if (search->card && source != search->card)
        attempt_tell(attempt, FOUND_KEYS_DIFFER,
                     "The core's challenge does not verify under the card's keys, nor under any "
                     "usual mistake with them. "
                     "Which of K, OP or OPc differs is unknown%s.",
                     search->core ? ", and the core does not use the keys of --core as they are"
                                  : "; --core would tell");
    else if (search->card)
        attempt_tell(attempt, FOUND_GIVEN_KEYS_DIFFER,
                     "The challenge is right under the keys of --card, and the terminal refused "
                     "its MAC. So the card "
                     "that was used holds other keys, or the terminal is at fault.");
    else if (source)
        attempt_tell(attempt, FOUND_KEY_NEEDED,
                     "The challenge is right under the keys that %s has for %s. What this "
                     "subscriber's card holds would tell the cause.",
                     option_of(search), source->supi);
    else
        attempt_tell(attempt, FOUND_KEY_NEEDED,
                     "No key that was given verifies the challenge. The keys of %s would tell the "
                     "cause: give them with --card%s.",
                     attempt->supi ? attempt->supi : "this subscriber",
                     attempt->supi ? "" : ", and the home network key with --key");
}

void key_search_check_given(const struct key_search *search, struct attempt *attempt)
{
    const bool card_fits = search->source == search->card && search->match.exact;
    const bool card_differs = search->card && !card_fits,
               core_differs = search->core && !search->core_fits;
    const bool by_reading = search->source && search->match.reading != READ_AS_GIVEN;
    if (card_differs || core_differs)
        attempt_tell(
            attempt, FOUND_GIVEN_KEYS_DIFFER,
            "The terminal accepted a challenge that does not verify under the keys of %s%s%s.",
            !core_differs  ? "--card"
            : card_differs ? "--card or --core"
                           : "--core",
            by_reading ? ", unless " : "", by_reading ? readings[search->match.reading] : "");
}
