/* The presets and cases under vectors/, compiled in so that they need no checkout. */
#ifndef SIM_SUPPORT_EMBEDDED_H
#define SIM_SUPPORT_EMBEDDED_H

#include "base/bytes.h"

struct embedded_file {
    const char *name; /* without folder or extension: "default", "5.3.1" */
    bytes_t content;
};

/* Each is in natural order, and ends with a NULL name. */
extern const struct embedded_file embedded_presets[];
extern const struct embedded_file embedded_cases[];

static inline const struct embedded_file *embedded_find(const struct embedded_file *files,
                                                        const char *name)
{
    while (files->name && strcmp(files->name, name) != 0)
        files++;
    return files->name ? files : NULL;
}

#endif
