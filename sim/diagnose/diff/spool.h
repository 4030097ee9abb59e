/* Cards put aside in a temporary file, to be taken back in any order. The file has no name, and is
 * enciphered under a key that only this process has. */
#ifndef SIM_DIAGNOSE_DIFF_SPOOL_H
#define SIM_DIAGNOSE_DIFF_SPOOL_H

#include "sim/cards/stream.h"

struct spool;

struct spool *spool_open(struct vusim_error *err);
/* NULL is allowed. */
void spool_close(struct spool *spool);

bool spool_put(struct spool *spool, const struct card_data *card, uint64_t *place,
               struct vusim_error *err);
/* Fills an all-zero `card`, which the caller frees whatever the result. */
bool spool_get(struct spool *spool, uint64_t place, struct card_data *card,
               struct vusim_error *err);

#endif
