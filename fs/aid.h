/* The two AID ranges of the USIM (TS 31.102 N.1; TS 101 220 annex E). */
#ifndef FS_AID_H
#define FS_AID_H

#include "fs/fs.h"

/* The second byte of the application code, which is byte 7 of the AID. */
enum usim_range {
    USIM_WITH_IMSI = 0x02,
    USIM_WITHOUT_IMSI = 0x0B,
};

/* Writes a USIM's AID as it is in `range`, and returns that. */
bytes_t aid_in_range(bytes_t aid, enum usim_range range, uint8_t buffer[AID_MAX]);

/* Whether a whole or partial name selects the application with `aid`. Many programs know only the
 * range of a USIM with an IMSI, so on a card that has none the other USIM answers to both. */
bool aid_selects(const struct fs *fs, bytes_t aid, bytes_t name);

#endif
