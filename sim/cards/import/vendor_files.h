/* What a physical card's twin needs beyond its files. */
#ifndef SIM_CARDS_IMPORT_VENDOR_FILES_H
#define SIM_CARDS_IMPORT_VENDOR_FILES_H

#include "sim/cards/stream.h"

/* Fills the vault: from a sysmocom card's own files where the twin has them, else from the default
 * preset, with a remark on each thing that `file` lacked. Does not commit. */
bool vendor_files_fill_vault(struct fs *fs, const char *file, const struct card_request *request,
                             struct card_gaps *gaps, struct vusim_error *err);

#endif
