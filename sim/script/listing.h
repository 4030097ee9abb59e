/* ls. A UICC has no command that lists a DF, so each standard file is asked for in turn. */
#ifndef SIM_SCRIPT_LISTING_H
#define SIM_SCRIPT_LISTING_H

#include "sim/script/session.h"

/* `path` is "" for the current DF. The outcome gets `files`, and what was selected stays so. */
bool list_files(struct session *session, const char *path, struct vusim_error *err);

#endif
