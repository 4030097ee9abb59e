#include "sim/codec/capture/sctp.h"

#include <stdlib.h>

#include "base/secret.h"
#include "sim/codec/capture/associations.h"
#include "sim/codec/capture/fragments.h"
#include "sim/codec/capture/pcap.h"

enum {
    COMMON_HEADER_LEN = 12,
    CHUNK_HEADER_LEN = 4,
    DATA_HEADER_LEN = 16,
    I_DATA_HEADER_LEN = 20,

    CHUNK_DATA = 0,
    CHUNK_INIT_ACK = 2,
    CHUNK_SACK = 3,
    CHUNK_I_DATA = 64,

    FLAG_LAST = 1,
    FLAG_FIRST = 2,
    FLAG_UNORDERED = 4,

    IP_LIFETIME_US = 60 * 1000000, /* RFC 8200 4.5; after it, an id may be another datagram's */
};

struct sctp_reader {
    signalling_sink *sink;
    void *context;
    struct capture_summary *summary;
    struct associations *associations;
    struct fragments *datagrams, *messages;
    const struct frame *frame;
    uint8_t scratch[FRAGMENTS_WHOLE_MAX];
};

static void release(struct sctp_reader *reader)
{
    associations_free(reader->associations);
    fragments_free(reader->datagrams);
    fragments_free(reader->messages);
    free(reader);
}

struct sctp_reader *sctp_reader_new(signalling_sink *sink, void *context,
                                    struct capture_summary *summary)
{
    struct sctp_reader *reader = malloc(sizeof *reader);
    if (!reader)
        return NULL;
    reader->sink = sink;
    reader->context = context;
    reader->summary = summary;
    reader->associations = associations_new();
    reader->datagrams = fragments_new(IP_LIFETIME_US);
    reader->messages = fragments_new(UINT64_MAX);
    if (reader->associations && reader->datagrams && reader->messages)
        return reader;
    release(reader);
    return NULL;
}

void sctp_reader_finish(struct sctp_reader *reader)
{
    if (!reader)
        return;
    reader->summary->missing = associations_missing(reader->associations);
    reader->summary->forgotten = associations_forgotten(reader->associations);
    reader->summary->unjoined =
        fragments_unjoined(reader->datagrams) + fragments_unjoined(reader->messages);
    release(reader);
}

/* 0 past the end. */
static uint32_t number_at(bytes_t b, size_t offset, size_t len)
{
    return (uint32_t)bytes_number(bytes_slice(b, offset, len));
}

static bool uses_port(const struct route *route, uint16_t port)
{
    return route->from_port == port || route->to_port == port;
}

/* Some programs leave the payload protocol identifier 0, or write it in their own byte order. */
static bool system_of(uint32_t ppid, const struct route *route, enum nas_system *system)
{
    if ((ppid & 0x00FFFFFF) == 0)
        ppid >>= 24;
    const bool ngap = ppid == 0 ? uses_port(route, NGAP_PORT) : ppid == NGAP_PPID;
    *system = ngap ? NAS_5GS : NAS_EPS;
    return ngap || (ppid == 0 ? uses_port(route, S1AP_PORT) : ppid == S1AP_PPID);
}

static enum ngap_sender sender_by_port(const struct route *route, enum nas_system system)
{
    const uint16_t port = system == NAS_5GS ? NGAP_PORT : S1AP_PORT;
    if (route->from_port == route->to_port || !uses_port(route, port))
        return SENDER_UNKNOWN;
    return route->to_port == port ? SENDER_RAN : SENDER_CORE;
}

static bool deliver(struct sctp_reader *reader, struct flow *flow, const struct route *route,
                    enum nas_system system, bytes_t coded, struct vusim_error *err)
{
    struct writer scratch = WRITER_ON(reader->scratch);
    struct signalling record;
    record.packet = reader->frame->number;
    record.time_us = reader->frame->time_us;
    record.association = flow_association(reader->associations, flow);
    record.coded = coded;
    record.problem = ngap_parse(system, coded, &scratch, &record.message);
    reader->summary->messages++;
    reader->summary->malformed += record.problem != NULL;

    /* With no addresses, both directions are one flow. */
    const bool has_ends = route->from_port != route->to_port ||
                          memcmp(&route->from, &route->to, sizeof route->to) != 0;
    enum ngap_sender *sender = &record.message.sender;
    if (*sender == SENDER_UNKNOWN) {
        *sender = flow->sender != SENDER_UNKNOWN ? flow->sender : sender_by_port(route, system);
    } else if (has_ends && !record.problem) {
        flow->sender = *sender;
        flow->reverse->sender = *sender == SENDER_RAN ? SENDER_CORE : SENDER_RAN;
    }
    const bool ok = reader->sink(reader->context, &record, err);
    secret_wipe(scratch.data, scratch.len);
    return ok;
}

/* DATA's fragments follow each other in TSN; I-DATA's are numbered within their message, and only
 * the first has the payload protocol identifier (RFC 8260 2.1). */
static bool take_data(struct sctp_reader *reader, struct flow *flow, const struct route *route,
                      bytes_t chunk, struct vusim_error *err)
{
    const bool interleaved = chunk.data[0] == CHUNK_I_DATA;
    const size_t header_len = interleaved ? I_DATA_HEADER_LEN : DATA_HEADER_LEN;
    const uint8_t flags = chunk.data[1];
    struct fragment piece = {
        .extent = 1,
        .first = flags & FLAG_FIRST,
        .last = flags & FLAG_LAST,
        .label = number_at(chunk, header_len - 4, 4),
        .data = bytes_from(chunk, header_len),
    };
    if (piece.data.len == 0) {
        reader->summary->malformed++;
        return true;
    }
    enum nas_system system = NAS_5GS;
    const bool wanted = system_of(piece.label, route, &system);
    if (!flow_take(reader->associations, flow, number_at(chunk, 4, 4), &piece.position)) {
        reader->summary->retransmitted += wanted || flow->number != 0;
        return true;
    }
    if (!wanted && !(interleaved && !(piece.first && piece.last)))
        return true;
    if (!piece.first || !piece.last) {
        store_number(piece.key, 8, flow->serial);
        if (interleaved) {
            piece.position = piece.first ? 0 : piece.label;
            piece.key[8] = flags & FLAG_UNORDERED ? 2 : 1;
            bytes_copy(piece.key + 9, bytes_slice(chunk, 8, 2));   /* the stream */
            bytes_copy(piece.key + 11, bytes_slice(chunk, 12, 4)); /* the message */
        }
        if (!fragments_add(reader->messages, &piece, err))
            return false;
    }
    return piece.data.len == 0 || !system_of(piece.label, route, &system) ||
           deliver(reader, flow, route, system, piece.data, err);
}

static bool may_be_signalling(const struct route *route, const struct flow *flow, bytes_t chunk)
{
    enum nas_system system = NAS_5GS;
    const bool has_ppid = chunk.len >= DATA_HEADER_LEN && chunk.data[0] == CHUNK_DATA;
    return (flow && flow->number != 0) ||
           system_of(has_ppid ? number_at(chunk, 12, 4) : 0, route, &system);
}

/* The checksum is not looked at: on the sending host it is often left to the network card. */
static bool take_packet(struct sctp_reader *reader, struct route route, bytes_t packet,
                        bool cut_short, struct vusim_error *err)
{
    route.from_port = (uint16_t)number_at(packet, 0, 2);
    route.to_port = (uint16_t)number_at(packet, 2, 2);
    struct flow_clues clues = {route, number_at(packet, 4, 4)};
    struct flow *flow = NULL;
    bytes_t rest = bytes_from(packet, COMMON_HEADER_LEN);
    while (rest.len >= CHUNK_HEADER_LEN) {
        const uint8_t type = rest.data[0];
        const size_t len = number_at(rest, 2, 2);
        if (len < CHUNK_HEADER_LEN || len > rest.len)
            break;
        const bytes_t chunk = bytes_slice(rest, 0, len);
        const bool is_data = type == CHUNK_DATA || type == CHUNK_I_DATA;
        rest = bytes_from(rest, len + pcap_padding(len));
        if (!flow && (is_data || type == CHUNK_SACK || type == CHUNK_INIT_ACK)) {
            clues.acknowledges = type == CHUNK_SACK;
            clues.acknowledged_tsn = number_at(chunk, 4, 4);
            flow = type == CHUNK_INIT_ACK
                       ? associations_start(reader->associations, &clues, number_at(chunk, 4, 4))
                       : associations_find(reader->associations, &clues);
            if (!flow)
                return out_of_memory(err);
        }
        if (is_data && !take_data(reader, flow, &route, chunk, err))
            return false;
    }
    if (cut_short)
        reader->summary->snapped += packet.len < 4 || may_be_signalling(&route, flow, rest);
    else if (rest.len > 0)
        reader->summary->malformed += may_be_signalling(&route, flow, rest);
    return true;
}

static bool take_ip_fragment(struct sctp_reader *reader, const struct packet_content *content,
                             struct vusim_error *err)
{
    if (content->cut_short) {
        reader->summary->snapped++;
        return true;
    }
    struct fragment piece = {
        .position = content->fragment_offset,
        .extent = content->message.len,
        .first = content->fragment_offset == 0,
        .last = !content->more_fragments,
        .time_us = reader->frame->time_us,
        .data = content->message,
    };
    struct writer key = WRITER_ON(piece.key);
    put_bytes(&key, BYTES_OF(content->route.from.octets));
    put_bytes(&key, BYTES_OF(content->route.to.octets));
    put_number(&key, 4, content->fragment_id);
    return fragments_add(reader->datagrams, &piece, err) &&
           (piece.data.len == 0 || take_packet(reader, content->route, piece.data, false, err));
}

/* With no addresses to go by, each interface and protocol counts as one association. */
static bool take_bare(struct sctp_reader *reader, const struct packet_content *content,
                      struct vusim_error *err)
{
    const enum nas_system system = content->kind == CONTENT_NGAP ? NAS_5GS : NAS_EPS;
    struct flow_clues clues = {content->route};
    if (content->cut_short) {
        reader->summary->snapped++;
        return true;
    }
    if (bytes_all(BYTES_OF(clues.route.from.octets), 0)) {
        store_number(clues.route.from.octets, 8,
                     (uint64_t)reader->frame->interface << 8 | content->kind);
        clues.route.to = clues.route.from;
    }
    struct flow *flow = associations_find(reader->associations, &clues);
    return flow ? deliver(reader, flow, &clues.route, system, content->message, err)
                : out_of_memory(err);
}

bool sctp_reader_take(struct sctp_reader *reader, const struct frame *frame,
                      const struct packet_content *content, struct vusim_error *err)
{
    reader->frame = frame;
    if (content->kind != CONTENT_SCTP)
        return take_bare(reader, content, err);
    if (content->more_fragments || content->fragment_offset > 0)
        return take_ip_fragment(reader, content, err);
    return take_packet(reader, content->route, content->message, content->cut_short, err);
}
