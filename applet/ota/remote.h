/* A command session of remote file management (TS 102 226 7): the UICC's own commands, with a
 * selection and rights that owe nothing to the terminal's. */
#ifndef APPLET_OTA_REMOTE_H
#define APPLET_OTA_REMOTE_H

#include "applet/ota/refresh.h"
#include "applet/ota/settings.h"

enum {
    REMOTE_DATA_MAX = 1024,           /* in the answer to one script */
    REMOTE_ALL = REMOTE_DATA_MAX + 1, /* an Le that asks for all there is */
};

/* It outlasts a script, for a chain of them (5.2.1.4), and must stay where it is. */
struct remote {
    struct channel channel;
    key_set rights;
    uint32_t tar;
    bool is_chained; /* a later script may go on from here */
    struct refresh changes;
};

/* Starts at the target's root, which the card must have. */
void remote_start(struct remote *remote, const struct fs *fs, const struct ota_target *target);
/* Goes on where the last script ended; false if that was not left open for this target. */
bool remote_resume(struct remote *remote, const struct fs *fs, const struct ota_target *target);
/* `out` has room for REMOTE_ALL bytes and a block more. The status word is a UICC's in any class.
 */
sw_t remote_command(struct vusim_call *call, struct remote *remote, const apdu_t *apdu,
                    struct writer *out);

#endif
