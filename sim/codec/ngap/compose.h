/* Writes the NGAP messages with which a gNB registers its terminals (TS 38.413 9.2). */
#ifndef SIM_CODEC_NGAP_COMPOSE_H
#define SIM_CODEC_NGAP_COMPOSE_H

#include "base/writer.h"
#include "sim/codec/ngap/message.h"

/* An S-NSSAI as NAS has it: SST, and perhaps three octets of SD. */
struct slice {
    uint8_t coded[4];
    uint8_t len;
};

/* Only the last slice may lack an SD, since that one ends within an octet. */
void ngap_put_setup_request(struct writer *w, const struct tai *cell, uint32_t gnb_id,
                            const struct slice *slices, size_t count);
/* An InitialUEMessage until the core has given its id, and then an UplinkNASTransport. */
void ngap_put_uplink(struct writer *w, struct ngap_ue_ids ids, const struct tai *cell,
                     uint32_t gnb_id, bytes_t nas);
/* The successful outcome of a context's set-up, modification or release. */
void ngap_put_context_outcome(struct writer *w, const struct ngap_message *request,
                              struct ngap_ue_ids ids);

#endif
