#include "sim/cards/import/formats.h"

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

bool is_profile_key(const char *key)
{
    for (size_t i = 0; profile_keys[i]; i++)
        if (strcmp(key, profile_keys[i]) == 0)
            return true;
    return false;
}
