/* Users' applets, from shared objects. */
#ifndef SIM_TRANSPORT_PLUGIN_H
#define SIM_TRANSPORT_PLUGIN_H

#include "sim/support/error.h"
#include "vusim/applet.h"

/* The object stays loaded until the process ends. */
const struct vusim_applet *plugin_load(const char *path, struct vusim_error *err);

#endif
