#include "sim/codec/capture/reader.h"

#include "base/secret.h"
#include "sim/codec/capture/gsmtap.h"
#include "sim/codec/capture/pcap.h"
#include "sim/codec/capture/sctp.h"

struct reader {
    const char *name;
    const struct capture_reading *reading;
    struct capture_summary *summary;
    struct sctp_reader *sctp; /* NULL unless signalling is wanted */
};

static bool partly_captured(const struct reader *r, const struct frame *frame,
                            struct vusim_error *err)
{
    return r->reading->salvage ||
           bad_input(err, "%s: packet %zu was only partly captured", r->name, frame->number);
}

static bool take_card_or_nas(const struct reader *r, const struct frame *frame,
                             const struct packet_content *content, struct vusim_error *err)
{
    const struct capture_reading *reading = r->reading;
    if (content->cut_short) {
        r->summary->snapped++;
        return partly_captured(r, frame, err);
    }
    struct captured item = {
        .time_us = frame->time_us,
        .packet = frame->number,
        .is_nas = content->kind == CONTENT_NAS,
        .is_eap = content->kind == CONTENT_EAP,
        .comment = frame->comment,
    };
    if (item.is_nas || item.is_eap) {
        item.nas = content->message;
        return reading->captured(reading->context, &item, err);
    }
    struct gsmtap_message message;
    if (!gsmtap_parse(content->message, &message))
        return true;
    const uint32_t source = ip_address_v4(&content->route.from);
    item.exchange = message.exchange;
    item.card = message.ours && source ? source - PACKET_LOOPBACK : 0;
    const bool ok = reading->captured(reading->context, &item, err);
    WIPE(message);
    return ok;
}

static bool take_frame(void *context, const struct frame *frame, struct vusim_error *err)
{
    const struct reader *r = context;
    struct packet_content content;
    packet_unwrap(frame->link_type, frame->data, frame->data.len < frame->original_len, &content);
    r->summary->packets = frame->number;
    if (content.kind == CONTENT_UNREAD) {
        r->summary->unread++;
        r->summary->unread_link_type = frame->link_type;
        return true;
    }
    if (content.kind == CONTENT_GSMTAP || content.kind == CONTENT_NAS ||
        content.kind == CONTENT_EAP)
        return !r->reading->captured || take_card_or_nas(r, frame, &content, err);
    if (content.kind == CONTENT_OTHER || !r->sctp)
        return true;
    const size_t snapped = r->summary->snapped;
    return sctp_reader_take(r->sctp, frame, &content, err) &&
           (r->summary->snapped == snapped || partly_captured(r, frame, err));
}

bool capture_read(struct source *source, const struct capture_reading *reading,
                  struct capture_summary *summary, struct vusim_error *err)
{
    struct reader r = {source_name(source), reading, summary};
    *summary = (struct capture_summary){0};
    if (reading->signalling) {
        r.sctp = sctp_reader_new(reading->signalling, reading->context, summary);
        if (!r.sctp)
            return out_of_memory(err);
    }
    const enum frames_end end = frames_read(source, take_frame, &r, err);
    sctp_reader_finish(r.sctp);
    summary->broken_off = end == FRAMES_BROKEN_OFF;
    if (summary->broken_off)
        summary->ending = *err;
    return end == FRAMES_WHOLE || (summary->broken_off && reading->salvage);
}

bool capture_starts(bytes_t head)
{
    return pcap_format_of(head).kind != FORMAT_UNKNOWN;
}

static bool read_and_close(struct source *source, captured_sink *sink, void *context,
                           struct vusim_error *err)
{
    const struct capture_reading reading = {.captured = sink, .context = context};
    struct capture_summary summary;
    const bool ok = source && capture_read(source, &reading, &summary, err);
    source_close(source);
    return ok;
}

bool capture_read_bytes(const char *name, bytes_t file, captured_sink *sink, void *context,
                        struct vusim_error *err)
{
    return read_and_close(source_on_bytes(name, file, err), sink, context, err);
}

bool capture_read_file(const char *path, captured_sink *sink, void *context,
                       struct vusim_error *err)
{
    return read_and_close(source_open(path, err), sink, context, err);
}
