/* A card at rest, decoded: what `vusim show` prints. */
#ifndef SIM_DIAGNOSE_SHOW_TREE_H
#define SIM_DIAGNOSE_SHOW_TREE_H

#include <jansson.h>
#include <stdio.h>

#include "fs/fs.h"

/* Keys, PINs and the contents of catalog_is_secret() files are left out unless `secrets`. The
 * makers are NULL if memory ran out, and the printers take what they made. */

/* An array: `top` and all below it, each DF before its children. */
json_t *tree_describe(const struct fs *fs, const struct file *top, bool secrets);
void tree_print(FILE *out, const json_t *files);

/* An object: identities, algorithm, SQN and PINs. */
json_t *summary_describe(const struct fs *fs, bool secrets);
void summary_print(FILE *out, const json_t *summary);

#endif
