/* The file AF30, in which a sysmoISIM keeps its SQN check and array. AUTHENTICATE works on the
 * vault's array, and does not write to the file. */
#ifndef APPLET_USIM_SQN_FILE_H
#define APPLET_USIM_SQN_FILE_H

#include "fs/fs.h"

enum {
    SQN_USUAL_MASKING = 0x03 /* the second byte, where AUTN and AUTS are the standard ones */
};

/* The USIM's file, if it holds what the card can use; else empty. */
bytes_t sqn_file_content(const struct fs *fs);
/* Gives the vault the check and the array of such contents. */
sw_t sqn_file_load(struct fs *fs, bytes_t content);
/* Does so if the file has an uncommitted change. Unless that is to the array, what the card has
 * accepted stays used. */
sw_t sqn_file_follow(struct fs *fs);

#endif
