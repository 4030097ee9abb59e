/* The commands of an AT command line (ITU-T V.250 5.2 to 5.4). */
#ifndef SIM_CODEC_AT_COMMAND_H
#define SIM_CODEC_AT_COMMAND_H

#include "base/writer.h"
#include "sim/support/error.h"

enum {
    AT_LINE_MAX = 4096, /* without its end */
    AT_NAME_MAX = 17,   /* the + and 16 more (5.4.1) */
    AT_VALUES_MAX = 12,
};

enum at_form {
    AT_ACTION = 1 << 0, /* +CIMI, and every basic command */
    AT_SET = 1 << 1,    /* +CMEE=1 */
    AT_READ = 1 << 2,   /* +CMEE? */
    AT_TEST = 1 << 3,   /* +CMEE=? */
};

struct at_command {
    char name[AT_NAME_MAX + 1]; /* in upper case: "+CPIN", "E", "&F", "S0" */
    enum at_form form;
    size_t count;
    bytes_t values[AT_VALUES_MAX]; /* without their quotes; empty where one is left out */
};

/* Takes the prefix AT off a line. */
bool at_take_prefix(bytes_t *line);
/* Takes the next command off what follows the prefix; it points into that. */
enum next at_next_command(bytes_t *rest, struct at_command *command);

static inline bool at_has(const struct at_command *command, size_t index)
{
    return index < command->count && command->values[index].len > 0;
}

/* Each is false if the value is missing, or is not that. Many programs leave out the quotes of a
 * string, so no value needs them. */
bool at_number(const struct at_command *command, size_t index, uint32_t max, uint32_t *number);
bool at_hex(const struct at_command *command, size_t index, struct writer *bytes);
/* In any case. */
bool at_is(const struct at_command *command, size_t index, const char *text);
/* As at_number(), but a missing value leaves `number` alone. */
bool at_optional(const struct at_command *command, size_t index, uint32_t max, uint32_t *number);

#endif
