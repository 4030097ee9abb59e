/* An FCP as it leaves the card, with what changes while the file stays the same. */
#ifndef FS_FCP_CURRENT_H
#define FS_FCP_CURRENT_H

#include "base/writer.h"
#include "fs/fs.h"

/* A DF's gives the PINs' states under the active application `adf` (TS 102 221 9.5.2). A BER-TLV
 * file's gives its space, of which unfinished objects hold `reserved` bytes (11.1.1.4.6). */
void fcp_put_current(struct writer *w, const struct fs *fs, const struct file *file, file_id adf,
                     size_t reserved);

/* The bytes that the objects in a BER-TLV file take. */
size_t file_objects_len(const struct file *file);

#endif
