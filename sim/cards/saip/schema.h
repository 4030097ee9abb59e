/* The tags of a package, from the ASN.1 module PEDefinitions 3.3.1. A package is its elements in
 * DER, end to end. */
#ifndef SIM_CARDS_SAIP_SCHEMA_H
#define SIM_CARDS_SAIP_SCHEMA_H

#include "apdu/tlv.h"

/* ProfileElement. The templates' tags are in their table. */
enum element_tag {
    PE_HEADER = 0xA0,
    PE_FILES = 0xA1, /* generic file management */
    PE_PINS = 0xA2,
    PE_PUKS = 0xA3,
    PE_AKA = 0xA4,
    PE_CDMA = 0xA5,
    PE_SECURITY_DOMAIN = 0xA6,
    PE_RFM = 0xA7,
    PE_APPLICATION = 0xA8,
    PE_NON_STANDARD = 0xA9,
    PE_END = 0xAA,
    PE_CSIM = 0xB9,
    PE_OPTIONAL_CSIM = 0xBA,
    PE_IOT = 0xBF20,
    PE_OPTIONAL_IOT = 0xBF21,
};

enum {
    DER_CONSTRUCTED = 0x20, /* in a tag's first byte */
    DER_INTEGER = 0x02,
    DER_OCTETS = 0x04,
    DER_OID = 0x06,
    DER_SEQUENCE = 0x30,
    DER_AID = 0x4F,

    /* ProfileHeader */
    HEADER_MAJOR = 0x80,
    HEADER_MINOR = 0x81,
    HEADER_NAME = 0x82,
    HEADER_ICCID = 0x83,
    HEADER_SERVICES = 0xA5,
    HEADER_TEMPLATES = 0xA6,
    HEADER_ICCID_LEN = 10,

    /* PEHeader, with which every other element starts */
    ELEMENT_HEADER = 0xA0,
    ELEMENT_MANDATED = 0x80,
    ELEMENT_NUMBER = 0x81,
    ELEMENT_OID = 0x81,  /* after the header, of a template or an issuer */
    ELEMENT_LIST = 0xA1, /* after the header, of commands, PINs or PUKs */

    /* File, a template's member */
    MEMBER_ABSENT = 0x80,
    MEMBER_FCP = 0xA1,
    MEMBER_SKIP = 0x82,
    MEMBER_BYTES = 0x83,

    /* FileManagement */
    COMMAND_PATH = 0x80,
    COMMAND_FCP = 0x62,
    COMMAND_SKIP = DER_INTEGER,
    COMMAND_BYTES = 0x81,

    /* Fcp has the tags of fs/fcp.h, and this one. A path leaves the MF out. */
    TAG_LINK_PATH = 0xC7,
    PACKAGE_PATH_MAX = 8,
};

/* The objects have been found well formed, so what is not found is absent. */
static inline bytes_t der_value(bytes_t objects, uint32_t tag)
{
    bytes_t value = NO_BYTES;
    tlv_find(objects, tag, &value);
    return value;
}

/* The value of the object with `tag` that has `index` others before it. */
static inline bytes_t der_nth(bytes_t objects, uint32_t tag, size_t index)
{
    for (struct tlv tlv; tlv_next(&objects, &tlv) == TLV_FOUND;)
        if (tlv.tag == tag && index-- == 0)
            return tlv.value;
    return NO_BYTES;
}

/* An INTEGER from 0 to `max`. `*number` keeps its default if the object is absent. Some encoders
 * leave out the zero before a first byte of 80 or more, and no number here is negative. */
static inline bool der_number(bytes_t objects, uint32_t tag, unsigned max, unsigned *number)
{
    bytes_t value;
    if (!tlv_find(objects, tag, &value))
        return true;
    *number = (unsigned)bytes_number(bytes_slice(value, 0, 4));
    return value.len > 0 && value.len <= 4 && *number <= max;
}

static inline void der_put_number(struct writer *w, uint32_t tag, uint16_t number)
{
    tlv_put_number(w, tag, number < 0x80 ? 1 : number < 0x8000 ? 2 : 3, number);
}

#endif
