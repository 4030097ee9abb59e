/* One card's contents, in the size that another card's file has. */
#ifndef SIM_DIAGNOSE_PROGRAM_FIT_H
#define SIM_DIAGNOSE_PROGRAM_FIT_H

#include "base/writer.h"
#include "fs/catalog.h"

/* Writes just as many bytes as `to` holds, with the meaning of `from`, which is of the same
 * structure. `row` may be NULL. False if they do not fit. `w` has room for any file. */
bool fit_contents(const struct catalog_entry *row, const struct file *from, const struct file *to,
                  struct writer *w);

#endif
