/* What is not known of a card. */
#ifndef SIM_CARDS_GAPS_H
#define SIM_CARDS_GAPS_H

#include "fs/file.h"
#include "fs/key_reference.h"

/* Single values that a source may lack. */
enum gap {
    GAP_IMSI = 1 << 0,
    GAP_ICCID = 1 << 1,
    GAP_MNC_LENGTH = 1 << 2,
    GAP_ACC = 1 << 3,
    GAP_ALGORITHM = 1 << 4,
    GAP_OPC = 1 << 5,
    GAP_RES_LENGTH = 1 << 6,
    GAP_SQN = 1 << 7,
    GAP_ROUTING_INDICATOR = 1 << 8,
    GAP_IMPI = 1 << 9,
    GAP_IMPU = 1 << 10,
    GAP_DOMAIN = 1 << 11,
};

/* What a file or a reader did not show, where a default or FF stands in. A report must
 * claim nothing about these. All zero for a card that is known whole. */
struct card_gaps {
    bool k, home_keys;
    bool access_rules; /* of the USIM's files */
    bool absent_files; /* the card may have files that `fs` lacks */
    /* The source gives a subscriber's values and no card: every other file, the services, and
     * which PINs are enabled are the default card's. */
    bool is_subscriber;
    uint16_t values;      /* enum gap */
    key_set pins, puks;   /* whose values are unknown, by pin_bit() */
    uint64_t network_sqn; /* with `is_subscriber`, unless GAP_SQN: the next that it sends */
    uint8_t unread[FILES_MAX / 8];
};

static inline bool gaps_lack(const struct card_gaps *gaps, enum gap value)
{
    return (gaps->values & value) != 0;
}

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
