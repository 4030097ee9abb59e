/* One subscriber as another tool's file spells it, and the reading of each value. */
#ifndef SIM_CARDS_IMPORT_SUBSCRIBER_H
#define SIM_CARDS_IMPORT_SUBSCRIBER_H

#include "base/writer.h"
#include "sim/support/parse.h"

enum field {
    FIELD_IMSI,
    FIELD_MCC,
    FIELD_MNC,
    FIELD_MSIN,
    FIELD_MNC_LENGTH,
    FIELD_ICCID,
    FIELD_ACC,
    FIELD_ALGORITHM,
    FIELD_K,
    FIELD_OP,
    FIELD_OPC,
    FIELD_OP_TYPE,
    FIELD_OP_OR_OPC,     /* as FIELD_OP_TYPE says */
    FIELD_TRANSPORT_KEY, /* which of a vendor's keys K is encrypted under */
    FIELD_RES_LENGTH,    /* in bytes */
    FIELD_SQN,           /* the next that the network sends */
    FIELD_SQN_DECIMAL,   /* the same, as a number */
    FIELD_SQN_USED,      /* the last that it sent */
    FIELD_PIN1,
    FIELD_PUK1,
    FIELD_PIN2,
    FIELD_PUK2,
    FIELD_ADM1,
    FIELD_ROUTING_INDICATOR,
    FIELD_SCHEME,
    FIELD_KEY_ID,
    FIELD_PUBLIC_KEY,
    FIELD_IMPI,
    FIELD_IMPU,
    FIELD_DOMAIN,
    FIELD_COUNT,
    FIELD_NONE = FIELD_COUNT,
};

struct value {
    const char *text;  /* NULL if the file has no place for it; "" if that is empty */
    const char *label; /* "column 8 (Ki)", "ue.key" */
    size_t line;
    bool is_text; /* marked as text, so no spreadsheet has taken it for a number */
};

/* What a list's first rows show of its columns; it tells damage from an unusual value. */
struct column_facts {
    bool iccids_whole;   /* one has a digit other than 0 past the 15 that a spreadsheet keeps */
    bool iccids_counted; /* neighbours differ in the last digit alone: there is no check digit */
    size_t widest[FIELD_COUNT];
    char key_like[256]; /* unknown columns that hold what may be keys: "column 2 (Secret)" */
};

struct subscriber {
    const char *file;
    size_t row;        /* as a spreadsheet counts; 0 outside a list */
    bool sqn_is_fixed; /* the format has all 12 digits of it */
    struct column_facts facts;
    struct value values[FIELD_COUNT];
};

enum {
    VALUE_MAX = 512,
};

static inline bool value_given(const struct subscriber *subscriber, enum field field)
{
    return subscriber->values[field].text && subscriber->values[field].text[0] != '\0';
}

/* Puts a given value in the form that profiles take, as a C string. The caller wipes `out`. */
bool value_read(const struct subscriber *subscriber, enum field field, char out[VALUE_MAX],
                struct vusim_error *err);

/* Whether --imsi, which may be NULL, wants another. A damaged IMSI may be the wanted one, so its
 * subscriber goes on to be refused. */
bool is_unwanted(const struct subscriber *subscriber, const char *wanted);

/* Sets the value's place and the cause as bad input. */
void value_error(const struct subscriber *subscriber, enum field field, struct vusim_error *err,
                 const char *format, ...) PRINTF_LIKE(4, 5);
#define bad_value(subscriber, field, err, ...)                                                     \
    (value_error((subscriber), (field), (err), __VA_ARGS__), false)

/* The check digit that follows these digits in an ICCID (ITU-T E.118). */
char luhn_digit(bytes_t digits);

#endif
