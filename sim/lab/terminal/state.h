/* What the files of the reference terminal share. Clauses are those of TS 24.501. */
#ifndef SIM_LAB_TERMINAL_STATE_H
#define SIM_LAB_TERMINAL_STATE_H

#include "crypto/curves.h"
#include "sim/lab/terminal/security.h"

/* All zero while the terminal is off. */
struct running {
    bool usim_valid;
    bool registered;
    bool awaits_answer; /* to a registration request */
    /* What that had, since it may have to go again. */
    uint8_t request_key_set, request_identity[SUCI_CODED_MAX];
    size_t request_identity_len;
    bool has_forbidden;
    struct tai forbidden; /* for roaming */
    bool usim_keeps_location, usim_keeps_context;
    struct location location;
    uint8_t suci[SUCI_CODED_MAX]; /* the stored SUCI */
    size_t suci_len;
    uint64_t t3519_left_ms;
    struct terminal_security security;
};

/* Non-volatile memory, for what the USIM has no file for (annex C). */
struct kept {
    char supi[SUCI_CODED_MAX];
    struct location location;
    struct stored_context context;
    /* For faults. */
    bool has_started, has_old_guti;
    struct guti old_guti;
};

struct terminal {
    struct usim_access usim;
    enum curves_backend crypto;
    bool is_guest;
    bytes_t slice;
    struct plmn home;
    bool has_cell;
    struct tai cell;
    struct running now;
    struct kept kept;
};

static inline bool is_faulty(const struct terminal *terminal, enum fault fault)
{
    return has_fault(terminal->usim.faults, fault);
}

#endif
