/* Settings that are legal, but give a card that their author is unlikely to want. */
#ifndef SIM_CARDS_PROFILE_WARNINGS_H
#define SIM_CARDS_PROFILE_WARNINGS_H

#include "fs/fs.h"
#include "sim/support/yaml/node.h"

enum {
    WARNING_PLACE_MAX = 160
};

/* For one card or many; each kind of warning is given once. All zero but for `notes` at first. */
struct profile_warnings {
    note_sink *notes;
    /* Where a setting was given without its partner; "" if it was not. */
    char lone_k[WARNING_PLACE_MAX], lone_imsi[WARNING_PLACE_MAX];
    bool said_k, said_imsi, is_past_first_card;
};

/* Call after each profile that has been applied to `fs`, a base before what rests on it, */
void warnings_add(struct profile_warnings *warnings, const struct node *profile,
                  const struct fs *fs);
/* and this for the last, which may be NULL, once the card is complete. */
void warnings_finish(struct profile_warnings *warnings, const struct node *profile,
                     const struct fs *fs);

/* Whether it warned that the card's MNC length does not suit the IMSI given at `place`. */
bool warn_of_mnc_length(note_sink *notes, const char *place, const char *imsi, const struct fs *fs);

#endif
