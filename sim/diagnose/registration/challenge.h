/* One authentication, by 5G AKA, EAP-AKA' or EPS AKA: its sums, and what they prove. */
#ifndef SIM_DIAGNOSE_REGISTRATION_CHALLENGE_H
#define SIM_DIAGNOSE_REGISTRATION_CHALLENGE_H

#include "sim/diagnose/aka/network_names.h"
#include "sim/diagnose/registration/key_search.h"

enum response_state {
    RESPONSE_NONE,
    RESPONSE_UNCHECKED,
    RESPONSE_RIGHT,
    RESPONSE_MISSPELT, /* right under `name`, which is not the network's */
    RESPONSE_WRONG,
};

/* All zero before the first. Each `attempt` below may be NULL, for one that is part of none. */
struct challenge {
    enum nas_system system;
    struct networks networks;
    bool has_values;
    uint8_t rand[AKA_RAND_LEN], autn[AKA_AUTN_MAX];
    size_t autn_len;
    struct key_search search;

    uint8_t abba[8];
    size_t abba_len;
    char eap_name[SPELLING_SIZE]; /* AT_KDF_INPUT; "" unless it is EAP-AKA' */
    enum response_state response;
    char name[SPELLING_SIZE];

    /* These last from one challenge of an attempt to the next. */
    unsigned synch_failures;
    size_t synch_frame;
    bool renewed;       /* a new challenge came after the last synchronisation failure */
    bool sqn_is_stale;  /* as the last AUTS proves */
    char sqn_text[640]; /* what it showed */
};

/* A repeat of the last one changes nothing. */
void challenge_begin(struct challenge *challenge, struct known_keys *keys, const char *supi,
                     bytes_t rand, bytes_t autn);

/* The terminal's answer: RES*, or in EPS and EAP-AKA' RES. It may be empty, if it is unknown. */
void challenge_answered(struct challenge *challenge, struct attempt *attempt, bytes_t response);
/* The terminal's refusal, with a 5GMM or EMM cause. `auts` may be empty. */
void challenge_refused(struct challenge *challenge, struct attempt *attempt, uint8_t cause,
                       bytes_t auts);
/* The network's reaction, which shows what the response was worth. */
void challenge_conclude(struct challenge *challenge, struct attempt *attempt, bool network_went_on);

#endif
