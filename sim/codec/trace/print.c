#include "sim/codec/trace/print.h"

void print_lines(FILE *out, int indent, enum colour colour, const char *text)
{
    while (*text) {
        const size_t len = strcspn(text, "\n");
        print_in(out, colour, "%*s%.*s", indent, "", (int)len, text);
        fputc('\n', out);
        text += len + (text[len] == '\n');
    }
}
