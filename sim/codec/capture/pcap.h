/* The numbers of the pcap and pcapng file formats. */
#ifndef SIM_CODEC_CAPTURE_PCAP_H
#define SIM_CODEC_CAPTURE_PCAP_H

#include "base/bytes.h"

#define PCAP_MAGIC_MICROSECONDS UINT32_C(0xA1B2C3D4)
#define PCAP_MAGIC_NANOSECONDS UINT32_C(0xA1B23C4D)

enum pcapng_block {
    BLOCK_INTERFACE = 1,
    BLOCK_OLD_PACKET = 2,
    BLOCK_SIMPLE_PACKET = 3,
    BLOCK_PACKET = 6,
    BLOCK_JOURNAL = 9,
    BLOCK_CUSTOM = 0xBAD,
    BLOCK_CUSTOM_PRIVATE = 0x40000BAD,
    BLOCK_SECTION = 0x0A0D0D0A,
};

enum pcapng_option {
    OPTION_END = 0,
    OPTION_COMMENT = 1,
    OPTION_INTERFACE_NAME = 2,
    OPTION_PACKET_FLAGS = 2,
    OPTION_APPLICATION = 4,
    OPTION_TIME_RESOLUTION = 9,
    OPTION_TIME_OFFSET = 14,
};

enum link_type {
    LINK_NULL = 0,
    LINK_ETHERNET = 1,
    LINK_RAW_BSD = 12,
    LINK_RAW = 101,
    LINK_LOOP = 108,
    LINK_COOKED = 113,
    LINK_SRSRAN_S1AP = 150, /* these two are for private use, and srsRAN writes them */
    LINK_SRSRAN_NGAP = 152,
    LINK_IPV4 = 228,
    LINK_IPV6 = 229,
    LINK_SCTP = 248,
    LINK_EXPORTED_PDU = 252,
    LINK_COOKED_2 = 276,
};

enum {
    PCAPNG_BYTE_ORDER = 0x1A2B3C4D,
    PCAP_MAGIC_LEN = 12, /* enough of a file to know its format */
};

struct pcap_format {
    enum {
        FORMAT_UNKNOWN,
        FORMAT_PCAP,
        FORMAT_PCAPNG
    } kind;
    bool little_endian;
    bool nanoseconds; /* of pcap */
};

struct pcap_format pcap_format_of(bytes_t head);

/* 0 past the end. */
static inline uint64_t pcap_number(bytes_t b, size_t offset, size_t len, bool little_endian)
{
    const bytes_t field = bytes_slice(b, offset, len);
    if (!little_endian)
        return bytes_number(field);
    uint64_t number = 0;
    for (size_t i = field.len; i-- > 0;)
        number = number << 8 | field.data[i];
    return number;
}

/* Blocks and options are padded to four bytes. */
static inline size_t pcap_padding(size_t len)
{
    return -len % 4;
}

#endif
