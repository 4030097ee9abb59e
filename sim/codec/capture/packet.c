#include "sim/codec/capture/packet.h"

#include "sim/codec/capture/gsmtap.h"
#include "sim/codec/capture/pcap.h"

enum {
    IPV4_HEADER_LEN = 20,
    IPV6_HEADER_LEN = 40,
    UDP_HEADER_LEN = 8,
    VXLAN_PORT = 4789,
    VXLAN_LINUX_PORT = 8472,
    VXLAN_HEADER_LEN = 8,
    TUNNELS_MAX = 4,

    PROTOCOL_HOP_BY_HOP = 0,
    PROTOCOL_IPV4 = 4,
    PROTOCOL_UDP = 17,
    PROTOCOL_IPV6 = 41,
    PROTOCOL_ROUTING = 43,
    PROTOCOL_FRAGMENT = 44,
    PROTOCOL_OPTIONS = 60,
    PROTOCOL_SCTP = 132,

    ETHER_IPV4 = 0x0800,
    ETHER_VLAN = 0x8100,
    ETHER_IPV6 = 0x86DD,
    ETHER_OUTER_VLAN = 0x88A8,

    EXPORTED_END = 0,
    EXPORTED_DISSECTOR = 12,
    EXPORTED_IPV4_FROM = 20,
    EXPORTED_IPV4_TO = 21,
    EXPORTED_IPV6_FROM = 22,
    EXPORTED_IPV6_TO = 23,
    EXPORTED_PORT_FROM = 25,
    EXPORTED_PORT_TO = 26,
};

static const uint8_t ipv4_prefix[12] = {[10] = 0xFF, 0xFF};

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

void packet_put_exported_header(struct writer *w, const char *dissector)
{
    const size_t len = strlen(dissector), padding = -len % 4;
    put_number(w, 2, EXPORTED_DISSECTOR);
    put_number(w, 2, len + padding);
    put_text(w, dissector);
    put_fill(w, 0, padding);
    put_number(w, 4, EXPORTED_END);
}

uint32_t ip_address_v4(const struct ip_address *address)
{
    const bytes_t octets = BYTES_OF(address->octets);
    return bytes_start_with(octets, BYTES_OF(ipv4_prefix))
               ? (uint32_t)bytes_number(bytes_from(octets, sizeof ipv4_prefix))
               : 0;
}

static void take_address(struct ip_address *address, bytes_t octets)
{
    if (octets.len == IP_ADDRESS_LEN) {
        bytes_copy(address->octets, octets);
    } else if (octets.len == IP_ADDRESS_LEN - sizeof ipv4_prefix) {
        bytes_copy(address->octets, BYTES_OF(ipv4_prefix));
        bytes_copy(address->octets + sizeof ipv4_prefix, octets);
    }
}

/* The IP packet in a frame; empty if it has none. */
static bytes_t within_ether(bytes_t frame, size_t type_at, size_t header_len)
{
    uint16_t type = word_at(frame, type_at);
    bytes_t rest = bytes_from(frame, header_len);
    while (type == ETHER_VLAN || type == ETHER_OUTER_VLAN) {
        type = word_at(rest, 2);
        rest = bytes_from(rest, 4);
    }
    return type == ETHER_IPV4 || type == ETHER_IPV6 ? rest : NO_BYTES;
}

/* What an IP header leads to. */
struct payload {
    uint8_t protocol;
    bytes_t data;    /* to the frame's end, which may have padding */
    size_t overhead; /* the headers before it */
    size_t total;    /* with the headers; 0 where segmentation was left to the network card */
};

static struct payload open_ipv4(bytes_t ip, struct packet_content *content)
{
    const size_t header_len = (size_t)(ip.data[0] & 0x0F) * 4;
    take_address(&content->route.from, bytes_slice(ip, 12, 4));
    take_address(&content->route.to, bytes_slice(ip, 16, 4));
    content->fragment_id = word_at(ip, 4);
    content->fragment_offset = (word_at(ip, 6) & 0x1FFFU) * 8;
    content->more_fragments = word_at(ip, 6) & 0x2000;
    return (struct payload){ip.data[9],
                            header_len < IPV4_HEADER_LEN ? NO_BYTES : bytes_from(ip, header_len),
                            header_len, word_at(ip, 2)};
}

/* RFC 8200 4 */
static struct payload open_ipv6(bytes_t ip, struct packet_content *content)
{
    const size_t len = word_at(ip, 4);
    struct payload payload = {ip.data[6], bytes_from(ip, IPV6_HEADER_LEN), IPV6_HEADER_LEN,
                              len > 0 ? IPV6_HEADER_LEN + len : 0};
    take_address(&content->route.from, bytes_slice(ip, 8, IP_ADDRESS_LEN));
    take_address(&content->route.to, bytes_slice(ip, 24, IP_ADDRESS_LEN));
    while (payload.data.len >= 8 && content->fragment_offset == 0 && !content->more_fragments) {
        const bytes_t header = payload.data;
        size_t header_len = 8;
        if (payload.protocol == PROTOCOL_FRAGMENT) {
            content->fragment_offset = word_at(header, 2) & 0xFFF8U;
            content->more_fragments = header.data[3] & 1;
            content->fragment_id = (uint32_t)bytes_number(bytes_slice(header, 4, 4));
        } else if (payload.protocol == PROTOCOL_HOP_BY_HOP ||
                   payload.protocol == PROTOCOL_ROUTING || payload.protocol == PROTOCOL_OPTIONS) {
            header_len += (size_t)header.data[1] * 8;
        } else {
            break;
        }
        payload.protocol = header.data[0];
        payload.data = bytes_from(header, header_len);
        payload.overhead += header_len;
    }
    return payload;
}

/* Returns the IP packet in a tunnel, if it is one. */
static bytes_t take_udp(bytes_t udp, struct packet_content *content)
{
    const uint16_t from = word_at(udp, 0), to = word_at(udp, 2);
    const size_t len = word_at(udp, 4);
    if ((from == GSMTAP_PORT || to == GSMTAP_PORT) && len >= UDP_HEADER_LEN) {
        content->kind = CONTENT_GSMTAP;
        content->message = bytes_slice(udp, UDP_HEADER_LEN, len - UDP_HEADER_LEN);
        content->cut_short = udp.len < len;
    } else if (to == VXLAN_PORT || to == VXLAN_LINUX_PORT) {
        return within_ether(bytes_from(udp, UDP_HEADER_LEN + VXLAN_HEADER_LEN), 12, 14);
    }
    return NO_BYTES;
}

/* Returns the IP packet in a tunnel, if it is one. Clusters carry their pods' traffic so. */
static bytes_t take_ip(bytes_t ip, bool snapped, struct packet_content *content)
{
    *content = (struct packet_content){CONTENT_OTHER};
    const unsigned version = ip.len >= IPV4_HEADER_LEN ? ip.data[0] / 16U : 0;
    if (version != 4 && version != 6)
        return NO_BYTES;
    const struct payload payload = version == 4 ? open_ipv4(ip, content) : open_ipv6(ip, content);
    if (payload.protocol == PROTOCOL_SCTP &&
        (payload.total == 0 || payload.total > payload.overhead)) {
        content->kind = CONTENT_SCTP;
        content->message = bytes_slice(
            payload.data, 0, payload.total > 0 ? payload.total - payload.overhead : ip.len);
        content->cut_short = payload.total > 0 ? ip.len < payload.total : snapped;
    }
    if (content->fragment_offset > 0)
        return NO_BYTES;
    if (payload.protocol == PROTOCOL_UDP)
        return take_udp(payload.data, content);
    return payload.protocol == PROTOCOL_IPV4 || payload.protocol == PROTOCOL_IPV6 ? payload.data
                                                                                  : NO_BYTES;
}

static bool is_named(bytes_t name, const char *text)
{
    return bytes_equal(name, bytes_of_text(text));
}

/* Wireshark's exported_pdu_tlvs.h. Returns the IP packet, if that is what was exported. */
static bytes_t take_exported(bytes_t rest, struct packet_content *content)
{
    bytes_t name = NO_BYTES;
    for (bool ended = false; !ended;) {
        const uint16_t tag = word_at(rest, 0), len = word_at(rest, 2);
        const bytes_t value = bytes_slice(rest, 4, len);
        if (tag == EXPORTED_DISSECTOR)
            name = value;
        else if (tag == EXPORTED_IPV4_FROM || tag == EXPORTED_IPV6_FROM)
            take_address(&content->route.from, value);
        else if (tag == EXPORTED_IPV4_TO || tag == EXPORTED_IPV6_TO)
            take_address(&content->route.to, value);
        else if (tag == EXPORTED_PORT_FROM)
            content->route.from_port = word_at(value, 2);
        else if (tag == EXPORTED_PORT_TO)
            content->route.to_port = word_at(value, 2);
        rest = bytes_from(rest, 4U + len);
        ended = tag == EXPORTED_END;
    }
    while (name.len > 0 && name.data[name.len - 1] == '\0')
        name.len--;
    content->message = rest;
    content->kind = is_named(name, "nas-5gs") ? CONTENT_NAS
                    : is_named(name, "eap")   ? CONTENT_EAP
                    : is_named(name, "ngap")  ? CONTENT_NGAP
                    : is_named(name, "s1ap")  ? CONTENT_S1AP
                    : is_named(name, "sctp")  ? CONTENT_SCTP
                                              : CONTENT_OTHER;
    return is_named(name, "ip") || is_named(name, "ipv6") ? rest : NO_BYTES;
}

/* Returns the IP packet, if the frame has one. */
static bytes_t take_link(uint32_t link_type, bytes_t frame, struct packet_content *content)
{
    switch (link_type) {
    case LINK_RAW:
    case LINK_RAW_BSD:
    case LINK_IPV4:
    case LINK_IPV6:
        return frame;
    case LINK_NULL:
    case LINK_LOOP:
        return bytes_from(frame, 4);
    case LINK_ETHERNET:
        return within_ether(frame, 12, 14);
    case LINK_COOKED:
        return within_ether(frame, 14, 16);
    case LINK_COOKED_2:
        return within_ether(frame, 0, 20);
    case LINK_EXPORTED_PDU:
        return take_exported(frame, content);
    case LINK_SCTP:
        content->kind = CONTENT_SCTP;
        return NO_BYTES;
    case LINK_SRSRAN_NGAP:
        content->kind = CONTENT_NGAP;
        return NO_BYTES;
    case LINK_SRSRAN_S1AP:
        content->kind = CONTENT_S1AP;
        return NO_BYTES;
    default:
        content->kind = CONTENT_UNREAD;
        return NO_BYTES;
    }
}

void packet_unwrap(uint32_t link_type, bytes_t frame, bool snapped, struct packet_content *content)
{
    *content = (struct packet_content){CONTENT_OTHER, frame, snapped};
    bytes_t ip = take_link(link_type, frame, content);
    for (int tunnels = 0; ip.len > 0 && tunnels <= TUNNELS_MAX; tunnels++)
        ip = take_ip(ip, snapped, content);
}
