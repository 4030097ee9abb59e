/* The frames of a pcap or pcapng file, in either byte order. */
#ifndef SIM_CODEC_CAPTURE_FRAMES_H
#define SIM_CODEC_CAPTURE_FRAMES_H

#include "sim/codec/capture/source.h"

enum {
    CAPTURE_BLOCK_MAX = 16 * 1024 * 1024, /* a packet, or any other block */
    CAPTURE_INTERFACES_MAX = 1024,
};

/* Its bytes are valid during the callback. */
struct frame {
    size_t number; /* Wireshark's */
    uint64_t time_us;
    uint32_t interface, link_type;
    bytes_t data;
    size_t original_len; /* above the data's if the snapshot length cut it */
    bytes_t comment;
};

/* False stops the reading, with the error that it set. */
typedef bool frame_sink(void *context, const struct frame *frame, struct vusim_error *err);

enum frames_end {
    FRAMES_WHOLE,
    FRAMES_BROKEN_OFF, /* a capture, but from some point on cut short or damaged */
    FRAMES_FAILED,
};

/* Sets the error unless the file was whole. */
enum frames_end frames_read(struct source *source, frame_sink *sink, void *context,
                            struct vusim_error *err);

#endif
