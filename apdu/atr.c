#include "apdu/atr.h"

/* ISO/IEC 7816-4 8.1.1 */
enum {
    CATEGORY_WITH_STATUS = 0x00, /* three bytes of status follow the objects */
    CATEGORY_OBJECTS = 0x80,
    TAG_CAPABILITIES = 0x7,

    CHANNEL_ASSIGNMENT = 0x18,
    CHANNEL_COUNT = 0x07, /* less one; all set means eight or more */
};

static bytes_t historical_bytes(bytes_t atr)
{
    size_t at = 1; /* T0, then each TD */
    for (bool more = true; more;) {
        if (at >= atr.len)
            return NO_BYTES;
        more = atr.data[at] & 0x80;
        at += (size_t)__builtin_popcount(atr.data[at] >> 4);
    }
    return bytes_slice(atr, at + 1, atr.data[1] & 0x0F);
}

static bytes_t capabilities(bytes_t historical)
{
    bytes_t objects = NO_BYTES;
    if (historical.len > 0 && historical.data[0] == CATEGORY_OBJECTS)
        objects = bytes_from(historical, 1);
    else if (historical.len > 4 && historical.data[0] == CATEGORY_WITH_STATUS)
        objects = bytes_slice(historical, 1, historical.len - 4);
    for (; objects.len > 0; objects = bytes_from(objects, 1U + (objects.data[0] & 0x0F)))
        if (objects.data[0] >> 4 == TAG_CAPABILITIES)
            return bytes_slice(objects, 1, objects.data[0] & 0x0F);
    return NO_BYTES;
}

/* A card that says nothing has the basic channel alone (TS 102 221 10.1.1). */
uint8_t atr_channels(bytes_t atr)
{
    const bytes_t tables = capabilities(historical_bytes(atr));
    if (tables.len < 3 || !(tables.data[2] & CHANNEL_ASSIGNMENT))
        return 1;
    const uint8_t count = tables.data[2] & CHANNEL_COUNT;
    return count == CHANNEL_COUNT ? CHANNELS_MAX : (uint8_t)(count + 1);
}
