/* The setting `unknown`, which marks the values that are only stand-ins. */
#ifndef SIM_CARDS_PROFILE_UNKNOWN_H
#define SIM_CARDS_PROFILE_UNKNOWN_H

#include "sim/cards/profile/layer.h"
#include "sim/cards/profile/stand_ins.h"

/* Writes the setting, if anything is unknown. Without `secrets`, those are. */
void put_unknown_setting(struct writer *text, const struct fs *fs, bool secrets);

#endif
