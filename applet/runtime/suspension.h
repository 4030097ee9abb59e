/* How long the state that SUSPEND UICC stored stays valid (TS 102 221 11.1.22.3.2). Applets'
 * volatile memory may hold keys and pointers, so it is not stored but set aside in the card. */
#ifndef APPLET_RUNTIME_SUSPENSION_H
#define APPLET_RUNTIME_SUSPENSION_H

#include "applet/runtime/runtime.h"

enum {
    SUSPEND_P1_SUSPEND = 0x00,
    SUSPEND_P1_RESUME = 0x01,
    RESUME_TOKEN_LEN = 8,
};

/* Whether a command leaves the stored state in place as it starts. */
bool suspension_outlasts(const apdu_t *apdu);
/* At a reset: sets the applets' memory aside. */
void suspension_park(struct card *card);
/* Deletes the stored state for good. With `resuming`, the applets get their memory back. */
sw_t suspension_end(struct vusim_call *call, bool resuming);
/* Wipes the memory that was set aside. */
void suspension_free(struct card *card);

#endif
