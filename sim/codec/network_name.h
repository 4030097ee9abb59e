/* The serving network name, which 5G keys are bound to. */
#ifndef SIM_CODEC_NETWORK_NAME_H
#define SIM_CODEC_NETWORK_NAME_H

#include "fs/coding.h"
#include "sim/support/error.h"

enum {
    NETWORK_NAME_MAX = 1020,
    NETWORK_NAME_SIZE = sizeof "5G:mnc000.mcc000.3gppnetwork.org", /* of a PLMN's */
};

/* From MCC-MNC. */
bool plmn_parse(const char *text, struct plmn *plmn);
/* The serving network name of a PLMN (TS 24.501 9.12.1). */
void network_name_of(const struct plmn *plmn, char name[NETWORK_NAME_SIZE]);
/* `text` is such a name, or MCC-MNC. */
bool network_name_parse(const char *text, char name[NETWORK_NAME_MAX + 1], struct vusim_error *err);

#endif
