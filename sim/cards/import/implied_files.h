/* What an export implies and does not hold: the files that EF.PBR names, of which pySim knows none,
 * and which files are linked. */
#ifndef SIM_CARDS_IMPORT_IMPLIED_FILES_H
#define SIM_CARDS_IMPORT_IMPLIED_FILES_H

#include "fs/fs.h"

/* `added` counts the new files. False if there is no room for them. */
bool add_implied_files(struct fs *fs, size_t *added);

#endif
