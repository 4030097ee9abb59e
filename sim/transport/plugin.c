#include "sim/transport/plugin.h"

#include <dlfcn.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>

const struct vusim_applet *plugin_load(const char *path, struct vusim_error *err)
{
    /* Without a slash, dlopen would search the library path and not this folder. */
    char file[PATH_MAX];
    snprintf(file, sizeof file, "%s%s", strchr(path, '/') ? "" : "./", path);
    void *object = dlopen(file, RTLD_NOW | RTLD_LOCAL);
    if (!object) {
        error_set(err, VUSIM_BAD_INPUT, "cannot load the applet: %s", dlerror());
        return NULL;
    }
    const struct vusim_applet *applet = dlsym(object, "vusim_applet");
    if (!applet) {
        error_set(err, VUSIM_BAD_INPUT, "%s: not an applet: it does not define vusim_applet", path);
        dlclose(object);
    }
    return applet;
}
