/* The setting `aram`, as an export writes it. */
#ifndef SIM_CARDS_PROFILE_ARAM_H
#define SIM_CARDS_PROFILE_ARAM_H

#include "base/writer.h"
#include "fs/fs.h"

/* Writes nothing for a card without an ARA-M. */
void put_aram_settings(struct writer *text, const struct fs *fs);

#endif
