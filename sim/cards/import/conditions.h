/* The preprocessor of Amarisoft's files, as far as people use it on subscribers: #define with one
 * value, and #if with a value or a comparison of two. */
#ifndef SIM_CARDS_IMPORT_CONDITIONS_H
#define SIM_CARDS_IMPORT_CONDITIONS_H

#include "sim/support/text/lexer.h"

enum {
    VARIABLES_MAX = 128,
    VARIABLE_LEN = 80, /* of a name, and of a value */
};

struct variable {
    char name[VARIABLE_LEN];
    char value[VARIABLE_LEN]; /* "" if it is unknown */
    bool is_defined, is_doubtful;
};

/* All zero at first. It may hold keys, so wipe it at the end. */
struct conditions {
    uint8_t depth;
    /* A bit for each open #if, the innermost lowest. Every branch of an unknown one is read. */
    uint64_t off, taken, unknown;
    bool has_unseen; /* an included file may have defined more */
    size_t count;
    struct variable variables[VARIABLES_MAX];
};

/* The next token that is no directive and is not switched off, with a variable's value in place of
 * its name. With `is_strict`, #include is an error. */
bool next_live_token(struct conditions *conditions, struct lexer *lexer, bool is_strict,
                     struct vusim_error *err);

#endif
