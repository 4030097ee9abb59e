/* Colour, progress, and input shown as plain text. */
#ifndef SIM_SUPPORT_CONSOLE_H
#define SIM_SUPPORT_CONSOLE_H

#include <stdio.h>

#include "base/writer.h"
#include "sim/support/error.h"

enum colour {
    COLOUR_PLAIN,
    COLOUR_BOLD,
    COLOUR_DIM,
    COLOUR_RED,
    COLOUR_GREEN,
    COLOUR_YELLOW,
    COLOUR_CYAN,
};

/* As fprintf; in colour only on a terminal, and never under NO_COLOR. */
void print_in(FILE *stream, enum colour colour, const char *format, ...) PRINTF_LIKE(3, 4);
void print_hex(FILE *stream, bytes_t bytes, enum hex_style style);

/* A note_sink: "vusim: TEXT" on stderr. */
void note_to_stderr(const char *text);

void put_format(struct writer *w, const char *format, ...) PRINTF_LIKE(2, 3);
/* Text from a card or a file as valid UTF-8 that cannot drive a terminal: the rest is \xNN. */
void put_printable(struct writer *w, bytes_t text);

/* A line on stderr, if that is a terminal, once a job has run for half a second. */
struct progress {
    const char *what; /* a plural: "cards" */
    uint64_t total;   /* 0 if unknown */
    uint64_t started_ms, shown_ms;
    bool enabled;
};

struct progress progress_start(const char *what, uint64_t total);
void progress_update(struct progress *progress, uint64_t done);
void progress_end(struct progress *progress);

uint64_t monotonic_us(void);

static inline uint64_t monotonic_ms(void)
{
    return monotonic_us() / 1000;
}

#endif
