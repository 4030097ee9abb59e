/* The reference terminal's toolkit: it passes on what is downloaded to the USIM, and obeys REFRESH
 * (TS 31.111 6.4.7, 7.1.1). It has none for a USIM without service 28, nor as a guest. */
#ifndef SIM_LAB_TERMINAL_DOWNLOAD_H
#define SIM_LAB_TERMINAL_DOWNLOAD_H

#include "sim/lab/terminal/state.h"

/* Sends TERMINAL PROFILE, once the USIM has been read. */
bool download_start(struct terminal *terminal, struct vusim_error *err);
/* The payload of a DL NAS TRANSPORT. One that is not authentic or not new is dropped. */
bool download_take_update(struct terminal *terminal, bytes_t container, struct vusim_error *err);
/* Performs any commands that the card has announced. */
bool download_serve(struct terminal *terminal, struct vusim_error *err);

#endif
