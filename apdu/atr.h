/* What an answer to reset promises (ISO/IEC 7816-3 8.2, TS 102 221 6.3.1). */
#ifndef APDU_ATR_H
#define APDU_ATR_H

#include "base/bytes.h"

enum {
    CHANNELS_STANDARD = 4, /* those of TS 102 221 table 10.3 */
    CHANNELS_MAX = 20,
};

/* How many logical channels, the basic one included: from 1 to CHANNELS_MAX. */
uint8_t atr_channels(bytes_t atr);

#endif
