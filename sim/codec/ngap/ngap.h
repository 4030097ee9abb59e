/* Reads NGAP and S1AP. A message is a list of elements with an id and a length, so this takes those
 * that it knows, and passes over the rest. */
#ifndef SIM_CODEC_NGAP_NGAP_H
#define SIM_CODEC_NGAP_NGAP_H

#include "base/writer.h"
#include "sim/codec/ngap/causes.h"
#include "sim/codec/ngap/elements.h"

/* Returns what is malformed, or NULL; what was sound is set either way. `scratch` is used only for
 * a message of 16K octets or more, needs room for all of it, and may be NULL. */
const char *ngap_parse(enum nas_system system, bytes_t coded, struct writer *scratch,
                       struct ngap_message *message);

#endif
