/* Joins what came in pieces, in any order: IP datagrams and SCTP messages. */
#ifndef SIM_CODEC_CAPTURE_FRAGMENTS_H
#define SIM_CODEC_CAPTURE_FRAGMENTS_H

#include "base/bytes.h"
#include "sim/support/error.h"

enum {
    FRAGMENTS_MAX = 1024,             /* that wait at once; one more drops the oldest */
    FRAGMENTS_WHOLE_MAX = 256 * 1024, /* what they may add up to */
    FRAGMENT_KEY_LEN = 40,
};

struct fragment {
    uint8_t key[FRAGMENT_KEY_LEN]; /* the same for all pieces of one whole */
    uint64_t position, extent;     /* the next piece is at position + extent */
    bool first, last;
    uint32_t label; /* the first piece's is the whole's */
    uint64_t time_us;
    bytes_t data;
};

/* Pieces that are further apart in time than `lifetime_us` are not joined. NULL if memory ran out.
 */
struct fragments *fragments_new(uint64_t lifetime_us);
void fragments_free(struct fragments *fragments);

/* Copies the piece. If it completes a whole, it becomes that whole, with data that last until the
 * next call; otherwise its data become empty. False only if memory ran out. */
bool fragments_add(struct fragments *fragments, struct fragment *piece, struct vusim_error *err);
/* How many pieces have so far been part of no whole. */
size_t fragments_unjoined(const struct fragments *fragments);

#endif
