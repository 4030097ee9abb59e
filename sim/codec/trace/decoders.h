/* The parts of describe_content() that have files of their own. */
#ifndef SIM_CODEC_TRACE_DECODERS_H
#define SIM_CODEC_TRACE_DECODERS_H

#include "base/writer.h"

/* 0 past the end. */
static inline unsigned number_at(bytes_t b, size_t offset, size_t len)
{
    return (unsigned)bytes_number(bytes_slice(b, offset, len));
}

/* Quotes a name in the default alphabet or in UCS2 (TS 102 221 annex A). */
void put_alpha(struct writer *w, bytes_t text);

/* Each is false if the contents are not its coding. */
bool decode_networks(struct writer *w, bytes_t content);
bool decode_networks_with_technology(struct writer *w, bytes_t content);
bool decode_cs_location(struct writer *w, bytes_t content);
bool decode_ps_location(struct writer *w, bytes_t content);
bool decode_eps_location(struct writer *w, bytes_t content);
bool decode_location_5gs(struct writer *w, bytes_t content);

#endif
