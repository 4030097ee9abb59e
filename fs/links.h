/* Linked files: EFs that have one content between them, each under its own FCP. A change to the
 * contents or size of one, through any function of fs.h, shows in the others at once. One of them,
 * the holder, is the file that the others are said to be linked to. Deleting any of them leaves
 * the rest as they are. */
#ifndef FS_LINKS_H
#define FS_LINKS_H

#include "fs/fs.h"

/* Gives `id` the size and contents of `holder`, from now on. Both are EFs of one structure. */
sw_t fs_link(struct fs *fs, file_id id, file_id holder);
/* The file keeps the contents as its own. */
sw_t fs_unlink(struct fs *fs, file_id id);

/* NULL unless the file is linked to another. */
const struct file *fs_link_holder(const struct fs *fs, const struct file *file);
/* Whether `id` is the file itself, or another with its contents. */
bool fs_shares_contents(const struct fs *fs, const struct file *file, file_id id);
/* The other files with this file's contents, the holder first. `*cursor` is 0 at first. */
const struct file *fs_next_linked(const struct fs *fs, const struct file *file, size_t *cursor);

/* Within fs/: passes on the change from `old` to the file's present version. */
sw_t links_follow(struct fs *fs, const struct file *old);

#endif
