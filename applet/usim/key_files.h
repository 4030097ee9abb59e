/* The files in which a sysmoISIM keeps its keys, and which its twin has too. The vault stays what
 * the USIM computes with; it follows these files when they are written, and they follow the
 * settings. A file that is all FF, as one that could not be read is, says nothing. */
#ifndef APPLET_USIM_KEY_FILES_H
#define APPLET_USIM_KEY_FILES_H

#include "crypto/aka.h"
#include "fs/fs.h"

enum vendor_fid {
    FID_AUTH_KEY = 0xAF20, /* in each ADF */
    FID_AUTH_KEY_2G = 0xAF22,
    FID_AUTH_SQN = 0xAF30,
    FID_DF_SYSTEM = 0xA515,
    FID_SIM_AUTH_KEY = 0x6F20, /* in DF.SYSTEM */
    FID_MILENAGE_CFG = 0x6F21,
};

enum {
    KEY_OTHER_SRES = 0x20 /* in a key file's first byte: SRES is the start of RES, and not c2 */
};

/* The contents of such a file of the USIM; empty if it is missing or says nothing. */
bytes_t key_files_content(const struct fs *fs, enum vendor_fid fid);

/* What the USIM's key file says. False if that is nothing, or nothing that the card can run. The
 * caller wipes `params`, here and below. */
bool key_files_read(const struct fs *fs, struct aka_params *params);

enum key_source {
    KEYS_OF_THE_USIM,
    KEYS_OF_ITS_OWN,
    KEYS_UNUSABLE,
};

/* The ISIM and the GSM algorithm have key files of their own. `file` is one of those, or NULL;
 * `params` is filled only where it differs from the USIM's. */
enum key_source key_files_read_other(const struct fs *fs, const struct file *file,
                                     struct aka_params *params);

/* The same for the ISIM at `adf`, which may also have its keys in the vault. */
enum key_source key_files_read_isim(const struct fs *fs, file_id adf, struct aka_params *params);

/* Whether the USIM's key file gives the answers that the vault does. */
bool key_files_in_step(const struct fs *fs);
/* Unless that is so, puts the vault's credentials into every key file. One that cannot hold them
 * is erased. */
sw_t key_files_write(struct fs *fs);

/* Whether any of these files is among the uncommitted changes. */
bool key_files_changed(const struct fs *fs);
/* Brings the vault up to date with those changes. */
sw_t key_files_follow(struct fs *fs);

#endif
