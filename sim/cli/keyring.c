#include "sim/cli/keyring.h"

#include "base/secret.h"
#include "sim/support/console.h"

bool cli_keyring_load_listed(const struct cli_args *args, struct keyring *ring,
                             struct vusim_error *err)
{
    *ring = (struct keyring){0};
    const char *key = NULL;
    for (size_t i = 0; (key = cli_nth(args, "key", i)); i++) {
        if (keyring_add(ring, key, note_to_stderr, err))
            continue;
        if (cli_nth(args, "key", 1))
            error_prefix(err, "--key number %zu: ", i + 1);
        else
            error_prefix(err, "--key: ");
        return false;
    }
    return true;
}

bool cli_keyring_load(const struct cli_args *args, struct keyring *ring, struct vusim_error *err)
{
    const bool ok = cli_keyring_load_listed(args, ring, err);
    size_t kept = 0;
    for (size_t i = 0; i < ring->count; i++)
        if (ring->entries[i].key.len > 0)
            ring->entries[kept++] = ring->entries[i];
    for (; ring->count > kept; ring->count--)
        WIPE(ring->entries[ring->count - 1]);
    return ok;
}
