/* The messages in which the terminal says who it is. Each is appended plain. */
#ifndef SIM_LAB_TERMINAL_REQUESTS_H
#define SIM_LAB_TERMINAL_REQUESTS_H

#include "sim/lab/terminal/state.h"

/* As the first message of a connection. */
bool request_put_initial(struct terminal *terminal, struct writer *plain, struct vusim_error *err);
/* With every element, for a container. */
bool request_put_whole(struct terminal *terminal, struct writer *plain, struct vusim_error *err);
/* A faulty terminal's, whatever the card lists. */
bool request_put_unconcealed(struct terminal *terminal, struct writer *plain,
                             struct vusim_error *err);

bool request_put_deregistration(struct terminal *terminal, bool switches_off, struct writer *plain,
                                struct vusim_error *err);
bool request_put_identity(struct terminal *terminal, enum mobile_identity wanted,
                          struct writer *plain, struct vusim_error *err);
/* The SUCI as a NAI, for a WLAN (TS 33.501 S.3.2). */
bool request_put_nswo_identity(struct terminal *terminal, struct writer *nai,
                               struct vusim_error *err);

/* All zeros, which is no real device's. */
extern const uint8_t terminal_imeisv[9];

#endif
