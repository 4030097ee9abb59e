/* The layers between a captured frame and the GSMTAP or NAS message in it. */
#ifndef SIM_CODEC_CAPTURE_PACKET_H
#define SIM_CODEC_CAPTURE_PACKET_H

#include "base/writer.h"

enum {
    PACKET_LOOPBACK = 0x7F000001,
    PACKET_UDP_HEADERS_LEN = 20 + 8,
};

/* Fills in the IPv4 and UDP headers at the start of a GSMTAP datagram of `len` bytes in all. */
void packet_store_udp(uint8_t *datagram, size_t len, uint32_t source);
/* The header of an exported PDU for Wireshark's nas-5gs dissector. */
void packet_put_nas_header(struct writer *w);

struct packet_content {
    enum {
        CONTENT_OTHER,
        CONTENT_GSMTAP,
        CONTENT_NAS
    } kind;
    bytes_t message;
    bool cut_short;  /* its UDP header promises more */
    uint32_t source; /* an IPv4 address, or 0 */
};

struct packet_content packet_unwrap(uint32_t link_type, bytes_t frame);

#endif
