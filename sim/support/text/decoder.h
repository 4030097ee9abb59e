/* Turns a file's bytes, piece by piece, into UTF-8 with \n line ends. */
#ifndef SIM_SUPPORT_TEXT_DECODER_H
#define SIM_SUPPORT_TEXT_DECODER_H

#include "base/writer.h"

/* All zero is the start of a file. */
struct decoder {
    uint8_t unit; /* bytes in a code unit; 0 until the encoding is known */
    bool big_endian;
    bool mid_line;
    bool after_cr;
    bool after_ctrl_z;
};

/* The most that `len` bytes can become. */
static inline size_t decoded_max(size_t len)
{
    return len + len / 2 + 8;
}

/* Takes what it can off `raw`: all of it if it is the `last`, else all but at most three bytes. */
void decode(struct decoder *decoder, bytes_t *raw, bool last, struct writer *out);

#endif
