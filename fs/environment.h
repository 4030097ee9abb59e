/* Security environments, which say whether the universal PIN stands in (TS 102 221 9.3.1). `adf` is
 * that of the active application, or FILE_NONE. */
#ifndef FS_ENVIRONMENT_H
#define FS_ENVIRONMENT_H

#include "fs/fs.h"

/* The application's PIN: the one that its ADF lists, if the card has that, and else PIN1. */
uint8_t environment_pin(const struct fs *fs, file_id adf);
/* SE00 or SE01, by table 9.1. A card without a universal PIN is always in SE01. */
uint8_t environment_id(const struct fs *fs, file_id adf);
/* The universal PIN's usage qualifier (9.5.2). */
bool environment_uses_universal_pin(const struct fs *fs, file_id adf);

#endif
