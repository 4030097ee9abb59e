/* Tells which SCTP association a packet belongs to, and which of its chunks have been seen.
 *
 * Ports and the verification tag name one direction whatever addresses it uses (RFC 9260 8.5),
 * which covers multi-homing and a packet captured on both sides of address translation. The two
 * directions are paired by their addresses, by the handshake, or by what a SACK acknowledges. */
#ifndef SIM_CODEC_CAPTURE_ASSOCIATIONS_H
#define SIM_CODEC_CAPTURE_ASSOCIATIONS_H

#include "sim/codec/capture/packet.h"
#include "sim/codec/ngap/message.h"

enum {
    ASSOCIATIONS_MAX = 8192, /* at once; one more forgets the one that has been silent longest */
    TSN_WINDOW = 8192,       /* how many chunks back a retransmission is known for one */
};

/* One direction of an association. */
struct flow {
    struct flow *reverse;
    uint64_t serial;         /* no other flow has had it */
    uint32_t number;         /* the association's; 0 until flow_association() */
    enum ngap_sender sender; /* for the caller to note */

    bool has_tag, has_data;
    uint32_t tag;
    uint64_t lowest, highest, seen; /* TSNs, counted on past 32 bits */
    uint8_t window[TSN_WINDOW / 8];
};

/* What a packet says of its association. */
struct flow_clues {
    struct route route;
    uint32_t tag;
    bool acknowledges;
    uint32_t acknowledged_tsn;
};

/* NULL if memory ran out, here and in the next two. A flow lasts until the next call of those. */
struct associations *associations_new(void);
struct flow *associations_find(struct associations *all, const struct flow_clues *clues);
/* For an INIT ACK, which starts an association and gives the tag of the reverse direction. */
struct flow *associations_start(struct associations *all, const struct flow_clues *clues,
                                uint32_t reverse_tag);
void associations_free(struct associations *all);

/* Numbers associations from 1, as they are first asked for. */
uint32_t flow_association(struct associations *all, struct flow *flow);
/* False if the chunk has been seen. `position` is its TSN, counted on past 32 bits. */
bool flow_take(struct associations *all, struct flow *flow, uint32_t tsn, uint64_t *position);

/* Of the numbered associations: the chunks that the TSNs show to be missing, and how many
 * associations were forgotten for the limit. */
size_t associations_missing(const struct associations *all);
size_t associations_forgotten(const struct associations *all);

#endif
