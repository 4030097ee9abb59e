/* The table of commands, and what is made from it. */
#ifndef SIM_CLI_COMMANDS_H
#define SIM_CLI_COMMANDS_H

#include "sim/cli/cli.h"

/* In the order of --help. Each is defined in the file of its name. */
// clang-format off
#define CLI_COMMANDS(X) \
    X(run) X(ota) X(exec) X(serve) X(modem) X(new) X(list) X(set) X(add) X(remove) X(export) X(diff) \
    X(program) X(show) X(check) X(explain) X(register) \
    X(suci_conceal) X(suci_reveal) X(suci_decode) X(suci_keygen) \
    X(aka_vector) X(aka_explain) X(f8) X(f9) X(conform) X(judge) X(terminal)
// clang-format on

#define CLI_DECLARE(name) extern const struct cli_command command_##name;
CLI_COMMANDS(CLI_DECLARE)

/* Each is NULL past the last. A command's own options come before its groups'. */
const struct cli_command *cli_command_at(size_t index);
const struct cli_option *cli_option_at(const struct cli_command *command, size_t index);

/* Whether a command's name starts with the word `family`, as "suci conceal" does with "suci". */
bool cli_in_family(const struct cli_command *command, const char *family);
/* The command that the first words name, and how many words that took; else NULL. */
const struct cli_command *cli_find_command(char *const *words, size_t count, size_t *taken);

/* `args` has room for `count` options and `count` + 1 operands. */
bool cli_parse(char *const *words, size_t count, struct cli_args *args, struct vusim_error *err);

/* All commands, or with `family` only those. */
void cli_print_overview(FILE *out, const char *family);
void cli_print_help(const struct cli_command *command);
void cli_print_manual(void);
/* Prints the words that may stand in place of the last one. */
void cli_complete(char *const *words, size_t count);

#endif
