/* The SUCI as the terminal calculates it (TS 33.501 6.12.2), from the files that it read. */
#ifndef SIM_LAB_TERMINAL_CONCEAL_H
#define SIM_LAB_TERMINAL_CONCEAL_H

#include "applet/usim/suci.h"
#include "sim/lab/terminal/faults.h"

/* Appends a 5GS mobile identity. Malformed files and broken keys give VUSIM_FAILED. */
bool terminal_conceal(struct suci_files files, fault_set faults, enum curves_backend crypto,
                      struct writer *identity, struct vusim_error *err);

#endif
