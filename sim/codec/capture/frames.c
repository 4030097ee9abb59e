#include "sim/codec/capture/frames.h"

#include <inttypes.h>

#include "sim/codec/capture/pcap.h"

enum {
    PCAP_HEADER_LEN = 24,
    PCAP_RECORD_LEN = 16,
    BLOCK_FRAME_LEN = 12, /* the type, and the length twice */
    RESOLUTION_BINARY = 0x80,
};

struct interface {
    uint32_t link_type;
    uint8_t resolution; /* as pcapng's if_tsresol */
    uint64_t offset_s;
};

struct reader {
    struct source *source;
    const char *name;
    frame_sink *sink;
    void *context;

    bytes_t held; /* the present block or record */
    bool little_endian;
    bool broken_off;
    size_t packets;
    size_t interface_count;
    struct interface interfaces[CAPTURE_INTERFACES_MAX];
};

static uint32_t field(const struct reader *r, bytes_t b, size_t offset, size_t len)
{
    return (uint32_t)pcap_number(b, offset, len, r->little_endian);
}

static bool damaged(struct reader *r, const char *cause, struct vusim_error *err)
{
    r->broken_off = true;
    return bad_input(err, "%s: damaged after packet %zu: %s", r->name, r->packets, cause);
}

static bool ended_early(struct reader *r, struct vusim_error *err)
{
    const char *damage = source_damage(r->source);
    r->broken_off = true;
    return bad_input(err, "%s: the %s %s after packet %zu", r->name,
                     damage ? "gzipped capture" : "capture", damage ? damage : "is cut short",
                     r->packets);
}

/* Reads on until `len` bytes are held. */
static bool need(struct reader *r, uint64_t len, struct vusim_error *err)
{
    if (len > CAPTURE_BLOCK_MAX) {
        r->broken_off = true;
        return bad_input(
            err, "%s: after packet %zu comes a block of %" PRIu64 " bytes; the limit is %d MiB",
            r->name, r->packets, len, CAPTURE_BLOCK_MAX >> 20);
    }
    return source_peek(r->source, (size_t)len, &r->held, err) &&
           (r->held.len == len || ended_early(r, err));
}

/* Starts on the next block or record, of at least `len` bytes. */
static enum next begin(struct reader *r, size_t len, struct vusim_error *err)
{
    source_skip(r->source, r->held.len);
    if (!source_peek(r->source, len, &r->held, err))
        return NEXT_ERROR;
    if (r->held.len == 0 && !source_damage(r->source))
        return NEXT_END;
    return r->held.len == len || ended_early(r, err) ? NEXT_ITEM : NEXT_ERROR;
}

static uint64_t time_us(const struct interface *interface, uint64_t ticks)
{
    unsigned exponent = interface->resolution & ~(unsigned)RESOLUTION_BINARY;
    if (interface->resolution & RESOLUTION_BINARY) {
        for (; exponent > 32; exponent--)
            ticks /= 2;
        const uint64_t second = UINT64_C(1) << exponent;
        ticks = ticks / second * 1000000 + ticks % second * 1000000 / second;
    } else {
        for (; exponent > 6; exponent--)
            ticks /= 10;
        for (; exponent < 6; exponent++)
            ticks *= 10;
    }
    return ticks + interface->offset_s * 1000000;
}

static bool deliver(struct reader *r, struct frame *frame, uint64_t ticks, struct vusim_error *err)
{
    const struct interface *interface = &r->interfaces[frame->interface];
    frame->number = ++r->packets;
    frame->time_us = time_us(interface, ticks);
    frame->link_type = interface->link_type;
    return r->sink(r->context, frame, err);
}

static bool read_pcap(struct reader *r, bool nanoseconds, struct vusim_error *err)
{
    if (!need(r, PCAP_HEADER_LEN, err))
        return false;
    r->interfaces[0] = (struct interface){field(r, r->held, 20, 4) & 0xFFFF, nanoseconds ? 9 : 6};
    const uint64_t second = nanoseconds ? 1000000000 : 1000000;
    enum next next = NEXT_END;
    while ((next = begin(r, PCAP_RECORD_LEN, err)) == NEXT_ITEM) {
        if (!need(r, (uint64_t)PCAP_RECORD_LEN + field(r, r->held, 8, 4), err))
            return false;
        const bytes_t record = r->held;
        struct frame frame = {.data = bytes_from(record, PCAP_RECORD_LEN),
                              .original_len = field(r, record, 12, 4)};
        if (!deliver(r, &frame, field(r, record, 0, 4) * second + field(r, record, 4, 4), err))
            return false;
    }
    return next == NEXT_END;
}

/* The first of its kind; empty if there is none. */
static bytes_t find_option(const struct reader *r, bytes_t options, enum pcapng_option wanted)
{
    while (field(r, options, 0, 2) != OPTION_END) {
        const size_t len = field(r, options, 2, 2);
        if (field(r, options, 0, 2) == wanted)
            return bytes_slice(options, 4, len);
        options = bytes_from(options, 4 + len + pcap_padding(len));
    }
    return NO_BYTES;
}

static bool take_interface(struct reader *r, bytes_t body, struct vusim_error *err)
{
    if (r->interface_count == CAPTURE_INTERFACES_MAX)
        return bad_input(err, "%s: more than %d interfaces", r->name, CAPTURE_INTERFACES_MAX);
    const bytes_t options = bytes_from(body, 8);
    const bytes_t resolution = find_option(r, options, OPTION_TIME_RESOLUTION);
    r->interfaces[r->interface_count++] = (struct interface){
        field(r, body, 0, 2),
        resolution.len > 0 ? resolution.data[0] : 6,
        pcap_number(find_option(r, options, OPTION_TIME_OFFSET), 0, 8, r->little_endian),
    };
    return true;
}

static bool take_packet(struct reader *r, uint32_t type, bytes_t body, struct vusim_error *err)
{
    const bool simple = type == BLOCK_SIMPLE_PACKET;
    const uint32_t interface = simple ? 0 : field(r, body, 0, type == BLOCK_OLD_PACKET ? 2 : 4);
    if (interface >= r->interface_count)
        return damaged(r, "a packet names an interface that was not declared", err);
    struct frame frame = {.interface = interface};
    if (simple) {
        frame.original_len = field(r, body, 0, 4);
        frame.data = bytes_slice(body, 4, frame.original_len);
        return deliver(r, &frame, 0, err);
    }
    const size_t len = field(r, body, 12, 4);
    if (body.len < 20 || len > body.len - 20)
        return damaged(r, "a packet is longer than its block", err);
    const uint64_t ticks = (uint64_t)field(r, body, 4, 4) << 32 | field(r, body, 8, 4);
    frame.original_len = field(r, body, 16, 4);
    frame.data = bytes_slice(body, 20, len);
    frame.comment = find_option(r, bytes_from(body, 20 + len + pcap_padding(len)), OPTION_COMMENT);
    return deliver(r, &frame, ticks, err);
}

/* The block's first BLOCK_FRAME_LEN bytes are held. */
static bool take_block(struct reader *r, struct vusim_error *err)
{
    const uint32_t type = field(r, r->held, 0, 4);
    if (type == BLOCK_SECTION) {
        const struct pcap_format format = pcap_format_of(r->held);
        if (format.kind != FORMAT_PCAPNG)
            return damaged(r, "a section has no byte order", err);
        r->little_endian = format.little_endian;
        r->interface_count = 0;
    }
    const size_t len = field(r, r->held, 4, 4);
    if (len < BLOCK_FRAME_LEN || len % 4 != 0)
        return damaged(r, "a block has an impossible length", err);
    if (!need(r, len, err))
        return false;
    if (field(r, r->held, len - 4, 4) != len)
        return damaged(r, "a block's two lengths differ", err);

    const bytes_t body = bytes_slice(r->held, 8, len - BLOCK_FRAME_LEN);
    if (type == BLOCK_INTERFACE)
        return take_interface(r, body, err);
    if (type == BLOCK_PACKET || type == BLOCK_SIMPLE_PACKET || type == BLOCK_OLD_PACKET)
        return take_packet(r, type, body, err);
    /* Wireshark numbers these as frames. */
    r->packets += type == BLOCK_JOURNAL || type == BLOCK_CUSTOM || type == BLOCK_CUSTOM_PRIVATE;
    return true;
}

static bool read_pcapng(struct reader *r, struct vusim_error *err)
{
    enum next next = NEXT_ITEM;
    for (; next == NEXT_ITEM; next = begin(r, BLOCK_FRAME_LEN, err))
        if (!take_block(r, err))
            return false;
    return next == NEXT_END;
}

static const char *packer_of(bytes_t head)
{
    static const char *const packers[][2] = {
        {"\x28\xB5\x2F\xFD", "zstd"}, {"\xFD\x37zXZ", "xz"},
        {"\x04\x22\x4D\x18", "lz4"},  {"BZh", "bzip2"},
        {"PK\x03\x04", "zip"},        {"\x1F\x8B", "gzip, twice"},
    };
    for (size_t i = 0; i < COUNT_OF(packers); i++)
        if (bytes_start_with(head, bytes_of_text(packers[i][0])))
            return packers[i][1];
    return NULL;
}

static bool read_any(struct reader *r, struct vusim_error *err)
{
    if (!source_peek(r->source, PCAP_MAGIC_LEN, &r->held, err))
        return false;
    const struct pcap_format format = pcap_format_of(r->held);
    r->little_endian = format.little_endian;
    if (format.kind == FORMAT_PCAP)
        return read_pcap(r, format.nanoseconds, err);
    if (format.kind == FORMAT_PCAPNG)
        return read_pcapng(r, err);
    if (source_damage(r->source) && r->held.len < PCAP_MAGIC_LEN)
        return bad_input(err, "%s: the gzipped file %s", r->name, source_damage(r->source));
    if (r->held.len == 0)
        return bad_input(err, "%s: the file is empty", r->name);
    const char *packer = packer_of(r->held);
    if (packer)
        return bad_input(err, "%s: the file is compressed with %s; unpack it first", r->name,
                         packer);
    if (r->held.len < PCAP_MAGIC_LEN && field(r, r->held, 0, 4) == BLOCK_SECTION)
        return ended_early(r, err);
    return bad_input(err, "%s: not a pcap or pcapng capture", r->name);
}

enum frames_end frames_read(struct source *source, frame_sink *sink, void *context,
                            struct vusim_error *err)
{
    struct reader r = {source, source_name(source), sink, context};
    if (read_any(&r, err))
        return FRAMES_WHOLE;
    return r.broken_off && r.packets > 0 ? FRAMES_BROKEN_OFF : FRAMES_FAILED;
}
