/* The setting `ota`, as an export writes it. */
#ifndef SIM_CARDS_PROFILE_OTA_H
#define SIM_CARDS_PROFILE_OTA_H

#include "base/writer.h"
#include "fs/fs.h"

/* Writes nothing for a card that is not managed over the air. Without `secrets` it leaves out KIc
 * and KID, and says whether there were any. */
bool put_ota_settings(struct writer *text, const struct fs *fs, bool secrets);

#endif
