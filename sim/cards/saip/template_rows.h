/* The templates' tables. */
#ifndef SIM_CARDS_SAIP_TEMPLATE_ROWS_H
#define SIM_CARDS_SAIP_TEMPLATE_ROWS_H

#include "fs/catalog_entry.h"

/* How a pattern covers a file, or each of its records. */
enum pattern_kind {
    PATTERN_FILL,   /* once, and then its last byte */
    PATTERN_REPEAT, /* again and again */
    PATTERN_TAIL,   /* at the end, after FF */
};

enum {
    PATTERN_MAX = 200,
    FIRST_MEMBER = 2,     /* after the header and the OID */
    NO_SIZE = UINT16_MAX, /* the template leaves it to the package */
};

/* A DF, or an EF of the DF before it. The catalog's row says all that is zero here. */
struct template_member {
    const char *name;         /* of an EF */
    enum directory directory; /* of a DF that the catalog has */
    uint16_t size;            /* of the file, or of a record */
    uint8_t records;
    uint8_t rule;        /* its record of EF.ARR */
    const char *pattern; /* hex */
    enum pattern_kind pattern_kind;
    /* For a file that has no row, or whose FID is the package's choice. */
    bool is_own;
    enum file_type type;
    uint16_t fid;
    uint8_t sfi;
};

struct file_template {
    uint32_t tag;
    const char *name;
    uint8_t number;        /* in its OID, 2.23.143.1.2.number, which a version may follow */
    enum directory within; /* where its first member goes; DIR_NONE for the last ADF */
    bool by_default;       /* it makes its files even when the package does not name them */
    const struct template_member *members;
    size_t count;
};

/* Ends with a NULL `name`. */
extern const struct file_template templates[];

/* A member as earlier versions of its template had it. */
struct template_revision {
    uint8_t number, last_version;
    struct template_member member;
};

/* Ends with a `number` of 0. */
extern const struct template_revision template_revisions[];

#endif
