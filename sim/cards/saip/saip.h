/* eSIM profile packages, in the Trusted Connectivity Alliance's interoperable format (SAIP).
 * docs/esim.md says what is read, passed over and written. */
#ifndef SIM_CARDS_SAIP_SAIP_H
#define SIM_CARDS_SAIP_SAIP_H

#include <stdio.h>

#include "sim/cards/stream.h"
#include "sim/support/text/text.h"

enum {
    SAIP_SIZE_MAX = 1024 * 1024,         /* this and the rest hold for each package */
    SAIP_CONTENTS_MAX = 4 * 1024 * 1024, /* of all its files together */
    SAIP_ELEMENTS_MAX = 4096,
    SAIP_APPLICATIONS_MAX = 32,
    SAIP_LINKS_MAX = 512,
    SAIP_NESTING_MAX = 12,
};

/* For a text from which nothing has been read yet. False on an error. Otherwise `*stream` has a
 * card for each package in it, as bytes, hex or base64; or is NULL, with nothing taken from the
 * text, if it is no package. The text must outlive the stream, which passes over the cards without
 * `request->imsi` and leaves `request->settings` to the caller. */
bool saip_open(struct text *text, const struct card_request *request, struct card_stream **stream,
               struct vusim_error *err);

/* Fills an all-zero `card` from just one package, committed, and leaves it so on failure. `name` is
 * for messages. */
bool saip_read(bytes_t package, const char *name, note_sink *notes, struct card_data *card,
               struct vusim_error *err);

/* Writes one card as one package, with its secrets, and notes what a package cannot hold. It
 * refuses a card whose K is unknown. Nothing is written unless it loads again. */
bool saip_write(const struct card_data *card, FILE *out, note_sink *notes, struct vusim_error *err);

#endif
