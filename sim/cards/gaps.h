/* What is not known of a card. */
#ifndef SIM_CARDS_GAPS_H
#define SIM_CARDS_GAPS_H

#include "fs/file.h"

/* What a file or a reader did not show, where a default or FF stands in. A report must
 * claim nothing about these. All zero for a card that is known whole. */
struct card_gaps {
    bool k, home_keys;
    bool access_rules; /* of the USIM's files */
    bool absent_files; /* the card may have files that `fs` lacks */
    uint8_t unread[FILES_MAX / 8];
};

static inline void gaps_mark_unread(struct card_gaps *gaps, file_id id)
{
    gaps->unread[id % FILES_MAX / 8] |= (uint8_t)(1U << id % 8);
}

static inline void gaps_mark_read(struct card_gaps *gaps, file_id id)
{
    gaps->unread[id % FILES_MAX / 8] &= (uint8_t) ~(1U << id % 8);
}

static inline bool gaps_is_unread(const struct card_gaps *gaps, file_id id)
{
    return gaps->unread[id % FILES_MAX / 8] >> id % 8 & 1;
}

#endif
