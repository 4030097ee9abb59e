/* Other tools' files as cards, recognised by their content. docs/importing.md has the formats. */
#ifndef SIM_CARDS_IMPORT_IMPORT_H
#define SIM_CARDS_IMPORT_IMPORT_H

#include "sim/cards/export/outgoing.h"
#include "sim/support/text/text.h"

/* False on an error. Otherwise `*stream` has the file's cards, or is NULL, with nothing taken from
 * the text, if it is in no other tool's format. The text must outlive the stream. The stream
 * applies `request->settings` to its cards, and may pass over those without `request->imsi`. */
bool import_open(struct text *text, const struct card_request *request, struct card_stream **stream,
                 struct vusim_error *err);

/* NULL if no format of that name is written. */
const struct format_writer *format_writer_named(const char *name);

/* For a CARD of any other kind than a list. */
void remark_on_unused_transport_key(const struct card_request *request);

#endif
