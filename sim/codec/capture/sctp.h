/* From the frames that carry NGAP or S1AP, over SCTP (RFC 9260, RFC 8260) or bare, to records. Each
 * message is given once, in the frame that completes it. */
#ifndef SIM_CODEC_CAPTURE_SCTP_H
#define SIM_CODEC_CAPTURE_SCTP_H

#include "sim/codec/capture/frames.h"
#include "sim/codec/capture/packet.h"
#include "sim/codec/capture/signalling.h"

/* NULL if memory ran out. */
struct sctp_reader *sctp_reader_new(signalling_sink *sink, void *context,
                                    struct capture_summary *summary);
/* Completes the summary first. NULL is allowed. */
void sctp_reader_finish(struct sctp_reader *reader);

/* Takes CONTENT_SCTP, CONTENT_NGAP and CONTENT_S1AP. */
bool sctp_reader_take(struct sctp_reader *reader, const struct frame *frame,
                      const struct packet_content *content, struct vusim_error *err);

#endif
