/* What a remote script must know of a file before it can write a value into it. */
#ifndef SIM_SCRIPT_OTA_REMOTE_FILE_H
#define SIM_SCRIPT_OTA_REMOTE_FILE_H

#include "fs/path.h"
#include "sim/codec/ef/value.h"
#include "sim/script/route.h"
#include "sim/transport/link.h"

struct remote_file {
    bool is_known; /* else the type is the catalog's, or transparent, and the shape all zero */
    enum file_type type;
    struct ef_shape shape;
    struct writer content; /* the caller's buffer; it stays empty if the file cannot be read */
    char elsewhere[PATH_TEXT_MAX]; /* if it is not known, where the model has a file of its name */
};

/* The FIDs from the MF, with 7FFF for the application. Gives their count. */
size_t remote_path(const struct route *route, uint16_t path[FILE_DEPTH_MAX + 1]);

/* Asks the card at `link`, and then the `model`. Either may be NULL. False only if the card cannot
 * be reached. */
bool remote_file_find(struct link *link, const struct fs *model, const struct route *route,
                      struct remote_file *file, struct vusim_error *err);

#endif
