/* An AMF's side of NGAP, for any gNBs and one terminal. What goes in NAS is the director's. */
#ifndef SIM_LAB_LISTEN_AMF_H
#define SIM_LAB_LISTEN_AMF_H

#include <poll.h>

#include "sim/codec/ngap/compose.h"
#include "sim/lab/conform/director.h"
#include "sim/transport/n2.h"

enum {
    AMF_GNBS_MAX = 8,
    AMF_POLLED = 1 + AMF_GNBS_MAX,
};

struct amf_gnb {
    struct n2 n2; /* with fd -1 if this place is free */
    bool is_set_up;
    struct amf_identity identity; /* in that gNB's network, with its slice */
};

struct amf {
    struct n2 listener;
    struct director *director;
    struct amf_gnb gnbs[AMF_GNBS_MAX];
    size_t malformed; /* in this case */

    /* The terminal's last connection. */
    struct amf_gnb *serving; /* NULL if it has none */
    struct ngap_ue_ids ids;
    bool has_context, is_releasing;
    uint8_t received[N2_MESSAGE_MAX];
};

/* On failure there is nothing to close. */
bool amf_open(struct amf *amf, const char *address, struct vusim_error *err);
void amf_close(struct amf *amf);
bool amf_has_gnb(const struct amf *amf);

void amf_list_polled(const struct amf *amf, struct pollfd polled[AMF_POLLED]);
/* Takes a message from each gNB that has one. A gNB that fails is let go, and is no error. */
bool amf_serve(struct amf *amf, const struct pollfd polled[AMF_POLLED], struct vusim_error *err);

/* An accept sets the terminal's context up, and a message that ends a procedure releases it. */
bool amf_send_nas(struct amf *amf, enum nas_type type, bytes_t nas, struct vusim_error *err);
void amf_release(struct amf *amf);

#endif
