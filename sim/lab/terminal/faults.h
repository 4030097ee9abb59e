/* Ways in which the reference terminal can be told to misbehave. */
#ifndef SIM_LAB_TERMINAL_FAULTS_H
#define SIM_LAB_TERMINAL_FAULTS_H

#include "sim/support/error.h"

enum fault {
    FAULT_SKIPS_ROUTING_INDICATOR,
    FAULT_SKIPS_CALC_INFO,
    FAULT_CACHES_IMSI,
    FAULT_IGNORES_SERVICE_125,
    FAULT_ASSUMES_2_DIGIT_MNC,
    FAULT_IGNORES_PRIORITY,
    FAULT_STOPS_AT_UNKNOWN_SCHEME,
    FAULT_REFUSES_COMPRESSED_KEY,
    FAULT_MISLABELS_NULL_SCHEME,
    FAULT_KEY_INDEX_AS_ID,
    FAULT_SWAPS_MSIN_NIBBLES,
    FAULT_SWAPS_ROUTING_NIBBLES,
    FAULT_BLANK_ROUTING_INDICATOR,
    FAULT_FIXED_EPHEMERAL_KEY,
    FAULT_NEVER_STORES_SUCI,
    FAULT_REUSES_SUCI_AFTER_T3519,
    FAULT_KEEPS_SUCI_AFTER_ACCEPT,
    FAULT_KEEPS_GUTI_AFTER_REJECT,
    FAULT_KEEPS_GUTI_AFTER_SUPI_CHANGE,
    FAULT_SKIPS_LOCI_UPDATE,
    FAULT_FORGETS_GUTI,
    FAULT_OMITS_LAST_TAI,
    FAULT_NULL_SCHEME_ON_RETRANSMISSION,
    FAULT_NULL_SCHEME_IN_CONTAINER,
    FAULT_OLD_GUTI_IN_CONTAINER,
    FAULT_IMSI_SUCI_AS_NAI,
    FAULT_PADS_MSIN,
    FAULT_READS_ONLY_AT_FIRST_START,
    FAULT_IGNORES_NSWO_CONTEXT,
    FAULT_ALTERS_CHALLENGE,
    FAULT_ALTERS_RESPONSE,
    FAULT_HIDES_SYNCH_FAILURE,
    FAULT_SKIPS_AUTH_KEYS,
    FAULT_SKIPS_CONTEXT_UPDATE,
    FAULT_KEEPS_CONTEXT_AFTER_SUPI_CHANGE,
    FAULT_IGNORES_REFRESH,
    FAULT_KEEPS_HOME_KEYS,
    FAULT_COUNT,
};

/* A bit for each fault; 0 is the conforming terminal. */
typedef uint64_t fault_set;

static inline fault_set fault_bit(enum fault fault)
{
    return (fault_set)1 << fault;
}

static inline bool has_fault(fault_set faults, enum fault fault)
{
    return faults & fault_bit(fault);
}

const char *fault_name(enum fault fault);
const char *fault_description(enum fault fault);
/* An unknown name is answered with the nearest one. */
bool fault_add(fault_set *faults, const char *name, struct vusim_error *err);

#endif
