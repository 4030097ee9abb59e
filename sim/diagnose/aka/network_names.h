/* The serving network name (TS 24.501 9.12.1), and the ways in which programs get it wrong. */
#ifndef SIM_DIAGNOSE_AKA_NETWORK_NAMES_H
#define SIM_DIAGNOSE_AKA_NETWORK_NAMES_H

#include "crypto/kdf5g.h"
#include "sim/codec/network_name.h"

enum {
    SPELLING_SIZE = 64
};

/* Either may be empty, if it is unknown. */
struct networks {
    struct plmn serving, home;
};

/* Name 0 is the right one, or with no serving network the home network's. False past the last. */
bool network_spelling(const struct networks *networks, size_t index, char name[SPELLING_SIZE]);

/* The spelling under which these keys give `value`: RES*, or with `hashed` HRES*. Returns its
 * index, or SIZE_MAX. */
size_t network_name_behind(const struct networks *networks, const struct aka_keys *keys,
                           const uint8_t rand[AKA_RAND_LEN], bytes_t value, bool hashed,
                           char name[SPELLING_SIZE]);

#endif
