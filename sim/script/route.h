/* The way to a file that a script names, worked out from the catalog, since the card may be
 * anyone's.
 *
 * A step is a name, a FID or an AID. A path starts at the MF; the DFs above a standard name may be
 * left out, with the USIM's files preferred. One that starts with a FID starts where the card is.
 */
#ifndef SIM_SCRIPT_ROUTE_H
#define SIM_SCRIPT_ROUTE_H

#include "fs/catalog.h"
#include "sim/support/error.h"

struct route {
    enum {
        FROM_MF,
        FROM_APPLICATION,
        FROM_HERE
    } start;
    uint8_t aid[AID_MAX];
    size_t aid_len;
    const struct catalog_entry *application; /* if it was given by name */
    uint16_t fids[FILE_DEPTH_MAX];
    size_t depth;
    const struct catalog_entry *file; /* NULL if unknown */
};

bool route_parse(const char *path, struct route *route, struct vusim_error *err);
/* Goes one FID further; false if the FID is FID_NONE or the path is full. */
bool route_descend(struct route *route, uint16_t fid);

/* The standard files whose names may follow the last / of `path` and start as it ends, in any
 * case. `after` is NULL at first. */
const struct catalog_entry *route_next_completion(const char *path,
                                                  const struct catalog_entry *after);

#endif
