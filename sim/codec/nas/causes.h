/* The causes of 5GMM (TS 24.501 9.11.3.2) and of EMM (TS 24.301 9.9.3.9), in plain words. */
#ifndef SIM_CODEC_NAS_CAUSES_H
#define SIM_CODEC_NAS_CAUSES_H

#include "sim/codec/nas/message.h"

/* Those that code acts on. */
enum nas_cause {
    CAUSE_ILLEGAL_UE = 3,
    CAUSE_SERVICES_NOT_ALLOWED = 7,
    CAUSE_IDENTITY_NOT_DERIVED = 9,
    CAUSE_ROAMING_NOT_ALLOWED = 13,
    CAUSE_MAC_FAILURE = 20,
    CAUSE_SYNCH_FAILURE = 21,
    CAUSE_CAPABILITIES_MISMATCH = 23,
    CAUSE_SECURITY_MODE_REJECTED = 24,
    CAUSE_SEPARATION_BIT_CLEAR = 26,
};

struct cause_words {
    const char *name;    /* "illegal UE" */
    const char *meaning; /* a sentence: what the sender says with it, which is not always true */
};

/* NULL for a value that the system does not define. */
const struct cause_words *nas_cause_words(enum nas_system system, uint8_t cause);

#endif
