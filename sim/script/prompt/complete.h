/* Completion at the prompt: of commands, of the card's file names, and of local ones. */
#ifndef SIM_SCRIPT_PROMPT_COMPLETE_H
#define SIM_SCRIPT_PROMPT_COMPLETE_H

#include <histedit.h>

/* The words that only the prompt knows. */
#define WORD_HELP "help"
#define WORD_SOURCE "source"

/* An editor function for libedit, to be bound to the tab key. */
unsigned char complete_at_cursor(EditLine *editor, int key);

#endif
