/* Finds a case's steps in the evidence. It goes by order and kind, never by what a criterion asks,
 * and matches commands and messages separately, so they need not be interleaved. Where they are, a
 * power cycle is the first reset after the messages before it. */
#ifndef SIM_LAB_CONFORM_ALIGN_H
#define SIM_LAB_CONFORM_ALIGN_H

#include "sim/lab/conform/case.h"
#include "sim/lab/conform/evidence.h"

struct alignment {
    /* For each action, its message or, for a power-on, the start of its session with the USIM;
     * NO_EVENT if there is none. */
    size_t event[ACTIONS_MAX];
    size_t session_end[ACTIONS_MAX];
    /* More sessions read the USIM than there are power-ons, and nothing tells which belong
     * together. Then each power-on has only the session that is surely its own. */
    bool sessions_in_doubt;
    /* What is taken for the last power cycle may be the terminal's own reset as it started. */
    bool cycle_in_doubt;
    /* The first registration request that is neither a step nor a retransmission, and that no
     * registered terminal would send. */
    size_t stray_request;
    /* The first that is taken for a step, but may be a retransmission with the step still to come.
     */
    size_t doubtful_request;
};

bool align_steps(const struct test_case *test, const struct evidence *evidence,
                 struct alignment *alignment, struct vusim_error *err);

/* The messages that criteria are about, without which the steps cannot be told apart. */
static inline bool carries_identity(enum nas_type type)
{
    return type == NAS_REGISTRATION_REQUEST || type == NAS_IDENTITY_RESPONSE;
}

#endif
