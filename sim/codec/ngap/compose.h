/* Writes the NGAP messages with which a gNB and an AMF register terminals (TS 38.413 9.2). */
#ifndef SIM_CODEC_NGAP_COMPOSE_H
#define SIM_CODEC_NGAP_COMPOSE_H

#include "base/writer.h"
#include "sim/codec/ngap/message.h"

/* Only the last slice may lack an SD, since that one ends within an octet. */
void ngap_put_setup_request(struct writer *w, const struct tai *cell, uint32_t gnb_id,
                            const struct slice *slices, size_t count);
/* An InitialUEMessage until the core has given its id, and then an UplinkNASTransport. */
void ngap_put_uplink(struct writer *w, struct ngap_ue_ids ids, const struct tai *cell,
                     uint32_t gnb_id, bytes_t nas);
/* The successful outcome of a context's set-up, modification or release. */
void ngap_put_context_outcome(struct writer *w, const struct ngap_message *request,
                              struct ngap_ue_ids ids);

/* What an AMF says of itself: it serves one slice in the network of its GUAMI. */
struct amf_identity {
    uint8_t guami[6];
    struct slice slice;
};

void ngap_put_setup_response(struct writer *w, const struct amf_identity *amf);
/* A successful outcome with no elements, as for a reset or a configuration update. */
void ngap_put_acknowledge(struct writer *w, const struct ngap_message *request);
void ngap_put_downlink(struct writer *w, struct ngap_ue_ids ids, bytes_t nas);
/* `capability` is the terminal's, as NAS has it, and `key` is K_gNB. */
void ngap_put_context_setup(struct writer *w, struct ngap_ue_ids ids,
                            const struct amf_identity *amf, bytes_t capability, bytes_t key,
                            bytes_t nas);
void ngap_put_context_release(struct writer *w, struct ngap_ue_ids ids);

#endif
