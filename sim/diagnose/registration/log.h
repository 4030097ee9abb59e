/* Attempts from the logs of Open5GS, free5GC, UERANSIM and srsRAN. */
#ifndef SIM_DIAGNOSE_REGISTRATION_LOG_H
#define SIM_DIAGNOSE_REGISTRATION_LOG_H

#include "sim/diagnose/registration/attempt.h"
#include "sim/diagnose/registration/known_keys.h"
#include "sim/support/text/text.h"

enum {
    LOG_ATTEMPTS_MAX = 1024 /* open at once; one more ends the oldest as incomplete */
};

/* `file` names it in the attempts. A text in which no line is understood is an error. */
bool log_read(struct text *text, const char *file, struct known_keys *keys,
              struct attempts *attempts, struct vusim_error *err);

#endif
