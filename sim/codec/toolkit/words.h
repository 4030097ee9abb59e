/* The toolkit's messages in words. All that these write is printable, and repeats no input that the
 * card asked the terminal to hide. Each takes any bytes. */
#ifndef SIM_CODEC_TOOLKIT_WORDS_H
#define SIM_CODEC_TOOLKIT_WORDS_H

#include "apdu/cat.h"

/* A whole proactive command; each item of a menu gets a line. */
void toolkit_put_command(struct writer *w, bytes_t command);
/* One line each, for the data of TERMINAL RESPONSE, ENVELOPE and TERMINAL PROFILE. */
void toolkit_put_response(struct writer *w, bytes_t objects);
void toolkit_put_envelope(struct writer *w, bytes_t envelope);
void toolkit_put_profile(struct writer *w, bytes_t profile);

/* An alpha identifier or an item's text, as UTF-8 that may hold control characters. */
void toolkit_put_name(struct writer *w, bytes_t alpha);

#endif
