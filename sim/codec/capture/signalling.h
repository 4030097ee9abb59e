/* What a capture gives of N2 and S1, and what it lacks. */
#ifndef SIM_CODEC_CAPTURE_SIGNALLING_H
#define SIM_CODEC_CAPTURE_SIGNALLING_H

#include "sim/codec/ngap/ngap.h"
#include "sim/support/error.h"

/* One NGAP or S1AP message. Its bytes are valid during the callback. */
struct signalling {
    size_t packet; /* Wireshark's number of the frame that completed it */
    uint64_t time_us;
    /* From 1 in each file, for one base station's link to one core. A link that is set up again
     * gets a new number if the capture has SCTP. */
    uint32_t association;
    bytes_t coded;
    const char *problem; /* as ngap_parse() returned it */
    /* Where its type leaves the sender open, the association's earlier messages or ports tell. */
    struct ngap_message message;
};

/* False stops the reading, with the error that it set. */
typedef bool signalling_sink(void *context, const struct signalling *record,
                             struct vusim_error *err);

/* The direction of the record's NAS messages. */
static inline enum nas_direction signalling_direction(const struct signalling *record)
{
    const struct ngap_message *message = &record->message;
    return message->sender == SENDER_CORE || message->procedure == NGAP_NAS_NON_DELIVERY
               ? NAS_DOWNLINK
               : NAS_UPLINK;
}

struct capture_summary {
    size_t packets, messages; /* all frames; and the NGAP and S1AP messages */
    size_t retransmitted;     /* chunks seen again, which is no loss */

    size_t snapped;   /* packets that we read, cut by the snapshot length */
    size_t malformed; /* SCTP packets and messages */
    size_t missing;   /* chunks that the sequence numbers show the capture to lack */
    size_t unjoined;  /* fragments whose rest never came, or was past a limit */
    size_t forgotten; /* associations, for the limit */
    size_t unread;    /* packets of a link type that we do not read, the last being: */
    uint32_t unread_link_type;
    bool broken_off;           /* the file is cut short or damaged, */
    struct vusim_error ending; /* as this says */
};

/* A sentence for each kind of loss, and none for a whole capture. */
void capture_note_losses(const char *name, const struct capture_summary *summary, note_sink *sink);

#endif
