/* The ARA-M in a pySim export: its rules are commands of pySim-shell. */
#ifndef SIM_CARDS_IMPORT_ARAM_SCRIPT_H
#define SIM_CARDS_IMPORT_ARAM_SCRIPT_H

#include "fs/fs.h"
#include "sim/support/error.h"

/* Gives the card an ARA-M without rules. */
bool aram_script_begin(struct fs *fs, struct vusim_error *err);
/* Adds, after the others, the rule that the options of `aram_store_ref_ar_do` describe. Commits. */
bool aram_script_rule(struct fs *fs, char *text, struct vusim_error *err);

#endif
