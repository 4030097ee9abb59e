/* Whether two cards' files say the same, however each card sizes them. */
#ifndef SIM_CARDS_SAME_CONTENTS_H
#define SIM_CARDS_SAME_CONTENTS_H

#include "fs/catalog.h"

/* EF.ARR, EF.DIR, EF.PBR and EF.UMPC describe how the card was made, and not its subscriber. Here
 * and below `row` may be NULL. */
bool describes_the_make(const struct catalog_entry *row);

/* Padding and unused records or entries do not count. */
bool same_contents(const struct catalog_entry *row, const struct file *a, const struct file *b);

#endif
