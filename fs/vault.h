/* What a card keeps that is no file of the terminal's. Entries are files under FILE_VAULT, so
 * they share the files' transactions and storage; their FIDs and layouts are a store format. */
#ifndef FS_VAULT_H
#define FS_VAULT_H

#include "fs/fs.h"

enum vault_entry {
    VAULT_ATR = 0x0001,
    VAULT_CREDENTIALS = 0x0002, /* applet/usim/credentials.c */
    VAULT_SQN = 0x0003,         /* applet/usim/sqn.c */
    VAULT_ISIM_KEYS = 0x0004,   /* applet/usim/credentials.c */
    VAULT_T0 = 0x0010,          /* one byte of enum t0_habit */
    VAULT_RECENT = 0x0011,      /* applet/uicc/applications.c */
    VAULT_SUSPENSION = 0x0012,  /* applet/uicc/suspend.c */
    VAULT_ARAM = 0x0020,        /* applet/aram/rules.c */
    VAULT_OTA_KEYS = 0x0030,    /* + key version; applet/ota/settings.c */
    VAULT_OTA_COUNTER = 0x0040, /* + key version */
    VAULT_OTA_TARGETS = 0x0050,
    VAULT_PIN = 0x0100,        /* + key reference; fs/pin.c */
    VAULT_APPLET_PIN = 0x0900, /* and up; applet/runtime/owner_pin.c */
    VAULT_LINKS = 0x0F00,      /* fs/links.c */
    VAULT_STAND_INS = 0x0F01,  /* sim/cards/profile/stand_ins.c */
    VAULT_APPLET = 0x1000,     /* and up; applet/runtime/persistent.c */
};

/* Where the card's T=0 departs from TS 102 221 7.3.1.1.5 to suit hardware. */
enum t0_habit {
    T0_GET_IDENTITY_61XX = 0x01,
};

/* Empty if there is no such entry. */
bytes_t vault_get(const struct fs *fs, uint16_t entry);
sw_t vault_set(struct fs *fs, uint16_t entry, bytes_t content);

#endif
