/* The statements that work on part of a file, as pySim-shell's commands do. */
#ifndef SIM_SCRIPT_SELECTED_H
#define SIM_SCRIPT_SELECTED_H

#include "sim/script/session.h"

/* For STATEMENT_SEND to STATEMENT_SET_BIT. If the file cannot be selected, that is the outcome, and
 * nothing goes to whichever file the card has instead. */
bool selected_carry_out(struct session *session, const struct statement *statement,
                        struct vusim_error *err);

#endif
