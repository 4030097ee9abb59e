/* Carries a statement out on a card, and judges the answer. */
#ifndef SIM_SCRIPT_EXECUTE_H
#define SIM_SCRIPT_EXECUTE_H

#include "sim/script/session.h"

/* A failed expectation or a refusal is reported, under `script` unless that is NULL, and the
 * session's outcome says whether the script stops. False for bad input, or if the card or the
 * output fails. */
bool execute_statement(struct session *session, const char *script,
                       const struct statement *statement, struct lookahead next,
                       struct vusim_error *err);

#endif
