/* The compact and expanded formats of a remote script and of its answer (TS 102 226 5). */
#ifndef APPLET_OTA_SCRIPT_H
#define APPLET_OTA_SCRIPT_H

#include "applet/ota/formats.h"
#include "applet/ota/remote.h"

struct ota_script {
    struct vusim_call *call;
    const struct ota_target *target;
    struct remote *remote;
    bool toolkit_is_busy;  /* a proactive session is going on */
    struct writer *answer; /* its capacity is what the response has room for: 32 or more */
    /* Is given the objects of each proactive command that the script asks for. */
    void (*act)(void *context, bytes_t objects);
    void *context;
};

/* Runs it up to its end or its first error. What it changes is left to be committed. */
void ota_run_script(const struct ota_script *script, bytes_t text);

#endif
