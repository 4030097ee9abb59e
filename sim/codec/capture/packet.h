/* The layers between a captured frame and the GSMTAP, SCTP, NGAP, S1AP or NAS in it. */
#ifndef SIM_CODEC_CAPTURE_PACKET_H
#define SIM_CODEC_CAPTURE_PACKET_H

#include "base/writer.h"

enum {
    PACKET_LOOPBACK = 0x7F000001,
    PACKET_UDP_HEADERS_LEN = 20 + 8,
    IP_ADDRESS_LEN = 16,
};

/* Fills in the IPv4 and UDP headers at the start of a GSMTAP datagram of `len` bytes in all. */
void packet_store_udp(uint8_t *datagram, size_t len, uint32_t source);
/* The header of an exported PDU for Wireshark's dissector of that name. */
void packet_put_exported_header(struct writer *w, const char *dissector);

/* IPv4's are mapped into IPv6's (RFC 4291 2.5.5.2). All zero where a frame has none. */
struct ip_address {
    uint8_t octets[IP_ADDRESS_LEN];
};

/* 0 for any other. */
uint32_t ip_address_v4(const struct ip_address *address);

struct route {
    struct ip_address from, to;
    uint16_t from_port, to_port;
};

struct packet_content {
    enum {
        CONTENT_OTHER,
        CONTENT_UNREAD, /* we do not know its link type */
        CONTENT_GSMTAP,
        CONTENT_NAS,
        CONTENT_EAP,
        CONTENT_SCTP, /* a packet, or an IP fragment of one */
        CONTENT_NGAP,
        CONTENT_S1AP,
    } kind;
    bytes_t message;
    bool cut_short;     /* the frame lacks the message's end */
    struct route route; /* only an exported PDU gives the ports */
    uint32_t fragment_id, fragment_offset;
    bool more_fragments;
};

/* `snapped` says that the frame was longer than what was captured of it. */
void packet_unwrap(uint32_t link_type, bytes_t frame, bool snapped, struct packet_content *content);

#endif
