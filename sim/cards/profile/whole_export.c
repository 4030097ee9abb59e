#include "sim/cards/profile/whole_export.h"

/* Where the line that starts so, after any indentation, last occurs; NULL if it does not. */
static const uint8_t *last_line_starting(bytes_t text, const char *start)
{
    const uint8_t *found = NULL;
    bool is_line_start = true;
    for (size_t i = 0; i < text.len; i++) {
        const uint8_t c = text.data[i];
        if (is_line_start && c == '#' &&
            bytes_start_with(bytes_from(text, i), bytes_of_text(start)))
            found = text.data + i;
        is_line_start = c == '\n' || (is_line_start && (c == ' ' || c == '\t'));
    }
    return found;
}

bool check_export_is_whole(bytes_t text, const char *name, struct vusim_error *err)
{
    const uint8_t *first = last_line_starting(text, EXPORT_FIRST_LINE);
    if (!first ||
        last_line_starting(bytes_from(text, (size_t)(first - text.data)), EXPORT_LAST_LINE))
        return true;
    size_t lines = 1;
    for (size_t i = 0; i + 1 < text.len; i++)
        lines += text.data[i] == '\n';
    return bad_input(
        err,
        "%s:%zu: this export was cut off: it stops here, without its last line. Export "
        "or copy it again; if you shortened it on purpose, add the line \"" EXPORT_LAST_LINE "\"",
        name, lines);
}
