/* Keys as text: hex, base64, PEM (RFC 7468), and values under labels as `openssl pkey -text` and
 * configuration files have them. */
#ifndef SIM_CODEC_KEYS_NOTATION_H
#define SIM_CODEC_KEYS_NOTATION_H

#include "sim/codec/keys/parsed_keys.h"

/* Whether text is meant as a key, however mistyped, rather than as a file's name. */
bool notation_is_likely(const char *text);
/* Hex, base64 or PEM, bare or under labels. */
bool notation_read(const char *text, struct parsed_keys *parsed, struct vusim_error *err);

#endif
