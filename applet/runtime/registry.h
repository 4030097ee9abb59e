/* The applets on a card, and the applications that SELECT can find by AID. */
#ifndef APPLET_RUNTIME_REGISTRY_H
#define APPLET_RUNTIME_REGISTRY_H

#include "applet/runtime/runtime.h"

/* An ADF with the applet that serves it, or an applet that has no files. */
struct application {
    bytes_t aid;
    uint8_t applet;
    file_id adf; /* FILE_NONE: none */
};

size_t registry_count(const struct card *card);
const struct vusim_applet *registry_applet(const struct card *card, size_t index);
/* What keeps one of the host's applets off the card, or NULL. */
const char *registry_problem(const struct card *card, size_t index);

/* The ADFs, then the other applets, from 0; false past the last. */
bool registry_application(const struct card *card, size_t index, struct application *application);
struct application registry_application_of(const struct card *card, const struct file *adf);
/* The channel's; its AID is empty if there is none. */
struct application registry_active(const struct card *card, const struct channel *channel);

/* The parameter of `share` by which the card itself, which has no AID, tells the USIM that the
 * command is about to commit changes to files. */
enum {
    SHARE_FILES_CHANGED = 0xFF
};

/* Tells it so, unless the command was its own or the ISIM's. */
static inline sw_t registry_files_changed(struct vusim_call *call)
{
    return call->applet == APPLET_USIM || call->applet == APPLET_ISIM
               ? SW_OK
               : usim_applet.share(call, NO_BYTES, SHARE_FILES_CHANGED, NULL);
}

#endif
