/* update PATH VALUE */
#ifndef SIM_SCRIPT_UPDATE_H
#define SIM_SCRIPT_UPDATE_H

#include "sim/script/session.h"

/* Selects the file and writes to it, up to the card's first refusal. What does not fit the file is
 * bad input, and nothing of it is written. */
bool update_file(struct session *session, const struct statement *statement,
                 struct vusim_error *err);

#endif
