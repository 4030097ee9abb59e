/* What the terminal keeps over a power cycle: on the USIM where that has the file, else itself. */
#ifndef SIM_LAB_TERMINAL_MEMORY_H
#define SIM_LAB_TERMINAL_MEMORY_H

#include "sim/lab/terminal/state.h"

/* Starts the card, and takes up the SUPI, the location and the security context. */
bool memory_load(struct terminal *terminal, struct vusim_error *err);
/* The same from files that have just been read. */
bool memory_take_up(struct terminal *terminal, struct vusim_error *err);
bool memory_store_location(struct terminal *terminal, struct vusim_error *err);
bool memory_store_context(struct terminal *terminal, struct vusim_error *err);

#endif
