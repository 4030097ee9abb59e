/* The ARA-M's access rules (GlobalPlatform Secure Element Access Control 6), in the vault. A card
 * has an ARA-M if it has that entry. */
#ifndef APPLET_ARAM_RULES_H
#define APPLET_ARAM_RULES_H

#include "fs/fs.h"

enum aram_tag {
    TAG_AID_REF = 0x4F,
    TAG_DEFAULT_AID_REF = 0xC0, /* the application that is selected implicitly */
    TAG_DEVICE_APP_REF = 0xC1,
    TAG_PACKAGE_REF = 0xCA, /* Android's */
    TAG_APDU_RULE = 0xD0,
    TAG_NFC_RULE = 0xD1,
    TAG_PERMISSIONS = 0xDB, /* Android's */
    TAG_REF = 0xE1,
    TAG_REF_AND_RULE = 0xE2,
    TAG_ACCESS_RULE = 0xE3,
};

enum {
    ARAM_RULE_MAX = 1000,
    ARAM_RULES_MAX = 16384, /* all of them together */
};

struct aram {
    bool locked;        /* STORE DATA is refused */
    uint32_t refreshes; /* how often a new refresh tag was asked for */
    bytes_t rules;      /* E2 objects, in the order in which GET DATA gives them */
};

/* False if the card has no ARA-M. `rules` is valid as long as a file's contents are. */
bool aram_read(const struct fs *fs, struct aram *aram);
/* Stores `aram` with `before` ahead of its rules and `after` behind them. */
sw_t aram_write(struct fs *fs, const struct aram *aram, bytes_t before, bytes_t after);
sw_t aram_remove(struct fs *fs);

/* The contents of a rule's two objects: whom it is for (E1), and what it allows (E3). */
struct aram_rule {
    bytes_t target, access;
};

/* Takes one whole E2 object apart. Returns what is wrong with it, or NULL. */
const char *aram_parse_rule(bytes_t object, struct aram_rule *rule);

#endif
