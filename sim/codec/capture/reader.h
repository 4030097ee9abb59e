/* Reads APDUs, NAS messages, NGAP and S1AP from a pcap or pcapng file, ours or another tool's. It
 * streams, in memory that the limits of frames.h, fragments.h and associations.h bound. */
#ifndef SIM_CODEC_CAPTURE_READER_H
#define SIM_CODEC_CAPTURE_READER_H

#include "sim/codec/capture/capture.h"
#include "sim/codec/capture/frames.h"
#include "sim/codec/capture/signalling.h"

enum {
    CAPTURE_HEAD_LEN = 12,
};

/* An APDU, or a 5GS NAS message or EAP packet with nothing around it. Its bytes are valid during
 * the callback. */
struct captured {
    uint64_t time_us;
    size_t packet; /* Wireshark's frame number */
    bool is_nas, is_eap;
    struct exchange exchange; /* if it is neither */
    bytes_t nas;              /* or the packet; each says its direction itself */
    bytes_t comment;
    uint32_t card; /* as capture_card_exchange() numbered it; 0 in another tool's capture */
};

/* False stops the reading, with the error that it set. */
typedef bool captured_sink(void *context, const struct captured *item, struct vusim_error *err);

struct capture_reading {
    captured_sink *captured; /* either may be NULL */
    signalling_sink *signalling;
    void *context;
    /* Gives what is whole of a file that is cut short, damaged or snapped, which is otherwise an
     * error. The summary says what was lost. */
    bool salvage;
};

/* Whether a source's first CAPTURE_HEAD_LEN bytes are those of a capture. */
bool capture_starts(bytes_t head);
/* Packets of other protocols are passed over. */
bool capture_read(struct source *source, const struct capture_reading *reading,
                  struct capture_summary *summary, struct vusim_error *err);

/* The same with only a `captured` sink, and no salvage. The path "-" is stdin. */
bool capture_read_file(const char *path, captured_sink *sink, void *context,
                       struct vusim_error *err);
bool capture_read_bytes(const char *name, bytes_t file, captured_sink *sink, void *context,
                        struct vusim_error *err);

#endif
