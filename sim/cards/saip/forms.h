/* Tells packages from other files, in the forms in which people keep them. */
#ifndef SIM_CARDS_SAIP_FORMS_H
#define SIM_CARDS_SAIP_FORMS_H

#include "sim/support/text/text.h"

enum coding {
    CODING_NONE,
    CODING_HEX, /* with or without white space, commas, colons and 0x */
    CODING_BASE64,
};

struct form {
    enum coding coding;
    uint8_t group[4]; /* the digits that make no whole byte yet */
    size_t len;
};

/* Takes nothing from the text, which must be unread. What has to do with packages but cannot be
 * read, as an encrypted one cannot, is an error that says so. */
bool form_recognise(struct text *text, bool *is_package, struct form *form,
                    struct vusim_error *err);
/* Appends the bytes that the next piece of the text stands for; false at a wrong character. */
bool form_decode(struct form *form, bytes_t piece, struct writer *out);

#endif
