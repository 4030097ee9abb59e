#include "sim/support/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

PRINTF_LIKE(3, 0)
static void format_plain(char *text, size_t size, const char *format, va_list args)
{
    vsnprintf(text, size, format, args);
    for (char *c = text; *c; c++)
        if (((unsigned char)*c < ' ' && *c != '\n') || *c == '\x7F')
            *c = '?';
}

void error_set(struct vusim_error *err, enum vusim_status status, const char *format, ...)
{
    /* The old message may be among the arguments. */
    struct vusim_error fresh = {.status = status};
    va_list args;
    va_start(args, format);
    format_plain(fresh.message, sizeof fresh.message, format, args);
    va_end(args);
    *err = fresh;
}

void error_prefix(struct vusim_error *err, const char *format, ...)
{
    char prefix[sizeof err->message];
    va_list args;
    va_start(args, format);
    format_plain(prefix, sizeof prefix, format, args);
    va_end(args);
    error_set(err, err->status, "%s%s", prefix, err->message);
}

void note(note_sink *sink, const char *format, ...)
{
    if (!sink)
        return;
    char text[2048];
    va_list args;
    va_start(args, format);
    format_plain(text, sizeof text, format, args);
    va_end(args);
    sink(text);
}
