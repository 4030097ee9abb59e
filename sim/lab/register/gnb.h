/* A gNB's side of NGAP, with one cell. */
#ifndef SIM_LAB_REGISTER_GNB_H
#define SIM_LAB_REGISTER_GNB_H

#include "sim/codec/capture/capture.h"
#include "sim/codec/ngap/compose.h"
#include "sim/transport/n2.h"

enum {
    GNB_ID_BASE = 0x76730001, /* "vs" */
    GNB_MESSAGE_MAX = 4352,
};

/* Fill in the first six, with `n2.fd` at -1. */
struct gnb {
    struct n2 n2;
    const char *amf;
    uint32_t id;
    struct slice slice; /* of length 0 to offer those that cores have as they come */
    uint64_t timeout_ms;
    struct capture *capture;

    struct tai cell;
    size_t messages, malformed;
    uint8_t received[N2_MESSAGE_MAX];
};

/* Connects anew. A refusal is an error of status VUSIM_FAILED. */
bool gnb_set_up(struct gnb *gnb, const struct tai *cell, struct vusim_error *err);
bool gnb_send(struct gnb *gnb, const struct writer *message, struct vusim_error *err);
/* NEXT_END if nothing well-formed came by the deadline. */
enum next gnb_receive(struct gnb *gnb, uint64_t deadline_ms, bytes_t *coded,
                      struct ngap_message *message, struct vusim_error *err);
/* Appends the answer, if the message asks for something to be done with a terminal's context. */
void gnb_put_outcome(struct writer *w, const struct ngap_message *message, struct ngap_ue_ids ids);

#endif
