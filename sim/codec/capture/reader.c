#include "sim/codec/capture/reader.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/secret.h"
#include "sim/codec/capture/gsmtap.h"
#include "sim/codec/capture/packet.h"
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
    const char *name;
    FILE *file; /* NULL to read `rest` */
    bytes_t rest;
    captured_sink *sink;
    void *context;

    uint8_t *buffer; /* the present block or record */
    size_t len, capacity;
    bool little_endian;
    size_t packets;
    size_t interface_count;
    struct interface interfaces[CAPTURE_INTERFACES_MAX];
};

struct frame {
    const struct interface *interface;
    uint64_t ticks;
    bytes_t data;
    size_t original_len;
    bytes_t comment;
};

/* 0 past the end. */
static uint64_t number_in(bytes_t b, size_t offset, size_t len, bool little_endian)
{
    const bytes_t field = bytes_slice(b, offset, len);
    if (!little_endian)
        return bytes_number(field);
    uint64_t number = 0;
    for (size_t i = field.len; i-- > 0;)
        number = number << 8 | field.data[i];
    return number;
}

struct pcap_format pcap_format_of(bytes_t head)
{
    for (int little = 0; little <= 1; little++) {
        const uint64_t magic = number_in(head, 0, 4, little);
        if (magic == PCAP_MAGIC_MICROSECONDS || magic == PCAP_MAGIC_NANOSECONDS)
            return (struct pcap_format){FORMAT_PCAP, little, magic == PCAP_MAGIC_NANOSECONDS};
        if (magic == BLOCK_SECTION && number_in(head, 8, 4, little) == PCAPNG_BYTE_ORDER)
            return (struct pcap_format){FORMAT_PCAPNG, little};
    }
    return (struct pcap_format){FORMAT_UNKNOWN};
}

static bytes_t held(const struct reader *r)
{
    return bytes_at(r->buffer, r->len);
}

static uint32_t field(const struct reader *r, bytes_t b, size_t offset, size_t len)
{
    return (uint32_t)number_in(b, offset, len, r->little_endian);
}

static bool damaged(const struct reader *r, const char *cause, struct vusim_error *err)
{
    return bad_input(err, "%s: damaged after packet %zu: %s", r->name, r->packets, cause);
}

static void release_buffer(struct reader *r)
{
    if (r->buffer)
        secret_wipe(r->buffer, r->capacity);
    free(r->buffer);
}

/* Reads on until the buffer holds `len` bytes, or the file ends. */
static bool fill(struct reader *r, size_t len, struct vusim_error *err)
{
    if (len > CAPTURE_BLOCK_MAX)
        return bad_input(err,
                         "%s: after packet %zu comes a block of %zu bytes; the limit is %d MiB",
                         r->name, r->packets, len, CAPTURE_BLOCK_MAX >> 20);
    if (len > r->capacity) {
        uint8_t *larger = malloc(2 * len);
        if (!larger)
            return out_of_memory(err);
        bytes_copy(larger, held(r));
        release_buffer(r);
        r->buffer = larger;
        r->capacity = 2 * len;
    }
    if (r->file) {
        r->len += fread(r->buffer + r->len, 1, len - r->len, r->file);
        return !ferror(r->file) || bad_input(err, "%s: %s", r->name, strerror(errno));
    }
    const bytes_t taken = bytes_slice(r->rest, 0, len - r->len);
    bytes_copy(r->buffer + r->len, taken);
    r->len += taken.len;
    r->rest = bytes_from(r->rest, taken.len);
    return true;
}

static bool need(struct reader *r, size_t len, struct vusim_error *err)
{
    return fill(r, len, err) &&
           (r->len == len ||
            bad_input(err, "%s: the capture is cut short after packet %zu", r->name, r->packets));
}

/* Starts on the next block or record, of at least `len` bytes. */
static enum next begin(struct reader *r, size_t len, struct vusim_error *err)
{
    r->len = 0;
    if (!fill(r, len, err))
        return NEXT_ERROR;
    if (r->len == 0)
        return NEXT_END;
    return need(r, len, err) ? NEXT_ITEM : NEXT_ERROR;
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

static bool deliver(struct reader *r, const struct frame *frame, struct vusim_error *err)
{
    r->packets++;
    const struct packet_content content = packet_unwrap(frame->interface->link_type, frame->data);
    if (content.kind == CONTENT_OTHER)
        return true;
    const bool is_nas = content.kind == CONTENT_NAS;
    if (is_nas ? frame->data.len < frame->original_len : content.cut_short)
        return bad_input(err, "%s: packet %zu was only partly captured", r->name, r->packets);

    struct captured item = {
        .time_us = time_us(frame->interface, frame->ticks),
        .packet = r->packets,
        .is_nas = is_nas,
        .comment = frame->comment,
    };
    if (is_nas) {
        item.nas = content.message;
        return r->sink(r->context, &item, err);
    }
    struct gsmtap_message message;
    if (!gsmtap_parse(content.message, &message))
        return true;
    item.exchange = message.exchange;
    item.card = message.ours && content.source ? content.source - PACKET_LOOPBACK : 0;
    const bool ok = r->sink(r->context, &item, err);
    WIPE(message);
    return ok;
}

static bool read_pcap(struct reader *r, bool nanoseconds, struct vusim_error *err)
{
    if (!need(r, PCAP_HEADER_LEN, err))
        return false;
    const struct interface interface = {field(r, held(r), 20, 4) & 0xFFFF, nanoseconds ? 9 : 6};
    const uint64_t second = nanoseconds ? 1000000000 : 1000000;
    enum next next = NEXT_END;
    while ((next = begin(r, PCAP_RECORD_LEN, err)) == NEXT_ITEM) {
        const size_t len = field(r, held(r), 8, 4);
        if (!need(r, PCAP_RECORD_LEN + min_size(len, SIZE_MAX - PCAP_RECORD_LEN), err))
            return false;
        const bytes_t record = held(r);
        const struct frame frame = {&interface,
                                    field(r, record, 0, 4) * second + field(r, record, 4, 4),
                                    bytes_from(record, PCAP_RECORD_LEN), field(r, record, 12, 4)};
        if (!deliver(r, &frame, err))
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
        number_in(find_option(r, options, OPTION_TIME_OFFSET), 0, 8, r->little_endian),
    };
    return true;
}

static bool take_packet(struct reader *r, uint32_t type, bytes_t body, struct vusim_error *err)
{
    const bool simple = type == BLOCK_SIMPLE_PACKET;
    const uint32_t interface = simple ? 0 : field(r, body, 0, type == BLOCK_OLD_PACKET ? 2 : 4);
    if (interface >= r->interface_count)
        return damaged(r, "a packet names an interface that was not declared", err);
    struct frame frame = {&r->interfaces[interface]};
    if (simple) {
        frame.original_len = field(r, body, 0, 4);
        frame.data = bytes_slice(body, 4, frame.original_len);
        return deliver(r, &frame, err);
    }
    const size_t len = field(r, body, 12, 4);
    if (body.len < 20 || len > body.len - 20)
        return damaged(r, "a packet is longer than its block", err);
    frame.ticks = (uint64_t)field(r, body, 4, 4) << 32 | field(r, body, 8, 4);
    frame.original_len = field(r, body, 16, 4);
    frame.data = bytes_slice(body, 20, len);
    frame.comment = find_option(r, bytes_from(body, 20 + len + pcap_padding(len)), OPTION_COMMENT);
    return deliver(r, &frame, err);
}

/* The buffer holds the block's first BLOCK_FRAME_LEN bytes. */
static bool take_block(struct reader *r, struct vusim_error *err)
{
    const uint32_t type = field(r, held(r), 0, 4);
    if (type == BLOCK_SECTION) {
        const struct pcap_format format = pcap_format_of(held(r));
        if (format.kind != FORMAT_PCAPNG)
            return damaged(r, "a section has no byte order", err);
        r->little_endian = format.little_endian;
        r->interface_count = 0;
    }
    const size_t len = field(r, held(r), 4, 4);
    if (len < BLOCK_FRAME_LEN || len % 4 != 0)
        return damaged(r, "a block has an impossible length", err);
    if (!need(r, len, err))
        return false;
    if (field(r, held(r), len - 4, 4) != len)
        return damaged(r, "a block's two lengths differ", err);

    const bytes_t body = bytes_slice(held(r), 8, len - BLOCK_FRAME_LEN);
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

static bool read_any(struct reader *r, struct vusim_error *err)
{
    if (!fill(r, PCAP_MAGIC_LEN, err))
        return false;
    const struct pcap_format format = pcap_format_of(held(r));
    r->little_endian = format.little_endian;
    if (format.kind == FORMAT_PCAP)
        return read_pcap(r, format.nanoseconds, err);
    if (format.kind == FORMAT_PCAPNG)
        return read_pcapng(r, err);
    if (r->len == 0)
        return bad_input(err, "%s: the file is empty", r->name);
    if (bytes_start_with(held(r), bytes_of_text("\x1F\x8B")))
        return bad_input(err, "%s: the file is compressed; unpack it with gunzip", r->name);
    if (r->len < PCAP_MAGIC_LEN && field(r, held(r), 0, 4) == BLOCK_SECTION)
        return need(r, PCAP_MAGIC_LEN, err);
    return bad_input(err, "%s: not a pcap or pcapng capture", r->name);
}

static bool read_and_release(struct reader *r, struct vusim_error *err)
{
    const bool ok = read_any(r, err);
    release_buffer(r);
    return ok;
}

bool capture_read_bytes(const char *name, bytes_t file, captured_sink *sink, void *context,
                        struct vusim_error *err)
{
    struct reader r = {.name = name, .rest = file, .sink = sink, .context = context};
    return read_and_release(&r, err);
}

bool capture_read_file(const char *path, captured_sink *sink, void *context,
                       struct vusim_error *err)
{
    const bool is_stdin = strcmp(path, "-") == 0;
    FILE *file = is_stdin ? stdin : fopen(path, "rbe");
    if (!file)
        return bad_input(err, "%s: %s", path, strerror(errno));
    struct reader r = {
        .name = is_stdin ? "stdin" : path, .file = file, .sink = sink, .context = context};
    const bool ok = read_and_release(&r, err);
    if (!is_stdin)
        fclose(file);
    return ok;
}
