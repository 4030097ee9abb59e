#include "sim/cli/keyring.h"

#include <stdlib.h>

#include "base/secret.h"

bool cli_keyring_load(const struct cli_args *args, struct keyring *ring, struct vusim_error *err)
{
    struct keyring_entry *entries = calloc(args->given_count + 1, sizeof *entries);
    *ring = (struct keyring){entries, 0};
    if (!entries)
        return out_of_memory(err);
    for (const char *key; (key = cli_nth(args, "key", ring->count));) {
        if (keyring_entry_load(key, &entries[ring->count++], err))
            continue;
        if (cli_nth(args, "key", 1))
            error_prefix(err, "--key number %zu: ", ring->count);
        else
            error_prefix(err, "--key: ");
        return false;
    }
    return true;
}

void cli_keyring_free(struct keyring *ring)
{
    if (ring->entries)
        secret_wipe(ring->entries, ring->count * sizeof *ring->entries);
    free(ring->entries);
    *ring = (struct keyring){0};
}
