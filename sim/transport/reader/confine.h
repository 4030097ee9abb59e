#ifndef SIM_TRANSPORT_READER_CONFINE_H
#define SIM_TRANSPORT_READER_CONFINE_H

#include <stdbool.h>

/* Keeps this process, and the pcscd that it is about to become, away from what belongs to the
 * system's pcscd. False, with errno set, if the kernel has no system call filters. */
bool confine_for_pcscd(void);

#endif
