/* The causes of NGAP (TS 38.413 9.3.1.2) and S1AP (TS 36.413 9.2.1.3). */
#ifndef SIM_CODEC_NGAP_CAUSES_H
#define SIM_CODEC_NGAP_CAUSES_H

#include "sim/codec/ngap/message.h"

/* "authentication-failure", as the specification and Wireshark have it; NULL if unknown. */
const char *ngap_cause_name(enum nas_system system, struct ngap_cause cause);
/* How many values a group from GROUP_RADIO to GROUP_MISC first had, which sets their coding. */
uint32_t ngap_cause_root(enum nas_system system, enum ngap_cause_group group);

#endif
