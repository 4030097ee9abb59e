/* Plays the terminal's side of the toolkit for a script. */
#ifndef SIM_SCRIPT_TOOLKIT_H
#define SIM_SCRIPT_TOOLKIT_H

#include "sim/script/session.h"

/* For STATEMENT_PROFILE and the kinds after it. A command that the card then announces is fetched,
 * unless the statement expects the 91xx. */
bool toolkit_carry_out(struct session *session, const struct statement *statement,
                       struct vusim_error *err);

#endif
