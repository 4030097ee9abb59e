/* Where a script has left the basic channel, and the way back there. These commands are not part
 * of the transcript, since they leave the card as the script knows it. */
#ifndef SIM_SCRIPT_POSITION_H
#define SIM_SCRIPT_POSITION_H

#include "sim/script/route.h"
#include "sim/script/session.h"

/* The way to the current DF; false within an application that the catalog lacks. */
bool position_of_directory(const struct session *session, struct route *route);
/* `route` starts at the MF or at an application, which is made the active one unless it
 * `is_active`. `fcp` may be NULL. */
bool position_select(struct link *link, const struct route *route, bool is_active,
                     struct writer *fcp, sw_t *sw, struct vusim_error *err);
/* Selects the script's application and file again. */
bool position_restore(struct session *session, struct vusim_error *err);
/* Before the first command of a modem's log, selects the USIM, as the modem had. */
bool position_start(struct session *session, const struct statement *statement,
                    struct vusim_error *err);
/* As position_restore(), if other programs have had the card and `statement` can bear it. */
bool position_resume(struct session *session, const struct statement *statement,
                     struct vusim_error *err);

#endif
