/* Where programs reach a modem: a pseudo-terminal, or a socket that listens. */
#ifndef SIM_TRANSPORT_MODEM_OUTLET_H
#define SIM_TRANSPORT_MODEM_OUTLET_H

#include "sim/support/error.h"

struct outlet {
    int fd;           /* it does not block */
    int terminal;     /* a pseudo-terminal's other end, held so that it never hangs up; else -1 */
    const char *path; /* the link or socket that goes with it; may be NULL */
    bool is_public;   /* other machines can reach it */
    char name[320];
};

/* `place` must outlive the outlet. What a killed modem left there is replaced, and no other file.
 */
typedef bool outlet_opener(struct outlet *outlet, const char *place, struct vusim_error *err);

outlet_opener outlet_open_pty;    /* a symbolic link to make */
outlet_opener outlet_open_socket; /* a path */
outlet_opener outlet_open_tcp;    /* PORT, HOST:PORT or [IPV6]:PORT */

void outlet_close(struct outlet *outlet);

#endif
