/* Finds what a private pcscd is made of. */
#ifndef SIM_TRANSPORT_READER_LOCATE_H
#define SIM_TRANSPORT_READER_LOCATE_H

#include <limits.h>

#include "sim/support/error.h"

struct pcscd_parts {
    char program[PATH_MAX];
    char driver[PATH_MAX];
    bool has_polkit_option;
};

bool locate_pcscd_parts(struct pcscd_parts *parts, struct vusim_error *err);

#endif
