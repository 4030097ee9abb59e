/* An EF's coding as constant data: a tree of fields, which sim/codec/ef/ reads in both directions.
 * A coding describes a transparent file, or one record. */
#ifndef FS_FIELDS_FIELD_H
#define FS_FIELDS_FIELD_H

#include "base/bytes.h"

enum ef_kind {
    EF_END,
    EF_GROUP,      /* `parts` in turn; without a name, they count as the enclosing group's */
    EF_LIST,       /* `parts[0]`, again and again */
    EF_BITS,       /* a number that `parts` share by their masks; the name is for the rest */
    EF_NUMBER,     /* big-endian */
    EF_FLAG,       /* a bit, a byte of 0 or 1, or an empty object that is there or not */
    EF_SET,        /* the bits that are 1, counted from b1 of the first byte */
    EF_INDICATORS, /* a byte in which each later field's mask is 0 if that field is present */
    EF_HEX,
    EF_STRING,
};

enum ef_form {
    AS_PLAIN, /* any bytes; as a string, UTF-8 */
    /* Of EF_HEX */
    AS_OBJECTS, /* whole BER-TLV objects */
    AS_TAG,     /* one BER-TLV tag */
    /* Of EF_STRING */
    AS_DIGITS,
    AS_IMSI,
    AS_PLMN,
    AS_PLMN_PATTERN, /* with D for any digit */
    AS_MCC_PATTERN,
    AS_DIALLING,   /* a length in bytes, TON and NPI, and digits */
    AS_TP_ADDRESS, /* the same with a length in digits */
    AS_TIME,
    AS_ALPHA,        /* TS 102 221 annex A */
    AS_UCS2,         /* the same without the GSM alphabet */
    AS_GSM,          /* the same with nothing else */
    AS_NETWORK_NAME, /* TS 24.008 10.5.3.5a */
    AS_TEXT_STRING,  /* TS 102 223 8.15 */
    AS_APN,
    AS_ADDRESS, /* a type, then a domain name or an IP address */
};

/* What stands before a field's bytes, after any tag. */
enum ef_prefix {
    PREFIX_NONE, /* or a BER length, if there is a tag */
    PREFIX_LENGTH,
    PREFIX_LONG_LENGTH, /* of two bytes */
    PREFIX_BER_LENGTH,
    PREFIX_COUNT, /* of a list's entries, in one byte */
};

struct ef_field {
    const char *name;
    /* Of a number's values or a set's bits, from 0: "off|on|80=test". A count in hex resets. */
    const char *names;
    const struct ef_field *parts; /* up to EF_END */
    uint32_t mask;                /* in a set: bits of its last byte that are always 1 */
    uint32_t initial; /* a number's default; what fills hex; the number of a set's first */
    enum ef_kind kind;
    enum ef_form form;
    enum ef_prefix prefix;
    uint8_t size;  /* without tag and prefix; 0 for all that the later fields leave */
    uint8_t tag;   /* makes it a BER-TLV object, which is absent for null */
    bool nullable; /* of a number or a group: all FF is null */
    bool reserved; /* shown only if it differs from its default */
    bool optional; /* the file may end before it */
    bool required; /* a value must mention it */
    bool reversed; /* the order of a number's or a set's bytes, or of the digits in a byte of hex */
};

#endif
