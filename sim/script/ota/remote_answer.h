/* What a proof of receipt says of a remote script's commands (TS 102 226 5.1.2, 5.2.2). */
#ifndef SIM_SCRIPT_OTA_REMOTE_ANSWER_H
#define SIM_SCRIPT_OTA_REMOTE_ANSWER_H

#include <jansson.h>
#include <stdio.h>

#include "sim/script/ota/remote_script.h"

/* Sets "executed" and "commands" in `report`, and "problem" unless all of the script was run as
 * expected. False only if memory ran out. */
bool remote_answer_report(const struct remote_script *script, bytes_t answer, json_t *report,
                          struct vusim_error *err);
/* The commands of such a report, for people. */
void remote_answer_print(FILE *out, const json_t *report);

#endif
