/* The commands in words with which a script plays the terminal's side of the toolkit. */
#ifndef SIM_SCRIPT_TOOLKIT_WORDS_H
#define SIM_SCRIPT_TOOLKIT_WORDS_H

#include "sim/script/statement.h"
#include "sim/support/error.h"

/* NEXT_END, with `line` untouched, if it is none of them. */
enum next toolkit_words_parse(char *line, const struct draft *draft, struct vusim_error *err);
/* NULL past the last. */
const char *toolkit_word(size_t index);
const char *toolkit_result_word(size_t index);

#endif
