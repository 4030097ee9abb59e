/* A script typed at a terminal, with line editing, history and completion. */
#ifndef SIM_SCRIPT_PROMPT_PROMPT_H
#define SIM_SCRIPT_PROMPT_PROMPT_H

#include "sim/script/session.h"

/* Runs until exit or the end of input. Mistakes are shown, and the prompt goes on; false if the
 * card or the terminal fails. */
bool prompt_run(struct session *session, struct vusim_error *err);

#endif
