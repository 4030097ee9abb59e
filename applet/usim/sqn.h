/* The sequence number array (TS 33.102 C.2), in the vault. SQN = SEQ ‖ IND. The USIM and the ISIM
 * share it, so no AUTN is good for both. */
#ifndef APPLET_USIM_SQN_H
#define APPLET_USIM_SQN_H

#include "crypto/aka.h"
#include "fs/fs.h"

enum {
    SQN_IND_BITS_MAX = 10
};

/* The values are kept in card stores. */
enum sqn_check {
    SQN_CHECK_AUTO = 0, /* on, but for the test algorithm (TS 34.108 8.1.2) */
    SQN_CHECK_ON = 1,
    SQN_CHECK_OFF = 2,
};

struct sqn_config {
    enum sqn_check check;
    uint8_t ind_bits;
    uint64_t delta;     /* Δ: how far SEQ may run ahead of the highest; 0 for no limit */
    uint64_t age_limit; /* L: how far behind the highest is too far; 0 for no limit */
};

#define SQN_USUAL_CONFIG ((struct sqn_config){SQN_CHECK_AUTO, 5, 1U << 28, 1U << 28})

/* A view of the stored array, valid as long as a file's contents are. */
struct sqn_state {
    struct sqn_config config;
    uint64_t highest; /* SQN_MS: the highest SQN accepted, or 0 */
    bytes_t array;
    file_id file;
};

enum sqn_verdict {
    SQN_FRESH,
    SQN_TOO_FAR_AHEAD,
    SQN_TOO_OLD,
    SQN_REPLAYED, /* SEQ is not above the entry for its IND */
};

/* False if the card has no sound array. */
bool sqn_read(const struct fs *fs, struct sqn_state *state);
/* The highest SEQ accepted with this IND. */
uint64_t sqn_entry(const struct sqn_state *state, size_t ind);
/* The fewest SQNs that give this array again when accepted, and their count. */
size_t sqn_used(const struct sqn_state *state, uint64_t used[1 << SQN_IND_BITS_MAX]);
bool sqn_is_checked(const struct sqn_config *config, enum aka_algorithm algorithm);
enum sqn_verdict sqn_judge(const struct sqn_state *state, uint64_t sqn);

/* Starts an array of zeros. */
sw_t sqn_reset(struct fs *fs, const struct sqn_config *config);
/* The same, but what the card has accepted stays used. */
sw_t sqn_reconfigure(struct fs *fs, const struct sqn_config *config);
/* Notes `sqn` as used, without judging it; no entry ever goes down. */
sw_t sqn_accept(struct fs *fs, uint64_t sqn);
/* The same, for a caller that has just read the state. */
sw_t sqn_accept_into(struct fs *fs, const struct sqn_state *state, uint64_t sqn);

#endif
