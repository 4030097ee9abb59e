/* The subscriber's K and algorithm, in the vault. The ISIM shares the USIM's, unless an eSIM
 * package gave it others. */
#ifndef APPLET_USIM_CREDENTIALS_H
#define APPLET_USIM_CREDENTIALS_H

#include "crypto/aka.h"
#include "fs/fs.h"

/* False if the card has none that aka_params_problem() passes. The caller wipes `params`. */
bool credentials_read(const struct fs *fs, struct aka_params *params);
/* A new K is the ISIM's too, so that the cards of a batch have no key in common. */
sw_t credentials_write(struct fs *fs, const struct aka_params *params);

/* The ISIM's own; false if it has none. */
bool credentials_read_isim(const struct fs *fs, struct aka_params *params);
sw_t credentials_write_isim(struct fs *fs, const struct aka_params *params);

/* Whether the two give the same answers. */
bool credentials_alike(const struct aka_params *a, const struct aka_params *b);

#endif
