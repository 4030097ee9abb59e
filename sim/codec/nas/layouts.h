/* Each NAS message as a table of its elements. */
#ifndef SIM_CODEC_NAS_LAYOUTS_H
#define SIM_CODEC_NAS_LAYOUTS_H

#include "sim/codec/nas/message.h"

enum {
    LAYOUT_ELEMENTS_MAX = 13, /* with the empty row that ends them */
    IEI_HALF_OCTET = 0x80,    /* from here on, the value shares the identifier's octet */
};

/* How an element gives its length (TS 24.007 11.2.1.1). */
struct element_layout {
    enum nas_element ie; /* IE_COUNT for one that is only passed over */
    uint8_t iei;         /* 0 for a mandatory element */
    uint8_t length_size; /* 0, 1 or 2 octets */
    uint8_t fixed_len;   /* where `length_size` is 0 */
};

enum layout_flag {
    LAYOUT_DOWNLINK = 1 << 0,
    /* An octet follows the type. Each of these says what is in it. */
    OCTET_OTHER = 1 << 1,
    OCTET_CAUSE = 1 << 2,
    OCTET_KEY_SET_HIGH = 1 << 3,
    OCTET_KEY_SET_LOW = 1 << 4,
    OCTET_ANY = OCTET_OTHER | OCTET_CAUSE | OCTET_KEY_SET_HIGH | OCTET_KEY_SET_LOW,
};

/* Of a message without elements here, nothing after the octet is read. */
struct message_layout {
    unsigned type;
    unsigned flags;
    const char *name;
    struct element_layout elements[LAYOUT_ELEMENTS_MAX]; /* in the order of clause 8.2 */
};

/* NULL for an unknown type or name. Only 5GS messages are found by name. */
const struct message_layout *nas_layout_of(enum nas_type type);
const struct message_layout *nas_layout_named(const char *name);

#endif
