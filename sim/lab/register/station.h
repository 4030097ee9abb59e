/* The reference terminal behind a gNB of its own, as a listening bench starts it. */
#ifndef SIM_LAB_REGISTER_STATION_H
#define SIM_LAB_REGISTER_STATION_H

#include "sim/lab/terminal/terminal.h"

struct station_options {
    const char *amf;
    const char *bench;      /* the bench's folder */
    const struct tai *cell; /* may be NULL */
    struct terminal_options terminal;
};

/* Switches the terminal on, and off again on SIGTERM or SIGINT. */
bool station_run(struct link *card, const struct station_options *options, struct vusim_error *err);

#endif
