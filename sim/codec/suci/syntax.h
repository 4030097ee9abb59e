/* The two text forms of a SUCI, read from where they start. */
#ifndef SIM_CODEC_SUCI_SYNTAX_H
#define SIM_CODEC_SUCI_SYNTAX_H

#include "sim/codec/suci/forms.h"

struct cursor {
    const char *at;
    char closer; /* a further delimiter, such as the quote that the SUCI opened with */
    bool exact;  /* the text is the SUCI and no more, and has no escapes */
};

/* Each fills an all-zero `suci`, and moves the cursor on. */
bool starts_string(const char *text);
bool read_string(struct cursor *cursor, struct suci *suci, struct vusim_error *err);
bool starts_nai(const char *text);
bool read_nai(struct cursor *cursor, struct suci *suci, struct vusim_error *err);

#endif
