/* The setting `aram`, both ways. */
#ifndef SIM_CARDS_PROFILE_ARAM_H
#define SIM_CARDS_PROFILE_ARAM_H

#include "sim/cards/profile/layer.h"

layer_step apply_aram;
/* Writes nothing for a card without an ARA-M. */
void put_aram_settings(struct writer *text, const struct fs *fs);

#endif
