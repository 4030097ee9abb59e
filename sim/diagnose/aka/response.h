/* Why a core refused a RES*. */
#ifndef SIM_DIAGNOSE_AKA_RESPONSE_H
#define SIM_DIAGNOSE_AKA_RESPONSE_H

#include "sim/codec/aka_values.h"
#include "sim/diagnose/aka/network_names.h"

struct response_verdict {
    bool right;    /* the terminal's value is that of the network's name, and the core's too */
    bool misspelt; /* one side's is proved to be that of another name */
    char network[SPELLING_SIZE];
    uint8_t res_star[KDF5G_RES_STAR_LEN]; /* the right one, for `network` */
    char message[400];                    /* unless it is `right` */
};

/* `values` has RAND, the terminal's RES* or HRES*, and perhaps the core's HXRES*. With no serving
 * network, the home network counts as that. */
void response_judge(const struct aka_params *params, const struct networks *networks,
                    const struct aka_values *values, struct response_verdict *verdict);

#endif
