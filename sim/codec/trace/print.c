#include "sim/codec/trace/print.h"

#include <stdlib.h>

#include "base/secret.h"

void print_lines(FILE *out, int indent, enum colour colour, const char *text)
{
    while (*text) {
        const size_t len = strcspn(text, "\n");
        print_in(out, colour, "%*s%.*s", indent, "", (int)len, text);
        fputc('\n', out);
        text += len + (text[len] == '\n');
    }
}

json_t *json_of_hex(bytes_t bytes)
{
    const size_t size = 2 * bytes.len + 1;
    char *text = malloc(size);
    if (!text)
        return NULL;
    struct writer w = writer_on(text, size);
    put_hex(&w, bytes, HEX_UPPER);
    json_t *string = json_string_nocheck(writer_text(&w));
    secret_wipe(text, size);
    free(text);
    return string;
}
