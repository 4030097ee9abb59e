/* Finds the keys that a challenge was made with, and says how they differ from the card's. */
#ifndef SIM_DIAGNOSE_REGISTRATION_KEY_SEARCH_H
#define SIM_DIAGNOSE_REGISTRATION_KEY_SEARCH_H

#include "sim/diagnose/aka/match.h"
#include "sim/diagnose/registration/attempt.h"
#include "sim/diagnose/registration/known_keys.h"

/* The caller wipes it. */
struct key_search {
    const struct known_subscriber *card, *core; /* the attempt's own, if they have keys */
    bool core_fits;                             /* its keys verify AUTN as they are */
    /* Whose keys verify it, as they are or by a mistake; NULL if nobody's, or a card told CK and
     * IK. */
    const struct known_subscriber *source;
    bool source_is_cores;
    struct match match;
};

/* `supi` may be NULL. */
void key_search_run(struct key_search *search, struct known_keys *keys, const char *supi,
                    struct token autn);

/* The terminal has refused AUTN's MAC: tells why, as far as that is proved. */
void key_search_explain_refusal(const struct key_search *search, struct attempt *attempt);
/* The terminal has accepted it: tells if the given keys would not have. */
void key_search_check_given(const struct key_search *search, struct attempt *attempt);

#endif
