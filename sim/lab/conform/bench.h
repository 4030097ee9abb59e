/* Plays a case's steps with its card, the reference terminal and the network simulator. */
#ifndef SIM_LAB_CONFORM_BENCH_H
#define SIM_LAB_CONFORM_BENCH_H

#include "sim/lab/conform/result.h"
#include "sim/lab/terminal/terminal.h"
#include "sim/transport/local.h"
#include "sim/transport/reader/private.h"

/* All zero is the conforming terminal, in process. */
struct bench {
    const struct node *settings; /* applied to each card; may be NULL */
    struct card_options card;    /* its capture gets the NAS messages too */
    struct terminal_options terminal;
    struct private_pcscd *pcscd; /* if there is one, each card goes into its first slot */
};

/* Gathers the evidence of a result that has its case. A terminal that gives up is no error: the
 * evidence ends there, and the card's notes are told why. */
bool bench_run(const struct bench *bench, struct result *result, struct vusim_error *err);

#endif
