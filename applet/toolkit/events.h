/* Triggers applets, and tells the terminal what they have registered (TS 102 241 6.1, 6.7.1). */
#ifndef APPLET_TOOLKIT_EVENTS_H
#define APPLET_TOOLKIT_EVENTS_H

#include "applet/runtime/runtime.h"

/* With `reply` NULL, no one hears what the applet replies. */
sw_t events_trigger_one(struct vusim_call *call, uint8_t applet,
                        const struct vusim_toolkit_event *event, struct writer *reply);
/* Triggers all that are registered. Returns the status word for an ENVELOPE. */
sw_t events_trigger(struct vusim_call *call, const struct vusim_toolkit_event *event,
                    struct writer *reply);
/* Makes the toolkit hear of every command from now on. */
void events_follow_commands(struct card *card);

#endif
