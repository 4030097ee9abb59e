#include "sim/codec/nas/nas.h"

#include <strings.h>

enum {
    PROTOCOL_5GSM = 0x2E, /* TS 24.007 11.2.3.1.1A */
    PROTOCOL_5GMM = 0x7E,
    PLAIN_HEADER_LEN = 3,
    SECURITY_HEADER_LEN = 7, /* 9.1.1: discriminator, header type, MAC and sequence number */
    SECURITY_HEADER_LAST = 4,
    ELEMENTS_MAX = 6,
};

/* How an element gives its length (TS 24.007 11.2.1.1). */
struct element {
    enum nas_element ie;
    uint8_t iei;         /* 0 for a mandatory element */
    uint8_t length_size; /* 0, 1 or 2 octets */
    uint8_t fixed_len;   /* where `length_size` is 0 */
};

/* clang-format off */
#define LV(ie) {ie, 0, 1, 0}
#define LV_E(ie) {ie, 0, 2, 0}
#define TV(iei, ie, len) {ie, iei, 0, len}
#define TLV(iei, ie) {ie, iei, 1, 0}
#define TLV_E(iei, ie) {ie, iei, 2, 0}
/* clang-format on */

enum layout_flag {
    DOWNLINK = 1 << 0,
    HAS_OCTET = 1 << 1,
};

/* A message without elements here is known by its name, and the rest of it is not read. */
static const struct layout {
    unsigned type;
    unsigned flags;
    const char *name;
    struct element elements[ELEMENTS_MAX]; /* in the order of clause 8.2 */
} layouts[] = {
    {NAS_REGISTRATION_REQUEST,
     HAS_OCTET,
     "REGISTRATION REQUEST",
     {LV_E(IE_IDENTITY), TLV(0x2E, IE_SECURITY_CAPABILITY), TV(0x52, IE_LAST_TAI, 6),
      TLV_E(0x77, IE_ADDITIONAL_GUTI), TLV_E(0x71, IE_CONTAINER)}},
    {NAS_REGISTRATION_ACCEPT,
     DOWNLINK,
     "REGISTRATION ACCEPT",
     {LV(IE_RESULT), TLV_E(0x77, IE_IDENTITY), TLV(0x54, IE_TAI_LIST)}},
    {NAS_REGISTRATION_COMPLETE, 0, "REGISTRATION COMPLETE"},
    {NAS_REGISTRATION_REJECT, DOWNLINK | HAS_OCTET, "REGISTRATION REJECT"},
    {NAS_DEREGISTRATION_REQUEST, HAS_OCTET, "DEREGISTRATION REQUEST", {LV_E(IE_IDENTITY)}},
    {0x46, DOWNLINK, "DEREGISTRATION ACCEPT"},
    {0x47, DOWNLINK, "DEREGISTRATION REQUEST (UE terminated)"},
    {0x48, 0, "DEREGISTRATION ACCEPT (UE terminated)"},
    {0x4C, 0, "SERVICE REQUEST"},
    {0x4D, DOWNLINK, "SERVICE REJECT"},
    {0x4E, DOWNLINK, "SERVICE ACCEPT"},
    {0x54, DOWNLINK, "CONFIGURATION UPDATE COMMAND"},
    {0x55, 0, "CONFIGURATION UPDATE COMPLETE"},
    {NAS_AUTHENTICATION_REQUEST,
     DOWNLINK | HAS_OCTET,
     "AUTHENTICATION REQUEST",
     {LV(IE_ABBA), TV(0x21, IE_RAND, 16), TLV(0x20, IE_AUTN)}},
    {NAS_AUTHENTICATION_RESPONSE, 0, "AUTHENTICATION RESPONSE", {TLV(0x2D, IE_RES)}},
    {NAS_AUTHENTICATION_REJECT, DOWNLINK, "AUTHENTICATION REJECT"},
    {NAS_AUTHENTICATION_FAILURE, HAS_OCTET, "AUTHENTICATION FAILURE", {TLV(0x30, IE_AUTS)}},
    {0x5A, DOWNLINK, "AUTHENTICATION RESULT"},
    {NAS_IDENTITY_REQUEST, DOWNLINK | HAS_OCTET, "IDENTITY REQUEST"},
    {NAS_IDENTITY_RESPONSE, 0, "IDENTITY RESPONSE", {LV_E(IE_IDENTITY)}},
    {0x5D, DOWNLINK, "SECURITY MODE COMMAND"},
    {NAS_SECURITY_MODE_COMPLETE, 0, "SECURITY MODE COMPLETE", {TLV_E(0x71, IE_CONTAINER)}},
    {0x5F, 0, "SECURITY MODE REJECT"},
    {0x64, 0, "5GMM STATUS"},
    {0x65, DOWNLINK, "NOTIFICATION"},
    {0x66, 0, "NOTIFICATION RESPONSE"},
    {0x67, 0, "UL NAS TRANSPORT"},
    {0x68, DOWNLINK, "DL NAS TRANSPORT"},
    {NAS_FOREIGN, 0, "not a 5GS NAS message"},
    {NAS_CIPHERED, 0, "ciphered message"},
    {NAS_SESSION, 0, "5GSM message"},
};

static const struct layout *layout_of(enum nas_type type)
{
    static const struct layout unknown = {0, 0, "5GMM message of an unknown type"};
    for (size_t i = 0; i < COUNT_OF(layouts); i++)
        if (layouts[i].type == type)
            return &layouts[i];
    return &unknown;
}

const char *nas_name(enum nas_type type)
{
    return layout_of(type)->name;
}

bool nas_named(const char *name, enum nas_type *type)
{
    for (size_t i = 0; i < COUNT_OF(layouts); i++) {
        if (strcasecmp(layouts[i].name, name) == 0) {
            *type = (enum nas_type)layouts[i].type;
            return true;
        }
    }
    return false;
}

bool nas_is_downlink(enum nas_type type)
{
    return layout_of(type)->flags & DOWNLINK;
}

static bool is_element(const struct element *element)
{
    return element->length_size > 0 || element->fixed_len > 0;
}

static bool take_value(bytes_t *rest, const struct element *element, bytes_t *value)
{
    const size_t start = element->length_size;
    const size_t len = element->fixed_len + bytes_number(bytes_slice(*rest, 0, start));
    if (rest->len < start + len)
        return false;
    *value = bytes_slice(*rest, start, len);
    *rest = bytes_from(*rest, start + len);
    return true;
}

/* An unknown element's format follows from its identifier (TS 24.007 11.2.4). */
static struct element optional_element(const struct layout *layout, uint8_t iei)
{
    for (const struct element *element = layout->elements; is_element(element); element++)
        if (element->iei != 0 && element->iei == iei)
            return *element;
    const uint8_t length_size = iei >> 4 == 7 ? 2 : 1;
    return (struct element){IE_COUNT, iei, iei & 0x80 ? 0 : length_size, 0};
}

static const char *parse_body(bytes_t rest, const struct layout *layout,
                              struct nas_message *message)
{
    if (layout->flags & HAS_OCTET) {
        if (rest.len == 0)
            return "it ends after its type";
        message->octet = rest.data[0];
        rest = bytes_from(rest, 1);
    }
    const struct element *mandatory = layout->elements;
    if (!is_element(mandatory))
        return NULL;
    for (; is_element(mandatory) && mandatory->iei == 0; mandatory++)
        if (!take_value(&rest, mandatory, &message->ie[mandatory->ie]))
            return "a mandatory element is cut short";

    while (rest.len > 0) {
        const struct element element = optional_element(layout, rest.data[0]);
        bytes_t value;
        rest = bytes_from(rest, 1);
        if (!take_value(&rest, &element, &value))
            return "an optional element is cut short";
        /* Of a repeated element the first counts (TS 24.501 7.6.3). */
        if (element.ie != IE_COUNT && message->ie[element.ie].len == 0)
            message->ie[element.ie] = value;
    }
    return NULL;
}

static bool is_plain(bytes_t coded)
{
    return coded.len >= PLAIN_HEADER_LEN && coded.data[0] == PROTOCOL_5GMM &&
           (coded.data[1] & 0x0F) == 0;
}

const char *nas_parse(bytes_t coded, struct nas_message *message)
{
    *message = (struct nas_message){.type = NAS_FOREIGN};
    if (coded.len < PLAIN_HEADER_LEN)
        return "it is shorter than a header";
    if (coded.data[0] == PROTOCOL_5GSM) {
        message->type = NAS_SESSION;
        return NULL;
    }
    if (coded.data[0] != PROTOCOL_5GMM)
        return "it does not start with 7E";

    const unsigned header_type = coded.data[1] & 0x0FU;
    if (header_type > SECURITY_HEADER_LAST)
        return "its security header type is reserved";
    if (header_type != 0) {
        message->is_protected = true;
        coded = bytes_from(coded, SECURITY_HEADER_LEN);
        const bool may_be_ciphered = header_type % 2 == 0 && coded.len >= PLAIN_HEADER_LEN;
        if (!is_plain(coded)) {
            message->type = may_be_ciphered ? NAS_CIPHERED : NAS_FOREIGN;
            return may_be_ciphered ? NULL : "no plain message follows its security header";
        }
    }
    message->type = (enum nas_type)coded.data[2];
    return parse_body(bytes_from(coded, PLAIN_HEADER_LEN), layout_of(message->type), message);
}

void nas_put(struct writer *w, const struct nas_message *message)
{
    const struct layout *layout = layout_of(message->type);
    put_byte(w, PROTOCOL_5GMM);
    put_byte(w, 0);
    put_byte(w, (uint8_t)message->type);
    if (layout->flags & HAS_OCTET)
        put_byte(w, message->octet);
    for (const struct element *element = layout->elements; is_element(element); element++) {
        const bytes_t value = message->ie[element->ie];
        if (element->iei != 0 && value.len == 0)
            continue;
        if (element->iei != 0)
            put_byte(w, element->iei);
        put_number(w, element->length_size, value.len);
        put_bytes(w, value);
    }
}
