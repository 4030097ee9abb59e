/* An exchange as a GSMTAP SIM message, and back.
 *
 * The payload is a T=0 TPDU: header, P3, the data that went in or out, and the status word. That
 * loses a command's length and Le, so ours keep them in header fields that SIM messages leave
 * unused. Any exchange thus reads back exactly. */
#ifndef SIM_CODEC_CAPTURE_GSMTAP_H
#define SIM_CODEC_CAPTURE_GSMTAP_H

#include "base/writer.h"
#include "sim/codec/exchange.h"

enum {
    GSMTAP_PORT = 4729,
    GSMTAP_PART_MAX = 30000, /* a longer command or response is cut, to fit a datagram */
    GSMTAP_MESSAGE_MAX = 2 * GSMTAP_PART_MAX + 64,
};

/* `remark` is told how the payload differs from the wire, where Wireshark needs it to. */
void gsmtap_put(struct writer *w, const struct exchange *exchange, struct writer *remark);

struct gsmtap_message {
    struct exchange exchange; /* points into the message, and into `command` */
    uint8_t command[APDU_COMMAND_MAX];
    bool ours;
};

/* False if it holds neither an exchange nor an ATR. */
bool gsmtap_parse(bytes_t message, struct gsmtap_message *parsed);

#endif
