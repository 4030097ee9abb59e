/* Commands are rows: parsing, --help, the man page and completion all come from them. */
#ifndef SIM_CLI_CLI_H
#define SIM_CLI_CLI_H

#include <jansson.h>

#include "base/bytes.h"
#include "sim/support/error.h"

struct cli_option {
    const char *name;  /* without the dashes; NULL ends a table */
    const char *value; /* "FILE"; "a|b" lists the choices; "[X]" may be left out; NULL for a flag */
    const char *help;
    bool repeats;
};

/* Options that commands have in common. */
enum cli_group {
    CLI_CARD = 1 << 0,   /* --card CARD */
    CLI_CARDS = 1 << 1,  /* --card CARD, repeated */
    CLI_ADJUST = 1 << 2, /* --set, --imsi */
    CLI_RUN = 1 << 3,    /* --pcap, --crypto, --test-ephemeral-key, --applet */
    CLI_JSON = 1 << 4,   /* --json */
};

#define CLI_ANY SIZE_MAX

struct cli_args;

struct cli_command {
    const char *name;     /* "run", "suci conceal" */
    const char *operands; /* for the usage line: "[SCRIPT]" */
    size_t min_operands, max_operands;
    bool takes_command;      /* the first operand ends the options */
    const char *summary;     /* a phrase, in lower case */
    const char *description; /* sentences; they are wrapped, and \n starts a paragraph */
    const char *example;     /* command lines, set apart by \n */
    unsigned groups;
    const struct cli_option *options; /* may be NULL */
    /* Returns the exit status. A message left in `err` is printed. */
    int (*run)(const struct cli_args *args, struct vusim_error *err);
};

struct cli_given {
    const struct cli_option *option;
    const char *value; /* "" for a flag, or a value left out */
};

struct cli_args {
    const struct cli_command *command;
    struct cli_given *given;
    size_t given_count;
    char **operands; /* NULL follows the last */
    size_t operand_count;
    size_t plain_count; /* of those, how many came before any -- */
};

bool cli_has(const struct cli_args *args, const char *name);
/* NULL if the option was not given, or not that often. */
const char *cli_value(const struct cli_args *args, const char *name);
const char *cli_nth(const struct cli_args *args, const char *name, size_t index);

/* Each of these names the option in its error. The last three leave their result alone without it.
 */
bool cli_require(const struct cli_args *args, const char *name, struct vusim_error *err);
bool cli_exclude(const struct cli_args *args, const char *name, const char *other,
                 struct vusim_error *err);
bool cli_number(const struct cli_args *args, const char *name, uint64_t min, uint64_t max,
                uint64_t *out, struct vusim_error *err);
bool cli_hex(const struct cli_args *args, const char *name, uint8_t *out, size_t len,
             struct vusim_error *err);
/* The value's place among the option's choices, in any case. */
bool cli_choice(const struct cli_args *args, const char *name, size_t *place,
                struct vusim_error *err);

/* The exit status of work that either succeeded or set `err`. */
static inline int cli_status(bool ok, const struct vusim_error *err)
{
    return (int)(ok ? VUSIM_OK : err->status);
}

/* Prints `value` and a newline on stdout, and releases it. NULL counts as memory run out. */
bool cli_print_json(json_t *value, struct vusim_error *err);

#endif
