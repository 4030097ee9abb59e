/* The elementary procedures of NGAP (TS 38.413 9.4.3) and S1AP (TS 36.413 9.3.2). */
#ifndef SIM_CODEC_NGAP_PROCEDURES_H
#define SIM_CODEC_NGAP_PROCEDURES_H

#include "sim/codec/ngap/message.h"

struct procedure_layout {
    enum ngap_procedure procedure;
    enum ngap_sender initiator;
    const char *names[3]; /* by outcome; NULL where there is no such message */
};

/* NULL for one that the tables leave out. */
const struct procedure_layout *ngap_layout_of(enum nas_system system, uint8_t code);

#endif
