/* Reads APDUs and NAS messages back from a pcap or pcapng file, ours or another tool's. */
#ifndef SIM_CODEC_CAPTURE_READER_H
#define SIM_CODEC_CAPTURE_READER_H

#include "sim/codec/capture/capture.h"

enum {
    CAPTURE_BLOCK_MAX = 16 * 1024 * 1024, /* a packet, or any other block */
    CAPTURE_INTERFACES_MAX = 1024,
};

/* Its bytes are valid during the callback. */
struct captured {
    uint64_t time_us;
    size_t packet; /* Wireshark's frame number */
    bool is_nas;
    struct exchange exchange; /* unless `is_nas` */
    bytes_t nas;              /* its direction is in its message type */
    bytes_t comment;
    uint32_t card; /* as capture_card_exchange() numbered it; 0 in another tool's capture */
};

/* False stops the reading, with the error that it set. */
typedef bool captured_sink(void *context, const struct captured *item, struct vusim_error *err);

/* Packets of other protocols are passed over. The path "-" is stdin. */
bool capture_read_file(const char *path, captured_sink *sink, void *context,
                       struct vusim_error *err);
bool capture_read_bytes(const char *name, bytes_t file, captured_sink *sink, void *context,
                        struct vusim_error *err);

#endif
