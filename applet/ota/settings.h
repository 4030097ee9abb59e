/* What a card keeps for management over the air: key sets with their counters (TS 102 225 5.1),
 * and the targets that a packet's TAR names (TS 102 226 6, 7). All of it is in the vault. */
#ifndef APPLET_OTA_SETTINGS_H
#define APPLET_OTA_SETTINGS_H

#include "fs/fs.h"
#include "fs/key_reference.h"

enum {
    OTA_VERSION_MAX = 15,
    OTA_KEY_MAX = 32,
    OTA_TARGETS_MAX = 32,
    OTA_TAR_LEN = 3,
    OTA_COUNTER_LEN = 5,
    SERVICE_SMS_PP_DOWNLOAD = 28, /* of EF.UST */
};

#define OTA_COUNTER_MAX UINT64_C(0xFFFFFFFFFF) /* at which a counter is blocked */
#define OTA_ALL_RIGHTS UINT32_MAX              /* the access domain 00 */

/* The values of these three are kept in card stores. */
enum ota_algorithm {
    OTA_DES,
    OTA_3DES, /* with two keys or three, as the length says */
    OTA_AES,
};

enum ota_format {
    OTA_COMPACT,
    OTA_EXPANDED,
    OTA_EITHER, /* told by the first byte (TS 102 226 5.3) */
};

/* The USIM and the ISIM go by kind, so that a target outlasts a change of their AIDs. */
enum ota_root {
    OTA_ROOT_MF,
    OTA_ROOT_USIM,
    OTA_ROOT_ISIM,
    OTA_ROOT_AID,
};

/* As a profile has them; NULL follows the last. */
extern const char *const ota_algorithm_names[], *const ota_format_names[];

struct ota_key {
    uint8_t len;
    uint8_t value[OTA_KEY_MAX];
};

struct ota_keys {
    uint8_t version;
    enum ota_algorithm algorithm;
    uint8_t mac_len; /* 8, or with AES also 4 */
    struct ota_key kic, kid;
    uint64_t counter; /* of the last packet that was accepted */
};

struct ota_target {
    uint32_t tar;
    enum ota_format format;
    uint8_t minimum_security; /* coded like SPI 1 */
    key_set rights;           /* the PINs and administrative keys that a script counts as having */
    bool bare_refusals; /* a wrong counter is answered with an unsecured 06, as some cards do */
    enum ota_root root; /* see ota_target_root() */
    uint8_t aid_len;
    uint8_t aid[AID_MAX];
};

struct ota_targets {
    size_t count;
    struct ota_target all[OTA_TARGETS_MAX];
};

static inline bytes_t ota_key_bytes(const struct ota_key *key)
{
    return bytes_at(key->value, key->len);
}

bool ota_key_fits(enum ota_algorithm algorithm, size_t len);

/* To list the key sets, try each version from 0 to OTA_VERSION_MAX. False if the card has no such
 * set. The caller wipes `keys`. */
bool ota_keys_read(const struct fs *fs, uint8_t version, struct ota_keys *keys);
/* With the counter. SW_WRONG_DATA if a field is out of its range. */
sw_t ota_keys_write(struct fs *fs, const struct ota_keys *keys);
sw_t ota_counter_write(struct fs *fs, uint8_t version, uint64_t counter);
sw_t ota_keys_remove(struct fs *fs, uint8_t version);

/* None, on a card that has none. */
void ota_targets_read(const struct fs *fs, struct ota_targets *targets);
sw_t ota_targets_write(struct fs *fs, const struct ota_targets *targets);
const struct ota_target *ota_target_find(const struct ota_targets *targets, uint32_t tar);
/* The MF or ADF in which the target's scripts start; NULL if the card no longer has it. */
const struct file *ota_target_root(const struct fs *fs, const struct ota_target *target);
/* False if `root` is neither the MF nor an ADF. */
bool ota_target_set_root(const struct fs *fs, struct ota_target *target, const struct file *root);

/* Whether the card has a key set or a target. */
bool ota_is_set_up(const struct fs *fs);

#endif
