/* Evidence from captures: the card's, and those of N2, which the card's CK and IK decipher. */
#ifndef SIM_LAB_CONFORM_RECORDING_H
#define SIM_LAB_CONFORM_RECORDING_H

#include "sim/lab/conform/result.h"

enum {
    RECORDING_SIGNALLING_MAX = 20000, /* NGAP messages */
    RECORDING_CHALLENGES_MAX = 256,
};

/* Fills the evidence of a result that has its case. The card's captures follow one another in the
 * order given, and those of N2 may stand anywhere. With `messages_apart` it takes no NAS. */
bool recording_read(struct result *result, char *const *paths, size_t count,
                    struct vusim_error *err);

#endif
