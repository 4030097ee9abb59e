/* The elements of NGAP (TS 38.413 9.4.5) and S1AP (TS 36.413 9.3.4) that we read. */
#ifndef SIM_CODEC_NGAP_ELEMENTS_H
#define SIM_CODEC_NGAP_ELEMENTS_H

#include "sim/codec/ngap/message.h"
#include "sim/codec/ngap/per.h"

/* Takes one into a message whose system is set. Returns what is malformed, or NULL. */
const char *ngap_read_element(uint16_t id, bytes_t value, struct ngap_message *message);

typedef void ngap_ids_sink(void *context, struct ngap_ue_ids ids);

/* Each terminal that a reset names, unless it `resets_all`. */
void ngap_each_reset(const struct ngap_message *message, ngap_ids_sink *sink, void *context);

#endif
