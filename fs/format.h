/* Lays files out on a card, from the catalog's rows. */
#ifndef FS_FORMAT_H
#define FS_FORMAT_H

#include "fs/catalog.h"

/* Gives an empty file system an MF, an empty vault, and the files that every card has, with
 * their initial contents; EF.ARR and EF.DIR are filled in. */
sw_t format_card(struct fs *fs);
/* Only an MF with this FCP and an empty vault, for a copy of another card. */
sw_t format_roots(struct fs *fs, bytes_t mf_fcp);

/* Adds a standard file, with any DF above it, unless it is there. `id` may be NULL. */
sw_t format_standard_file(struct fs *fs, const struct catalog_entry *entry, file_id *id);
/* Adds a file below `parent` from a row of the caller's, whose `parent`, `name` and `presence` are
 * not read. Its rule refers to EF.ARR where that has the usual record, else stands in the FCP. */
sw_t format_file(struct fs *fs, file_id parent, const struct catalog_entry *entry, file_id *id);
/* Whether the file has the FCP that its row would give it. */
bool format_is_as_new(const struct fs *fs, const struct file *file,
                      const struct catalog_entry *entry);
/* Adds the missing files of every service that is on in EF.UST. The two EF.SUCI_Calc_Info depend
 * on more than one service, and are left to the caller. */
sw_t format_service_files(struct fs *fs);

#endif
