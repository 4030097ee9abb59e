/* The #if lines of Amarisoft's files, with which people switch entries off. */
#ifndef SIM_CARDS_IMPORT_CONDITIONS_H
#define SIM_CARDS_IMPORT_CONDITIONS_H

#include "sim/support/text/lexer.h"

/* A bit for each open #if, the innermost lowest. All zero at first. */
struct conditions {
    uint8_t depth;
    uint64_t off, unknown;
};

/* The next token that is no directive and is not switched off. Only #if 0 and #if 1 are decided:
 * any other condition counts as true in all its branches, or with `is_strict` is an error. */
bool next_live_token(struct conditions *conditions, struct lexer *lexer, bool is_strict,
                     struct vusim_error *err);

#endif
