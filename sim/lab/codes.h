/* Values that the reference terminal sends, and that the network or the judge looks for. */
#ifndef SIM_LAB_CODES_H
#define SIM_LAB_CODES_H

enum {
    NAS_SWITCH_OFF = 0x08, /* in a deregistration request (TS 24.501 9.11.3.20) */
};

/* P1 of STATUS (TS 102 221 11.1.2) */
enum {
    STATUS_INITIALISED = 0x01,
    STATUS_TERMINATING = 0x02,
};

#endif
