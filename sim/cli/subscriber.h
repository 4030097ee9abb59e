/* What the aka commands have in common: a card, with options that override its keys. */
#ifndef SIM_CLI_SUBSCRIBER_H
#define SIM_CLI_SUBSCRIBER_H

#include "sim/cli/cli.h"
#include "sim/diagnose/aka/subscriber.h"

/* clang-format off */
#define SUBSCRIBER_OPTIONS                                                                         \
    {"algorithm", "milenage|tuak|xor", "the algorithm, in place of the card's"},                   \
    {"k", "HEX", "the subscriber key K, in place of the card's"},                                  \
    {"op", "HEX", "OP or TOP, in place of the card's"},                                            \
    {"opc", "HEX", "OPc or TOPc, in place of the card's"},                                         \
    {"ind-bits", "N", "how many low bits of SQN are IND, for a card that is not given (5)"}
/* clang-format on */

/* Returns the exit status. `fs` is the card's files. */
typedef int subscriber_work(const struct cli_args *args, const struct subscriber *subscriber,
                            const struct fs *fs, struct vusim_error *err);

int cli_with_subscriber(const struct cli_args *args, subscriber_work *work,
                        struct vusim_error *err);

/* Reads --autn or --auts, in which `head_len` bytes come before a MAC of any legal length. */
bool cli_token(const struct cli_args *args, const char *name, size_t head_len, struct writer *out,
               struct vusim_error *err);

#endif
