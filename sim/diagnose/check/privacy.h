/* Who calculates the SUCI, from which files, and what comes of it (TS 31.102 4.4.11.8, 7.5). */
#ifndef SIM_DIAGNOSE_CHECK_PRIVACY_H
#define SIM_DIAGNOSE_CHECK_PRIVACY_H

#include "sim/diagnose/check/context.h"

void inspect_privacy(struct check_context *ctx);

#endif
