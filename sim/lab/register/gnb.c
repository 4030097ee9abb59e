#include "sim/lab/register/gnb.h"

#include "sim/codec/ngap/causes.h"
#include "sim/codec/ngap/ngap.h"
#include "sim/support/console.h"

static bool send_on(struct gnb *gnb, const struct writer *message, bool about_terminal,
                    struct vusim_error *err)
{
    if (message->overflow)
        return environment_failed(err, "a message to the AMF is too long");
    gnb->messages++;
    capture_ngap(gnb->capture, NAS_UPLINK, writer_bytes(message));
    return n2_send(&gnb->n2, writer_bytes(message), about_terminal, err);
}

bool gnb_send(struct gnb *gnb, const struct writer *message, struct vusim_error *err)
{
    return send_on(gnb, message, true, err);
}

enum next gnb_receive(struct gnb *gnb, uint64_t deadline_ms, bytes_t *coded,
                      struct ngap_message *message, struct vusim_error *err)
{
    struct writer w = WRITER_ON(gnb->received);
    const uint64_t now = monotonic_ms();
    const enum next next = n2_receive(&gnb->n2, deadline_ms > now ? deadline_ms - now : 0, &w, err);
    if (next != NEXT_ITEM)
        return next;
    *coded = writer_bytes(&w);
    gnb->messages++;
    capture_ngap(gnb->capture, NAS_DOWNLINK, *coded);
    if (!ngap_parse(NAS_5GS, *coded, NULL, message))
        return NEXT_ITEM;
    gnb->malformed++;
    return NEXT_END;
}

static bool refused(const struct gnb *gnb, const struct ngap_message *answer,
                    struct vusim_error *err)
{
    const char *cause = ngap_cause_name(NAS_5GS, answer->cause);
    char text[32];
    struct writer w = WRITER_ON(text);
    tai_put_text(&w, &gnb->cell);
    return check_failed(err,
                        "%s: the AMF refuses a gNB in the tracking area %s, for the cause %s; "
                        "give the core's with --plmn, --tac and --slice",
                        gnb->amf, writer_text(&w), cause ? cause : "that vusim does not know");
}

bool gnb_set_up(struct gnb *gnb, const struct tai *cell, struct vusim_error *err)
{
    static const struct slice usual[] = {
        {{1, 0x01, 0x02, 0x03}, 4}, {{1, 0x11, 0x22, 0x33}, 4}, {{1, 0, 0, 1}, 4}, {{1}, 1}};
    uint8_t buffer[128];
    struct writer request = WRITER_ON(buffer);
    const bool has_slice = gnb->slice.len > 0;
    gnb->cell = *cell;
    ngap_put_setup_request(&request, cell, gnb->id, has_slice ? &gnb->slice : usual,
                           has_slice ? 1 : COUNT_OF(usual));
    n2_close(&gnb->n2);
    if (!n2_connect(&gnb->n2, gnb->amf, gnb->timeout_ms, err) ||
        !send_on(gnb, &request, false, err))
        return false;
    for (const uint64_t deadline = monotonic_ms() + gnb->timeout_ms; monotonic_ms() < deadline;) {
        bytes_t coded;
        struct ngap_message answer;
        const enum next next = gnb_receive(gnb, deadline, &coded, &answer, err);
        if (next == NEXT_ERROR)
            return false;
        if (next == NEXT_ITEM && answer.procedure == NGAP_SETUP)
            return answer.outcome == NGAP_SUCCESSFUL || refused(gnb, &answer, err);
    }
    return environment_failed(err, "%s: the AMF does not answer the gNB's NG setup request",
                              gnb->amf);
}

void gnb_put_outcome(struct writer *w, const struct ngap_message *message, struct ngap_ue_ids ids)
{
    if (ids.core != NGAP_NO_ID && ids.ran != NGAP_NO_ID && message->outcome == NGAP_INITIATING &&
        (message->procedure == NGAP_CONTEXT_RELEASE || message->procedure == NGAP_CONTEXT_SETUP ||
         message->procedure == NGAP_CONTEXT_MODIFICATION))
        ngap_put_context_outcome(w, message, ids);
}
