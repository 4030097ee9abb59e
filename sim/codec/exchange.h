/* What passes between a terminal and a card. */
#ifndef SIM_CODEC_EXCHANGE_H
#define SIM_CODEC_EXCHANGE_H

#include "apdu/apdu.h"

/* One exchange on the wire, or with `reset` a reset whose ATR is in `data`. */
struct exchange {
    bool reset;
    bytes_t command;
    bytes_t data;
    sw_t sw;
};

#endif
