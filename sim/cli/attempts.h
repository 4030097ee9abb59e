/* How explain and register deliver their attempts. */
#ifndef SIM_CLI_ATTEMPTS_H
#define SIM_CLI_ATTEMPTS_H

#include "sim/cli/cards.h"
#include "sim/cli/keyring.h"
#include "sim/diagnose/registration/known_keys.h"
#include "sim/diagnose/registration/report.h"

/* clang-format off */
#define CLI_ATTEMPT_OPTIONS                                                                        \
    {"core", "CARD", "the subscribers, as the core knows them"},                                   \
    OPTION_KEYS,                                                                                   \
    {"html", "FILE", "write a page with a sequence chart for each attempt"},                       \
    {"verbose", NULL, "list each attempt's messages"},                                             \
    {"all", NULL, "print every attempt as it ends, and the summary last"}
/* clang-format on */

/* It points into itself. */
struct cli_attempts {
    const struct cli_args *args;
    struct cli_cards cards;
    struct known_keys keys; /* with --core and --key */
    struct attempts attempts;
    struct attempt_report report;
    json_t *figures; /* further members of the JSON's summary; may be NULL */
    bool starved;
};

/* NULL on failure. */
struct cli_attempts *cli_attempts_begin(const struct cli_args *args, struct vusim_error *err);
/* Prints what was found, also if the work was not `ok`. */
bool cli_attempts_print(struct cli_attempts *run, bool ok, struct vusim_error *err);
/* Frees it, and returns the exit status. */
int cli_attempts_end(struct cli_attempts *run, bool ok, struct vusim_error *err);

#endif
