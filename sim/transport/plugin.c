#include "sim/transport/plugin.h"

#include <dlfcn.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>

bool plugin_load(const char *path, struct plugin *plugin, struct vusim_error *err)
{
    /* Without a slash, dlopen would search the library path and not this folder. */
    char file[PATH_MAX];
    snprintf(file, sizeof file, "%s%s", strchr(path, '/') ? "" : "./", path);
    *plugin = (struct plugin){.object = dlopen(file, RTLD_NOW | RTLD_LOCAL)};
    if (!plugin->object)
        return bad_input(err, "cannot load the applet: %s", dlerror());
    plugin->applet = dlsym(plugin->object, "vusim_applet");
    if (plugin->applet)
        return true;
    plugin_unload(plugin);
    return bad_input(err, "%s: not an applet: it does not define vusim_applet", path);
}

void plugin_unload(struct plugin *plugin)
{
    if (plugin->object)
        dlclose(plugin->object);
    *plugin = (struct plugin){0};
}
