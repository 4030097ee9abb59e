/* What can be found in an attempt to register. Ids never change; docs/explain.md has each. */
#ifndef SIM_DIAGNOSE_REGISTRATION_FINDINGS_H
#define SIM_DIAGNOSE_REGISTRATION_FINDINGS_H

#include "sim/diagnose/severity.h"

/* The gravest first. A mistake is a cause that was proved; the others say what was seen. */
enum attempt_finding_id {
    FOUND_HOME_KEY_WRONG,
    FOUND_SUCI_MALFORMED,
    FOUND_SUBSCRIBER_UNKNOWN,
    FOUND_OP_OPC_CONFUSED,
    FOUND_ALGORITHM_DIFFERS,
    FOUND_KEYS_DIFFER,
    FOUND_SEPARATION_BIT_CLEAR,
    FOUND_SQN_STUCK,
    FOUND_AUTS_WRONG,
    FOUND_NETWORK_NAME_WRONG,
    FOUND_RESPONSE_WRONG,
    FOUND_SECURITY_MODE_REJECTED,
    FOUND_NAS_MAC_WRONG,

    FOUND_RESPONSE_REFUSED,
    FOUND_SQN_REFUSED,
    FOUND_GIVEN_KEYS_DIFFER,
    FOUND_MESSAGE_MALFORMED,
    FOUND_UNFINISHED,

    FOUND_AUTHENTICATION_FAILURE,
    FOUND_REJECT_CAUSE,
    FOUND_CIPHERED,
    FOUND_SQN_RESYNCHRONISED,
    FOUND_KEY_NEEDED,
    FOUND_START_MISSING,
    FOUND_COUNT,
};

struct attempt_finding_kind {
    const char *id;
    enum severity severity;
    const char *title; /* a phrase, for a summary */
    const char *remedy;
};

extern const struct attempt_finding_kind attempt_finding_kinds[FOUND_COUNT];

#endif
