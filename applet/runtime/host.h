/* What surrounds a card. */
#ifndef APPLET_RUNTIME_HOST_H
#define APPLET_RUNTIME_HOST_H

#include "crypto/curves.h"
#include "fs/fs.h"
#include "vusim/applet.h"

/* All that a card needs from outside. It must outlive the card, as must what it points to. */
struct card_host {
    void *context;
    bool (*random)(void *context, uint8_t *out, size_t len);
    /* Curves that the calling thread may use; NULL if none can be had. */
    struct curves *(*curves)(void *context);
    /* Makes fs_next_change()'s files durable, all or none. NULL for a card in memory alone. */
    bool (*store)(void *context, const struct fs *fs);
    bytes_t test_ephemeral_key;                /* empty but for reproducing test data */
    const struct vusim_applet *const *applets; /* beside the built-in ones */
    size_t applet_count;
};

#endif
