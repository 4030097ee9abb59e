/* The values of an authentication, as logs and SIP headers show them. */
#ifndef SIM_CODEC_AKA_VALUES_H
#define SIM_CODEC_AKA_VALUES_H

#include "base/writer.h"
#include "crypto/aka.h"

enum aka_value_name {
    VALUE_RAND,
    VALUE_AUTN,
    VALUE_AUTS,
    /* In the order in which Open5GS dumps them. */
    VALUE_RES_STAR,
    VALUE_HRES_STAR,
    VALUE_HXRES_STAR,
    VALUE_COUNT,
};

/* All zero at first. A later value replaces an earlier one of its name. */
struct aka_values {
    struct {
        uint8_t data[AKA_AUTN_MAX];
        size_t len;
    } values[VALUE_COUNT];
    enum aka_value_name dumped; /* what the next line is, if it is a hex dump */
    unsigned dumps_left;
};

static inline bytes_t aka_value_of(const struct aka_values *values, enum aka_value_name name)
{
    return bytes_at(values->values[name].data, values->values[name].len);
}

bool aka_value_fits(enum aka_value_name name, size_t len);
/* Takes what a line has, and returns a bit for each name that it set. */
unsigned aka_values_take(struct aka_values *values, const char *line);

/* Appends what padded base64 stands for; false if it is not that, or does not fit. */
bool put_from_base64(struct writer *w, bytes_t text);

#endif
