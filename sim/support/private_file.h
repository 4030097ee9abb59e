/* Output that holds secrets: its buffer is wiped, and as a file only its owner can read it, and it
 * appears whole or not at all. */
#ifndef SIM_SUPPORT_PRIVATE_FILE_H
#define SIM_SUPPORT_PRIVATE_FILE_H

#include <limits.h>
#include <stdio.h>

#include "sim/support/error.h"

/* It stays where it is from open to close. */
struct private_file {
    FILE *out;
    const char *path; /* NULL for stdout */
    bool replace;
    char temporary[PATH_MAX + 16];
    char buffer[16 * 1024];
};

/* On failure there is nothing to close. */
bool private_file_open(struct private_file *file, const char *path, bool replace,
                       struct vusim_error *err);
/* With `keep`, gives the file its name, and is whether that worked. Otherwise false. */
bool private_file_close(struct private_file *file, bool keep, struct vusim_error *err);

#endif
