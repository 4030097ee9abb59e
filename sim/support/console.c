#include "sim/support/console.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>
#include <utf8proc.h>

static bool is_capable_terminal(FILE *stream)
{
    const char *term = getenv("TERM");
    return !(term && strcmp(term, "dumb") == 0) && isatty(fileno(stream));
}

static bool wants_colour(FILE *stream)
{
    const char *no_colour = getenv("NO_COLOR");
    return !(no_colour && *no_colour) && is_capable_terminal(stream);
}

void print_in(FILE *stream, enum colour colour, const char *format, ...)
{
    static const uint8_t codes[] = {
        [COLOUR_BOLD] = 1,   [COLOUR_DIM] = 2,     [COLOUR_RED] = 31,
        [COLOUR_GREEN] = 32, [COLOUR_YELLOW] = 33, [COLOUR_CYAN] = 36,
    };
    const bool coloured = colour != COLOUR_PLAIN && wants_colour(stream);
    if (coloured)
        fprintf(stream, "\033[%dm", codes[colour]);
    va_list args;
    va_start(args, format);
    vfprintf(stream, format, args);
    va_end(args);
    if (coloured)
        fputs("\033[0m", stream);
}

void print_hex(FILE *stream, bytes_t bytes, enum hex_style style)
{
    for (size_t i = 0; i < bytes.len; i++) {
        if (style == HEX_SPACED && i > 0)
            fputc(' ', stream);
        fprintf(stream, style == HEX_LOWER ? "%02x" : "%02X", bytes.data[i]);
    }
}

void note_to_stderr(const char *text)
{
    fprintf(stderr, "vusim: %s\n", text);
}

void put_format(struct writer *w, const char *format, ...)
{
    if (w->overflow)
        return;
    const size_t room = w->capacity - w->len;
    va_list args;
    va_start(args, format);
    const int len = vsnprintf((char *)w->data + w->len, room, format, args);
    va_end(args);
    w->overflow = len < 0 || (size_t)len >= room;
    if (len > 0 && room > 0)
        w->len += min_size((size_t)len, room - 1);
}

void put_printable(struct writer *w, bytes_t text)
{
    while (text.len > 0) {
        utf8proc_int32_t point = 0;
        const utf8proc_ssize_t len =
            utf8proc_iterate(text.data, (utf8proc_ssize_t)text.len, &point);
        const bool plain = len > 0 && utf8proc_category(point) != UTF8PROC_CATEGORY_CC &&
                           utf8proc_category(point) != UTF8PROC_CATEGORY_CF;
        if (plain)
            put_bytes(w, bytes_slice(text, 0, (size_t)len));
        else
            put_format(w, "\\x%02X", text.data[0]);
        text = bytes_from(text, plain ? (size_t)len : 1);
    }
}

struct progress progress_start(const char *what, uint64_t total)
{
    return (struct progress){what, total, monotonic_ms(), 0, is_capable_terminal(stderr)};
}

void progress_update(struct progress *progress, uint64_t done)
{
    if (!progress->enabled)
        return;
    const uint64_t now = monotonic_ms();
    const uint64_t elapsed = now - progress->started_ms;
    if (elapsed < 500 || now - progress->shown_ms < 200)
        return;
    progress->shown_ms = now;
    fprintf(stderr, "\r\033[K%" PRIu64, done);
    if (progress->total > 0)
        fprintf(stderr, " of %" PRIu64, progress->total);
    fprintf(stderr, " %s, %" PRIu64 " a second", progress->what, done * 1000 / elapsed);
}

void progress_end(struct progress *progress)
{
    if (progress->shown_ms > 0)
        fputs("\r\033[K", stderr);
    progress->shown_ms = 0;
}

uint64_t monotonic_us(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * 1000000 + (uint64_t)now.tv_nsec / 1000;
}
