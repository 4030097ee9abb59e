/* The forms of a EF_STRING: each reads bytes as UTF-8, and writes UTF-8 as bytes. */
#ifndef SIM_CODEC_EF_FORM_H
#define SIM_CODEC_EF_FORM_H

#include "base/writer.h"
#include "fs/fields/field.h"

/* A string's `coding` is the byte that says how the rest is coded, in the forms that have one. */
enum {
    CODING_USUAL = -1
};

struct reading {
    struct writer text;
    int coding;
    size_t used;  /* of the bytes; all of them unless the reader says otherwise */
    bool damaged; /* the text is fit to be shown, but does not stand for the bytes */
};

struct writing {
    const struct ef_field *field;
    const char *text;
    int coding;
    size_t room; /* what the string may take without making its file grow */
};

/* False if the bytes are not of the form. */
typedef bool form_reader(const struct ef_field *field, bytes_t bytes, struct reading *reading);
/* Returns what is wrong with the text, without quoting it, or NULL. The caller pads with FF. */
typedef const char *form_writer(const struct writing *writing, struct writer *w);

#endif
