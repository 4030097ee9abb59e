#include "sim/support/yaml/legacy_bytes.h"

#include <stdlib.h>
#include <utf8proc.h>

#include "base/secret.h"

/* Of the character at the start; 0 if there is none. */
static size_t character_len(bytes_t text, int32_t *point)
{
    const utf8proc_ssize_t len = utf8proc_iterate(text.data, (utf8proc_ssize_t)text.len, point);
    return len > 0 ? (size_t)len : 0;
}

static bool is_utf8(bytes_t text)
{
    int32_t point = 0;
    for (size_t len = 1; len > 0 && text.len > 0; text = bytes_from(text, len))
        len = text.data[0] < 0x80 ? 1 : character_len(text, &point);
    return text.len == 0;
}

/* A code page's bytes may by chance spell what YAML forbids, or what would end the comment. */
static bool is_harmless(int32_t point)
{
    return point < 0x80 || (point >= 0xA0 && point != 0x2028 && point != 0x2029 &&
                            point != 0xFFFE && point != 0xFFFF);
}

bool mark_legacy_bytes(bytes_t text, struct writer *marked)
{
    if (is_utf8(text))
        return true;
    const size_t capacity = text.len * strlen(LEGACY_MARK);
    uint8_t *data = malloc(capacity);
    if (!data)
        return false;
    *marked = writer_on(data, capacity);
    while (text.len > 0) {
        int32_t point = 0;
        const size_t len = character_len(text, &point);
        const bool kept = len > 0 && is_harmless(point);
        put_bytes(marked, kept ? bytes_slice(text, 0, len) : bytes_of_text(LEGACY_MARK));
        text = bytes_from(text, kept ? len : 1);
    }
    return true;
}

void marked_text_free(struct writer *marked)
{
    if (marked->data)
        secret_wipe(marked->data, marked->len);
    free(marked->data);
}
