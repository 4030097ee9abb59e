/* The file AF30, in which a sysmoISIM keeps its SQN check and array. AUTHENTICATE works on the
 * vault's array, and does not write to the file. */
#ifndef APPLET_USIM_SQN_FILE_H
#define APPLET_USIM_SQN_FILE_H

#include "crypto/aka.h"
#include "fs/fs.h"

/* The flags of its first byte, and where the rest starts. */
enum {
    SQN_IND_BITS = 0x0F,
    SQN_CHECKED = 0x10,
    SQN_AGE_LIMITED = 0x20,
    SQN_DELTA_LIMITED = 0x40,
    SQN_AT_DELTA = 2,
    SQN_AT_AGE = SQN_AT_DELTA + AKA_SQN_LEN,
    SQN_AT_ARRAY = SQN_AT_AGE + AKA_SQN_LEN,
};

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
