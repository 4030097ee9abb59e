/* The prompt's history, of which only what can hold no PIN or key outlasts the program. */
#ifndef SIM_SCRIPT_PROMPT_HISTORY_H
#define SIM_SCRIPT_PROMPT_HISTORY_H

#include <histedit.h>
#include <limits.h>

#include "sim/script/parser.h"

struct prompt_history {
    History *typed, *saved;
    char path[PATH_MAX]; /* "" if there is no home folder */
};

/* False if memory ran out. Close it either way. */
bool prompt_history_open(struct prompt_history *record);
void prompt_history_close(struct prompt_history *record);

/* Every line can be recalled while the prompt lasts. */
void prompt_history_add(struct prompt_history *record, const char *line);
/* Saves the bare command, without its comment or expectation, if it is a harmless one. */
void prompt_history_save(struct prompt_history *record, const struct statement *statement);

#endif
