/* Users' applets, from shared objects. */
#ifndef SIM_TRANSPORT_PLUGIN_H
#define SIM_TRANSPORT_PLUGIN_H

#include "sim/support/error.h"
#include "vusim/applet.h"

struct plugin {
    void *object;
    const struct vusim_applet *applet;
};

bool plugin_load(const char *path, struct plugin *plugin, struct vusim_error *err);
/* Once no card runs the applet. An all-zero plugin is allowed. */
void plugin_unload(struct plugin *plugin);

#endif
