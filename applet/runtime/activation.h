/* The start and the end of an application's time on a channel. */
#ifndef APPLET_RUNTIME_ACTIVATION_H
#define APPLET_RUNTIME_ACTIVATION_H

#include "applet/runtime/registry.h"

/* Deselects the channel's application, and selects this one. */
sw_t activation_start(struct vusim_call *call, const struct application *application);
void activation_end(struct vusim_call *call);

#endif
