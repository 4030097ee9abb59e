/* The marks on a card's values that only stand in for ones that nobody gave. They are an entry of
 * the vault, so they go with the card into a store and through every setting. */
#ifndef SIM_CARDS_PROFILE_STAND_INS_H
#define SIM_CARDS_PROFILE_STAND_INS_H

#include "fs/vault.h"
#include "sim/cards/gaps.h"
#include "sim/support/error.h"

/* VAULT_STAND_INS is a byte of these, then the numbers of files. Card stores keep the values. */
enum stand_in {
    STAND_IN_K = 1 << 0,
    STAND_IN_OPC = 1 << 1,
    STAND_IN_SQN = 1 << 2,
    STAND_IN_PINS = 1 << 3,
    STAND_IN_HOME_KEYS = 1 << 4,
    STAND_IN_ACCESS_RULES = 1 << 5,
    STAND_IN_ABSENT_FILES = 1 << 6,
    STAND_IN_ALGORITHM = 1 << 7,
};

/* The marks that still hold: one on a value that has been changed since is left out. `files`, if
 * not NULL, gains the unread files. */
unsigned stand_ins_read(const struct fs *fs, struct card_gaps *files);
/* Replaces the marks by `marks` and the unread ones of `files`. Does not commit. */
sw_t stand_ins_write(struct fs *fs, unsigned marks, const struct card_gaps *files);

/* Adds the card's marks to `gaps`. */
void stand_ins_to_gaps(const struct fs *fs, struct card_gaps *gaps);
/* The same, but first marks the card with what its reader found missing, and commits. */
bool stand_ins_exchange(struct fs *fs, struct card_gaps *gaps, struct vusim_error *err);

#endif
