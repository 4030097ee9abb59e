#include "sim/codec/capture/pcap.h"

struct pcap_format pcap_format_of(bytes_t head)
{
    for (int little = 0; little <= 1; little++) {
        const uint64_t magic = pcap_number(head, 0, 4, little);
        if (magic == PCAP_MAGIC_MICROSECONDS || magic == PCAP_MAGIC_NANOSECONDS)
            return (struct pcap_format){FORMAT_PCAP, little, magic == PCAP_MAGIC_NANOSECONDS};
        if (magic == BLOCK_SECTION && pcap_number(head, 8, 4, little) == PCAPNG_BYTE_ORDER)
            return (struct pcap_format){FORMAT_PCAPNG, little};
    }
    return (struct pcap_format){FORMAT_UNKNOWN};
}
