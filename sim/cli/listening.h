/* conform --listen */
#ifndef SIM_CLI_LISTENING_H
#define SIM_CLI_LISTENING_H

#include "sim/cli/cards.h"
#include "sim/lab/conform/result.h"

// clang-format off
#define CLI_LISTENING_OPTIONS \
    {"listen", "ADDRESS", "be the AMF: [HOST][:PORT] for SCTP, or unix:PATH"}, \
    {"hook", "COMMAND", "a shell command that takes the operator's steps"}, \
    {"timeout", "SECONDS", "the limit of each wait (default: 30, or 120 for an operator)"}, \
    {"ciphering", "nea2|nea0", "what the network selects, if the terminal has it (default: nea2)"}, \
    {"socket-dir", "DIR", "as for serve"}, \
    {"vpcd", "[HOST:PORT]", "as for serve"}
// clang-format on

bool cli_check_listening(const struct cli_args *args, struct vusim_error *err);
/* The operands after these are the COMMAND. */
size_t cli_count_cases(const struct cli_args *args);
bool cli_test_over_n2(const struct cli_cards *cards, const struct cli_args *args,
                      struct result *results, struct vusim_error *err);

#endif
