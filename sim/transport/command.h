/* The parts of a command that a terminal builds. */
#ifndef SIM_TRANSPORT_COMMAND_H
#define SIM_TRANSPORT_COMMAND_H

#include "apdu/apdu.h"

/* An Le, where it is no count. */
enum {
    LE_NONE = 0,           /* the command gets no data back */
    LE_ANY = APDU_DATA_MAX /* as much as the card has */
};

/* `p2` may be an offset, whose high byte is P1. */
static inline uint32_t command_header(uint8_t cla, uint8_t ins, size_t p1, size_t p2)
{
    return (uint32_t)cla << 24 | (uint32_t)ins << 16 | (uint32_t)(p1 << 8 | p2);
}

#endif
