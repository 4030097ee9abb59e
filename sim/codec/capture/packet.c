#include "sim/codec/capture/packet.h"

#include "sim/codec/capture/gsmtap.h"
#include "sim/codec/capture/pcap.h"

enum {
    IPV4_HEADER_LEN = 20,
    IPV6_HEADER_LEN = 40,
    UDP_HEADER_LEN = 8,
    PROTOCOL_UDP = 17,

    ETHER_IPV4 = 0x0800,
    ETHER_VLAN = 0x8100,
    ETHER_IPV6 = 0x86DD,
    ETHER_OUTER_VLAN = 0x88A8,

    EXPORTED_END = 0,
    EXPORTED_DISSECTOR = 12,
};

static const char nas_dissector[] = "nas-5gs";
static const struct packet_content other = {CONTENT_OTHER};

/* 0 past the end. */
static uint16_t word_at(bytes_t b, size_t offset)
{
    return (uint16_t)bytes_number(bytes_slice(b, offset, 2));
}

/* RFC 1071 */
static uint16_t checksum(bytes_t header)
{
    uint32_t sum = 0;
    for (size_t i = 0; i < header.len; i += 2)
        sum += word_at(header, i);
    while (sum > 0xFFFF)
        sum = (sum & 0xFFFF) + (sum >> 16);
    return (uint16_t)~sum;
}

void packet_store_udp(uint8_t *datagram, size_t len, uint32_t source)
{
    struct writer w = writer_on(datagram, PACKET_UDP_HEADERS_LEN);
    put_number(&w, 2, 0x4500); /* version 4, five words */
    put_number(&w, 2, len);
    put_number(&w, 4, 0); /* no fragment */
    put_byte(&w, 64);     /* time to live */
    put_byte(&w, PROTOCOL_UDP);
    put_number(&w, 2, 0);
    put_number(&w, 4, source);
    put_number(&w, 4, PACKET_LOOPBACK);
    store_number(datagram + 10, 2, checksum(writer_bytes(&w)));

    put_number(&w, 2, GSMTAP_PORT);
    put_number(&w, 2, GSMTAP_PORT);
    put_number(&w, 2, len - IPV4_HEADER_LEN);
    put_number(&w, 2, 0); /* no checksum */
}

void packet_put_nas_header(struct writer *w)
{
    _Static_assert(sizeof nas_dissector % 4 == 0, "the terminator is all the padding");
    put_number(w, 2, EXPORTED_DISSECTOR);
    put_number(w, 2, sizeof nas_dissector);
    put_bytes(w, bytes_at(nas_dissector, sizeof nas_dissector));
    put_number(w, 4, EXPORTED_END);
}

static struct packet_content unwrap_udp(bytes_t udp, uint32_t source)
{
    const size_t len = word_at(udp, 4);
    if ((word_at(udp, 0) != GSMTAP_PORT && word_at(udp, 2) != GSMTAP_PORT) || len < UDP_HEADER_LEN)
        return other;
    const bytes_t message = bytes_slice(udp, UDP_HEADER_LEN, len - UDP_HEADER_LEN);
    return (struct packet_content){CONTENT_GSMTAP, message, udp.len < len, source};
}

static struct packet_content unwrap_ip(bytes_t ip)
{
    if (ip.len < IPV4_HEADER_LEN)
        return other;
    const unsigned version = ip.data[0] >> 4;
    if (version == 6 && ip.data[6] == PROTOCOL_UDP)
        return unwrap_udp(bytes_from(ip, IPV6_HEADER_LEN), 0);
    const bool later_fragment = (word_at(ip, 6) & 0x1FFF) != 0;
    if (version != 4 || ip.data[9] != PROTOCOL_UDP || later_fragment)
        return other;
    return unwrap_udp(bytes_from(ip, (size_t)(ip.data[0] & 0x0F) * 4),
                      (uint32_t)bytes_number(bytes_slice(ip, 12, 4)));
}

static struct packet_content unwrap_ether(bytes_t frame, size_t type_at, size_t header_len)
{
    uint16_t type = word_at(frame, type_at);
    bytes_t rest = bytes_from(frame, header_len);
    while (type == ETHER_VLAN || type == ETHER_OUTER_VLAN) {
        type = word_at(rest, 2);
        rest = bytes_from(rest, 4);
    }
    return type == ETHER_IPV4 || type == ETHER_IPV6 ? unwrap_ip(rest) : other;
}

/* Wireshark's exported_pdu_tlvs.h */
static struct packet_content unwrap_exported(bytes_t rest)
{
    bytes_t name = NO_BYTES;
    for (bool ended = false; !ended;) {
        const uint16_t tag = word_at(rest, 0), len = word_at(rest, 2);
        if (tag == EXPORTED_DISSECTOR)
            name = bytes_slice(rest, 4, len);
        rest = bytes_from(rest, 4U + len);
        ended = tag == EXPORTED_END;
    }
    while (name.len > 0 && name.data[name.len - 1] == '\0')
        name.len--;
    if (!bytes_equal(name, bytes_of_text(nas_dissector)))
        return other;
    return (struct packet_content){CONTENT_NAS, rest};
}

struct packet_content packet_unwrap(uint32_t link_type, bytes_t frame)
{
    switch (link_type) {
    case LINK_RAW:
    case LINK_RAW_BSD:
    case LINK_IPV4:
    case LINK_IPV6:
        return unwrap_ip(frame);
    case LINK_NULL:
    case LINK_LOOP:
        return unwrap_ip(bytes_from(frame, 4));
    case LINK_ETHERNET:
        return unwrap_ether(frame, 12, 14);
    case LINK_COOKED:
        return unwrap_ether(frame, 14, 16);
    case LINK_COOKED_2:
        return unwrap_ether(frame, 0, 20);
    case LINK_EXPORTED_PDU:
        return unwrap_exported(frame);
    default:
        return other;
    }
}
