#include "sim/lab/listen/amf.h"

#include "base/secret.h"
#include "sim/codec/ngap/ngap.h"

enum {
    SEND_LIMIT_MS = 2000,
    MESSAGE_MAX = DOWNLINK_MAX + 256,
};

bool amf_open(struct amf *amf, const char *address, struct vusim_error *err)
{
    for (size_t i = 0; i < AMF_GNBS_MAX; i++)
        amf->gnbs[i].n2.fd = -1;
    return n2_listen(&amf->listener, address, err);
}

static void let_go(struct amf *amf, struct amf_gnb *gnb)
{
    n2_close(&gnb->n2);
    gnb->is_set_up = false;
    if (amf->serving == gnb)
        amf->serving = NULL;
}

void amf_close(struct amf *amf)
{
    for (size_t i = 0; i < AMF_GNBS_MAX; i++)
        let_go(amf, &amf->gnbs[i]);
    n2_close(&amf->listener);
}

bool amf_has_gnb(const struct amf *amf)
{
    for (size_t i = 0; i < AMF_GNBS_MAX; i++)
        if (amf->gnbs[i].is_set_up)
            return true;
    return false;
}

void amf_list_polled(const struct amf *amf, struct pollfd polled[AMF_POLLED])
{
    for (size_t i = 0; i < AMF_POLLED; i++)
        polled[i] =
            (struct pollfd){i < AMF_GNBS_MAX ? amf->gnbs[i].n2.fd : amf->listener.fd, POLLIN};
}

/* What a gNB sent before it went is still to be read, so only one that takes nothing is let go. */
static void send_to(struct amf *amf, struct amf_gnb *gnb, const struct writer *message,
                    bool about_terminal)
{
    struct vusim_error ignored;
    capture_ngap(amf->director->options.capture, NAS_DOWNLINK, writer_bytes(message));
    if (!n2_send(&gnb->n2, writer_bytes(message), about_terminal, &ignored))
        n2_hang_up(&gnb->n2);
}

static void release(struct amf *amf, struct amf_gnb *gnb, struct ngap_ue_ids ids)
{
    uint8_t buffer[MESSAGE_MAX];
    struct writer w = WRITER_ON(buffer);
    ngap_put_context_release(&w, ids);
    send_to(amf, gnb, &w, true);
}

void amf_release(struct amf *amf)
{
    if (amf->serving && !amf->is_releasing)
        release(amf, amf->serving, amf->ids);
    amf->is_releasing = true;
}

bool amf_send_nas(struct amf *amf, enum nas_type type, bytes_t nas, struct vusim_error *err)
{
    const struct network *network = &amf->director->network;
    uint8_t buffer[MESSAGE_MAX], k_gnb[KDF5G_KEY_LEN];
    struct writer w = WRITER_ON(buffer);
    if (!amf->serving || amf->is_releasing)
        return check_failed(err, "the terminal's connection has ended before the network's %s",
                            nas_name(type));
    if ((type == NAS_REGISTRATION_ACCEPT || type == NAS_SERVICE_ACCEPT) && !amf->has_context) {
        amf->has_context = kdf5g_k_gnb(network->k_amf, network->securing_count, k_gnb);
        if (!amf->has_context)
            return out_of_memory(err);
        ngap_put_context_setup(&w, amf->ids, &amf->serving->identity,
                               bytes_at(network->capability, network->capability_len),
                               BYTES_OF(k_gnb), nas);
    } else {
        ngap_put_downlink(&w, amf->ids, nas);
    }
    send_to(amf, amf->serving, &w, true);
    WIPE(k_gnb);
    WIPE(buffer);
    if (type == NAS_REGISTRATION_REJECT || type == NAS_AUTHENTICATION_REJECT ||
        type == NAS_DEREGISTRATION_ACCEPT)
        amf_release(amf);
    return true;
}

/* It serves whatever network and slice the gNB names first, under the cases' AMF identifier. */
static void answer_node(struct amf *amf, struct amf_gnb *gnb, const struct ngap_message *request)
{
    uint8_t buffer[MESSAGE_MAX];
    struct writer w = WRITER_ON(buffer);
    if (request->procedure == NGAP_SETUP) {
        gnb->identity = (struct amf_identity){{[PLMN_LEN] = 0x00, 0x01, 0x02}, request->slice};
        memcpy(gnb->identity.guami, request->tai.coded, PLMN_LEN);
        gnb->is_set_up = true;
        ngap_put_setup_response(&w, &gnb->identity);
    } else {
        ngap_put_acknowledge(&w, request);
    }
    if (request->procedure != NGAP_RAN_UPDATE && amf->serving == gnb)
        amf->serving = NULL;
    send_to(amf, gnb, &w, false);
}

static bool is_complete(const struct amf_gnb *gnb, const struct ngap_message *message)
{
    if (message->procedure == NGAP_SETUP)
        return message->has_tai && message->slice.len > 0;
    return gnb->is_set_up &&
           (message->procedure != NGAP_INITIAL_UE_MESSAGE ||
            (message->has_tai && message->ids.ran != NGAP_NO_ID && message->nas_count > 0));
}

static bool take_message(struct amf *amf, struct amf_gnb *gnb, const struct ngap_message *message,
                         struct vusim_error *err)
{
    const enum ngap_procedure procedure = message->procedure;
    const bool starts = message->outcome == NGAP_INITIATING;
    if (starts &&
        (procedure == NGAP_SETUP || procedure == NGAP_RESET || procedure == NGAP_RAN_UPDATE))
        answer_node(amf, gnb, message);
    if (procedure == NGAP_INITIAL_UE_MESSAGE) {
        if (amf->serving != gnb || amf->ids.ran != message->ids.ran)
            amf_release(amf);
        amf->serving = gnb;
        amf->ids = (struct ngap_ue_ids){amf->ids.core + 1, message->ids.ran};
        amf->has_context = amf->is_releasing = false;
        amf->director->network.slice = gnb->identity.slice;
        director_connect(amf->director, &message->tai);
    }
    const bool is_ours = amf->serving == gnb && message->ids.ran == amf->ids.ran;
    if (procedure == NGAP_CONTEXT_RELEASE_REQUEST && is_ours)
        amf_release(amf);
    else if (procedure == NGAP_CONTEXT_RELEASE_REQUEST && message->ids.core != NGAP_NO_ID &&
             message->ids.ran != NGAP_NO_ID)
        release(amf, gnb, message->ids);
    if (procedure == NGAP_CONTEXT_RELEASE && is_ours && message->ids.core == amf->ids.core)
        amf->serving = NULL;
    const bool carries_nas = procedure == NGAP_INITIAL_UE_MESSAGE || procedure == NGAP_UPLINK_NAS;
    return !carries_nas || !is_ours || message->nas_count == 0 ||
           director_hear(amf->director, message->nas[0], err);
}

static bool serve_gnb(struct amf *amf, struct amf_gnb *gnb, struct vusim_error *err)
{
    struct writer w = WRITER_ON(amf->received);
    struct ngap_message message;
    struct vusim_error ignored;
    const enum next next = n2_receive(&gnb->n2, 0, &w, &ignored);
    if (next == NEXT_ERROR)
        let_go(amf, gnb);
    if (next != NEXT_ITEM)
        return true;
    capture_ngap(amf->director->options.capture, NAS_UPLINK, writer_bytes(&w));
    if (!ngap_parse(NAS_5GS, writer_bytes(&w), NULL, &message) && is_complete(gnb, &message))
        return take_message(amf, gnb, &message, err);
    amf->malformed++;
    return true;
}

bool amf_serve(struct amf *amf, const struct pollfd polled[AMF_POLLED], struct vusim_error *err)
{
    struct n2 surplus = {.fd = -1}, *place = &surplus;
    for (size_t i = 0; i < AMF_GNBS_MAX; i++) {
        if (polled[i].revents && !serve_gnb(amf, &amf->gnbs[i], err))
            return false;
        place = amf->gnbs[i].n2.fd < 0 ? &amf->gnbs[i].n2 : place;
    }
    if (polled[AMF_GNBS_MAX].revents)
        n2_accept(&amf->listener, place, SEND_LIMIT_MS);
    n2_close(&surplus);
    return true;
}
