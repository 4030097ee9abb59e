/* A line split as a shell would: for commands whose operands may be any text. */
#ifndef SIM_SCRIPT_OPERANDS_H
#define SIM_SCRIPT_OPERANDS_H

#include "sim/script/statement.h"
#include "sim/support/error.h"

enum {
    OPERANDS_MAX = 300
};

struct operands {
    char *items[OPERANDS_MAX];
    size_t count;
};

/* Whether `line` starts with `word`, in any case; `rest` is then what follows it. */
bool operands_follow(char *line, const char *word, char **rest);
/* Splits `text` in place. Quotes keep blanks and # in an operand, and an expectation after => goes
 * to the draft. */
bool operands_split(char *text, struct operands *operands, const struct draft *draft,
                    struct vusim_error *err);

/* Each takes its option out. The value is NULL if it is not there. */
bool operands_flag(struct operands *operands, const char *name);
const char *operands_option(struct operands *operands, const char *name);
/* Leaves `number` as it is if the option is not there. */
bool operands_number(struct operands *operands, const char *name, size_t min, size_t max,
                     size_t *number, struct vusim_error *err);
/* Fails on an option that is left, or on another count of operands, with `usage` as the cause. */
bool operands_expect(const struct operands *operands, size_t min, size_t max, const char *usage,
                     struct vusim_error *err);
/* The operands from `first` on become the statement's content, of 1 to `max` bytes. */
bool operands_hex(const struct operands *operands, size_t first, size_t max,
                  const struct draft *draft, struct vusim_error *err);

#endif
