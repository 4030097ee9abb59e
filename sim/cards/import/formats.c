#include "sim/cards/import/formats.h"

#include <ctype.h>
#include <strings.h>

#include "sim/cards/import/spelling.h"
#include "sim/cards/profile/profile.h"

bool head_has_line(const struct import *import, const char *start)
{
    const size_t len = strlen(start);
    for (bytes_t rest = import->head, line; take_line(&rest, &line);)
        if (line.len >= len && strncasecmp((const char *)line.data, start, len) == 0)
            return true;
    return false;
}

static bool is_in_key(uint8_t c)
{
    return c < 0x80 && (isalnum(c) || c == '_' || c == '.' || c == '-');
}

static bool has_key_before(bytes_t line, size_t colon, const char *keys)
{
    char key[32] = "";
    size_t end = colon;
    while (end > 0 && (line.data[end - 1] == ' ' || line.data[end - 1] >= 0x80))
        end--;
    end -= end > 0 && (line.data[end - 1] == '"' || line.data[end - 1] == '\'');
    size_t start = end;
    while (start > 0 && end - start < sizeof key - 1 && is_in_key(line.data[start - 1]))
        start--;
    bytes_copy(key, bytes_slice(line, start, end - start));
    return is_one_of(key, keys);
}

bool head_has_key(const struct import *import, const char *keys)
{
    for (bytes_t rest = import->head, line; take_line(&rest, &line);)
        for (size_t i = 0; i < line.len && line.data[i] != '#'; i++)
            if (line.data[i] == ':' && has_key_before(line, i, keys))
                return true;
    return false;
}

bool is_profile_key(const char *key)
{
    for (size_t i = 0; profile_keys[i]; i++)
        if (strcmp(key, profile_keys[i]) == 0)
            return true;
    return false;
}
