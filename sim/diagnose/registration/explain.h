/* Reads captures and logs into attempts. */
#ifndef SIM_DIAGNOSE_REGISTRATION_EXPLAIN_H
#define SIM_DIAGNOSE_REGISTRATION_EXPLAIN_H

#include "sim/codec/capture/source.h"
#include "sim/diagnose/registration/watch.h"

/* Either kind, gzipped or not. What a capture lacks goes to the watch's notes. The source's name
 * must outlive the attempts. */
bool explain_source(struct watch *watch, struct source *source, struct vusim_error *err);

#endif
