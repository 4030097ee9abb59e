/* The standard files, a table row each: their names, and how a new card lays them out. */
#ifndef FS_CATALOG_H
#define FS_CATALOG_H

#include "fs/catalog_entry.h"
#include "fs/fs.h"

/* Rows: the DFs, parents first, then the EFs of each. `after` is NULL at first. */
const struct catalog_entry *catalog_next(const struct catalog_entry *after);
/* Each is NULL if there is no such row. Names match in any case, and with _ for the dot. */
const struct catalog_entry *catalog_of_directory(enum directory directory);
const struct catalog_entry *catalog_by_fid(enum directory parent, uint16_t fid);
const struct catalog_entry *catalog_by_sfi(enum directory parent, uint8_t sfi);
const struct catalog_entry *catalog_by_name(enum directory parent, bytes_t name);
const struct catalog_entry *catalog_by_aid(bytes_t aid);
const struct catalog_entry *catalog_of_file(const struct fs *fs, const struct file *file);

/* Whether the services that are on in `ust`, the contents of EF.UST, bring the file. */
bool catalog_comes_with(const struct catalog_entry *entry, bytes_t ust);
/* A service in `ust` because of which the specification demands the file, or 0. */
unsigned catalog_demanding_service(const struct catalog_entry *entry, bytes_t ust);
/* The fewest bytes that the specification allows the file, or each of its records, on a card with
 * these services; 0 where it is not known. */
size_t catalog_least_size(const struct catalog_entry *entry, bytes_t ust);

/* Standard files on a card; NULL if it lacks them. */
const struct file *catalog_directory(const struct fs *fs, enum directory directory);
const struct file *catalog_file(const struct fs *fs, enum directory parent, uint16_t fid);
/* The file that this one is linked to by custom; NULL if there is none, or the card lacks it. */
const struct file *catalog_counterpart(const struct fs *fs, const struct catalog_entry *entry);

/* Whether a file's contents are to be printed only on request: the vault, files for session keys,
 * the vendor files that hold K on a physical card's twin, and files that are linked with these. */
bool catalog_is_secret(const struct fs *fs, const struct file *file);

#endif
