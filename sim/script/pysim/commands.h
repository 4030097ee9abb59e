/* The commands of pySim-shell that provisioning scripts use. */
#ifndef SIM_SCRIPT_PYSIM_COMMANDS_H
#define SIM_SCRIPT_PYSIM_COMMANDS_H

#include "sim/script/pysim/place.h"
#include "sim/script/statement.h"

/* NEXT_END, with `line` untouched, if it is no command of pySim-shell's; NEXT_ERROR also for one
 * that vusim lacks. The statement may point into `line` and `place`. */
enum next pysim_parse(struct pysim_place *place, char *line, const struct draft *draft,
                      struct vusim_error *err);
/* How much of a line is the shell's prompt, as in a transcript. */
size_t pysim_prompt_len(const char *line);

#endif
