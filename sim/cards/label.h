/* The identities by which a card is picked and named. */
#ifndef SIM_CARDS_LABEL_H
#define SIM_CARDS_LABEL_H

#include "fs/coding.h"
#include "fs/fs.h"
#include "sim/support/error.h"

/* False, leaving "", if the card has none. */
bool card_imsi(const struct fs *fs, char imsi[IMSI_DIGITS_MAX + 1]);
bool card_iccid(const struct fs *fs, char iccid[ICCID_DIGITS_MAX + 1]);

/* Refuses an --imsi that no card could have. */
bool check_imsi_option(const char *imsi, struct vusim_error *err);

enum {
    CARD_LABEL_MAX = 4 * NAI_MAX + 8
};

/* How messages name a card: "imsi-…", "nai-…", "iccid-…" or "a card". Printable. */
const char *card_label(const struct fs *fs, char label[CARD_LABEL_MAX]);

#endif
