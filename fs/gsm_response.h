/* What a GSM SIM says of a file in place of an FCP (TS 51.011 9.2.1). */
#ifndef FS_GSM_RESPONSE_H
#define FS_GSM_RESPONSE_H

#include "base/writer.h"
#include "fs/fs.h"

/* The response for a file as it is now. */
void gsm_response_put(struct writer *w, const struct fs *fs, const struct file *file);

/* Writes the FCP of the file that a physical SIM's response describes. The response is kept in it,
 * so that gsm_response_put() can give it back. Returns what is wrong, or NULL. */
const char *gsm_response_to_fcp(struct writer *w, bytes_t response);

/* Whether the card is the twin of a GSM SIM, and so no UICC. */
bool gsm_is_only_sim(const struct fs *fs);
/* Whether the response that a directory was made from says that CHV1 is enabled. */
bool gsm_had_chv1_enabled(const struct file *directory);

#endif
