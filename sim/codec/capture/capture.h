/* Writes pcapng that Wireshark decodes with no settings: APDUs as GSMTAP SIM on UDP 4729, and NAS,
 * NGAP and EAP as exported PDUs. Any thread may write, and each packet is in the file on return. */
#ifndef SIM_CODEC_CAPTURE_CAPTURE_H
#define SIM_CODEC_CAPTURE_CAPTURE_H

#include "sim/codec/exchange.h"
#include "sim/codec/nas/message.h"
#include "sim/support/error.h"

/* The file gets mode 0600, since it will hold PINs and session keys. Only an empty file or another
 * capture is overwritten. A named pipe is written as it is, once it has a reader. */
struct capture *capture_create(const char *path, struct vusim_error *err);
/* False if any write failed. NULL is allowed, here and below. */
bool capture_close(struct capture *capture, struct vusim_error *err);
/* Before closing, after a failure: if nothing was captured, an earlier capture stays as it is. */
void capture_spare_earlier(struct capture *capture);

/* `card` is any address that stands for one card, such as its link's. The cards of a capture are
 * numbered from 0 as they appear, and card N's packets come from 127.0.0.1 + N. */
void capture_card_exchange(struct capture *capture, const void *card,
                           const struct exchange *exchange);
/* The same, for a capture of one card at a time. */
void capture_exchange(struct capture *capture, const struct exchange *exchange);
void capture_nas(struct capture *capture, enum nas_direction direction, bytes_t message);
void capture_ngap(struct capture *capture, enum nas_direction direction, bytes_t message);
void capture_eap(struct capture *capture, enum nas_direction direction, bytes_t packet);
/* Moves later packets' time stamps on, for virtual time. */
void capture_advance(struct capture *capture, uint64_t milliseconds);
/* A comment for the next packet. */
void capture_comment(struct capture *capture, const char *text);

#endif
