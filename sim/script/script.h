/* Runs a script: parsed whole beforehand, or line by line as it arrives. */
#ifndef SIM_SCRIPT_SCRIPT_H
#define SIM_SCRIPT_SCRIPT_H

#include "sim/script/session.h"
#include "sim/support/text/text.h"

enum {
    SCRIPT_MEMORY_MAX = 256 * 1024 * 1024 /* for one that is parsed whole */
};

struct script;

/* Reads up to the end or the first exit, so that a mistake is found before anything is sent. */
struct script *script_parse(struct text *text, note_sink *notes, struct vusim_error *err);
struct script *script_load(const char *path, note_sink *notes, struct vusim_error *err);
/* NULL is allowed. */
void script_free(struct script *script);

/* Each ends early at a statement whose outcome `stops`. The session counts
 * failures; false is for bad input, or a card or output that fails. */
bool script_run(const struct script *script, struct session *session, struct vusim_error *err);
bool script_stream(struct text *text, note_sink *notes, struct session *session,
                   struct vusim_error *err);

#endif
