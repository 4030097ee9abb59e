/* A package can only refer to an access rule in an EF.ARR, and a card may have one in the FCP.
 * Such rules go into an EF.ARR of their own, so that the card's other files stay as they are. */
#ifndef SIM_CARDS_SAIP_RULE_FILES_H
#define SIM_CARDS_SAIP_RULE_FILES_H

#include "fs/fcp.h"

/* A FID from `first` up that no file of the card has. */
uint16_t unused_fid(const struct fs *fs, uint16_t first);

void fcp_put_without(struct writer *w, bytes_t fcp, uint8_t tag);
sw_t rule_replace(struct fs *fs, const struct file *file, enum fcp_tag tag, bytes_t rule);

/* Makes every file's rule a reference of three bytes. `*fid` becomes that of the new EF.ARR, in the
 * MF and in each ADF that needs it, or FID_NONE if there was no need. */
sw_t rule_files_add(struct fs *fs, uint16_t *fid);
/* Deletes them, unless another file still refers to them. */
sw_t rule_files_remove(struct fs *fs, uint16_t fid);

#endif
