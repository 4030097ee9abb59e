#include "applet/ota/settings.h"

#include "base/secret.h"
#include "base/writer.h"
#include "fs/catalog.h"
#include "fs/vault.h"

/* In the vault, a key set is the algorithm, the checksum's length, KIc's length, KIc and KID. Its
 * counter has an entry of its own, so that a packet does not make the store write the keys again.
 * A target is TAR, format, level, rights, root, the AID's length and room for the longest AID. */
enum {
    KEYS_HEAD_LEN = 3,
    BARE_REFUSALS = 0x80, /* beside the format */
    RIGHTS_LEN = 4,
    TARGET_LEN = OTA_TAR_LEN + 2 + RIGHTS_LEN + 2 + AID_MAX,
};

const char *const ota_algorithm_names[] = {
    [OTA_DES] = "des", [OTA_3DES] = "3des", [OTA_AES] = "aes", NULL};
const char *const ota_format_names[] = {
    [OTA_COMPACT] = "compact", [OTA_EXPANDED] = "expanded", [OTA_EITHER] = "either", NULL};

bool ota_key_fits(enum ota_algorithm algorithm, size_t len)
{
    if (algorithm == OTA_DES)
        return len == 8;
    return len == 16 || len == 24 || (algorithm == OTA_AES && len == 32);
}

static bool are_sound(const struct ota_keys *keys)
{
    return keys->version <= OTA_VERSION_MAX && keys->algorithm <= OTA_AES &&
           (keys->mac_len == 8 || (keys->mac_len == 4 && keys->algorithm == OTA_AES)) &&
           ota_key_fits(keys->algorithm, keys->kic.len) &&
           ota_key_fits(keys->algorithm, keys->kid.len) && keys->counter <= OTA_COUNTER_MAX;
}

static void take_key(struct ota_key *key, bytes_t value)
{
    key->len = value.len <= OTA_KEY_MAX ? (uint8_t)value.len : 0;
    bytes_copy(key->value, bytes_slice(value, 0, key->len));
}

bool ota_keys_read(const struct fs *fs, uint8_t version, struct ota_keys *keys)
{
    if (version > OTA_VERSION_MAX)
        return false;
    const bytes_t entry = vault_get(fs, VAULT_OTA_KEYS + version);
    const bytes_t counter = vault_get(fs, VAULT_OTA_COUNTER + version);
    if (entry.len < KEYS_HEAD_LEN || counter.len != OTA_COUNTER_LEN)
        return false;
    *keys = (struct ota_keys){.version = version,
                              .algorithm = entry.data[0],
                              .mac_len = entry.data[1],
                              .counter = bytes_number(counter)};
    take_key(&keys->kic, bytes_slice(entry, KEYS_HEAD_LEN, entry.data[2]));
    take_key(&keys->kid, bytes_from(entry, KEYS_HEAD_LEN + (size_t)entry.data[2]));
    if (are_sound(keys))
        return true;
    WIPE(*keys);
    return false;
}

sw_t ota_counter_write(struct fs *fs, uint8_t version, uint64_t counter)
{
    uint8_t entry[OTA_COUNTER_LEN];
    store_number(entry, sizeof entry, counter);
    return vault_set(fs, VAULT_OTA_COUNTER + version, BYTES_OF(entry));
}

sw_t ota_keys_write(struct fs *fs, const struct ota_keys *keys)
{
    if (!are_sound(keys))
        return SW_WRONG_DATA;
    uint8_t entry[KEYS_HEAD_LEN + 2 * OTA_KEY_MAX];
    struct writer w = WRITER_ON(entry);
    put_byte(&w, (uint8_t)keys->algorithm);
    put_byte(&w, keys->mac_len);
    put_byte(&w, keys->kic.len);
    put_bytes(&w, ota_key_bytes(&keys->kic));
    put_bytes(&w, ota_key_bytes(&keys->kid));
    const sw_t sw = vault_set(fs, VAULT_OTA_KEYS + keys->version, writer_bytes(&w));
    WIPE(entry);
    return sw == SW_OK ? ota_counter_write(fs, keys->version, keys->counter) : sw;
}

static sw_t remove_entry(struct fs *fs, uint16_t entry)
{
    const struct file *file = fs_child(fs, FILE_VAULT, entry);
    return file ? fs_delete(fs, file->id) : SW_OK;
}

sw_t ota_keys_remove(struct fs *fs, uint8_t version)
{
    const sw_t sw = remove_entry(fs, VAULT_OTA_KEYS + version);
    return sw == SW_OK ? remove_entry(fs, VAULT_OTA_COUNTER + version) : sw;
}

static uint64_t take_number(bytes_t *rest, size_t len)
{
    const uint64_t number = bytes_number(bytes_slice(*rest, 0, len));
    *rest = bytes_from(*rest, len);
    return number;
}

static bool read_target(bytes_t entry, struct ota_target *target)
{
    *target = (struct ota_target){0};
    target->tar = (uint32_t)take_number(&entry, OTA_TAR_LEN);
    const uint8_t format = (uint8_t)take_number(&entry, 1);
    target->format = format & (BARE_REFUSALS - 1);
    target->bare_refusals = format & BARE_REFUSALS;
    target->minimum_security = (uint8_t)take_number(&entry, 1);
    target->rights = (key_set)take_number(&entry, RIGHTS_LEN);
    target->root = (enum ota_root)take_number(&entry, 1);
    target->aid_len = (uint8_t)take_number(&entry, 1);
    bytes_copy(target->aid, bytes_slice(entry, 0, target->aid_len));
    return target->format <= OTA_EITHER && target->root <= OTA_ROOT_AID &&
           target->aid_len <= AID_MAX;
}

void ota_targets_read(const struct fs *fs, struct ota_targets *targets)
{
    bytes_t rest = vault_get(fs, VAULT_OTA_TARGETS);
    for (targets->count = 0; rest.len >= TARGET_LEN && targets->count < OTA_TARGETS_MAX;
         rest = bytes_from(rest, TARGET_LEN))
        targets->count +=
            read_target(bytes_slice(rest, 0, TARGET_LEN), &targets->all[targets->count]);
}

sw_t ota_targets_write(struct fs *fs, const struct ota_targets *targets)
{
    if (targets->count == 0)
        return remove_entry(fs, VAULT_OTA_TARGETS);
    uint8_t entry[OTA_TARGETS_MAX * TARGET_LEN];
    struct writer w = WRITER_ON(entry);
    for (const struct ota_target *t = targets->all; t < targets->all + targets->count; t++) {
        put_number(&w, OTA_TAR_LEN, t->tar);
        put_byte(&w, (uint8_t)(t->format | (t->bare_refusals ? BARE_REFUSALS : 0)));
        put_byte(&w, t->minimum_security);
        put_number(&w, RIGHTS_LEN, t->rights);
        put_byte(&w, (uint8_t)t->root);
        put_byte(&w, t->aid_len);
        put_bytes(&w, bytes_at(t->aid, t->aid_len));
        put_fill(&w, 0, AID_MAX - (size_t)t->aid_len);
    }
    return vault_set(fs, VAULT_OTA_TARGETS, writer_bytes(&w));
}

const struct ota_target *ota_target_find(const struct ota_targets *targets, uint32_t tar)
{
    for (size_t i = 0; i < targets->count; i++)
        if (targets->all[i].tar == tar)
            return &targets->all[i];
    return NULL;
}

static const enum directory standard_roots[] = {
    [OTA_ROOT_MF] = DIR_MF, [OTA_ROOT_USIM] = DIR_USIM, [OTA_ROOT_ISIM] = DIR_ISIM};

const struct file *ota_target_root(const struct fs *fs, const struct ota_target *target)
{
    if (target->root != OTA_ROOT_AID)
        return catalog_directory(fs, standard_roots[target->root]);
    const bytes_t aid = bytes_at(target->aid, target->aid_len);
    for (const struct file *file = NULL; aid.len > 0 && (file = fs_next_child(fs, FILE_MF, file));)
        if (bytes_equal(file->aid, aid))
            return file;
    return NULL;
}

bool ota_target_set_root(const struct fs *fs, struct ota_target *target, const struct file *root)
{
    target->aid_len = 0;
    memset(target->aid, 0, sizeof target->aid);
    for (target->root = OTA_ROOT_MF; target->root < OTA_ROOT_AID; target->root++) {
        const struct file *standard = ota_target_root(fs, target);
        if (standard && standard->id == root->id)
            return true;
    }
    target->aid_len = (uint8_t)root->aid.len;
    bytes_copy(target->aid, root->aid);
    return root->aid.len > 0;
}

bool ota_is_set_up(const struct fs *fs)
{
    for (unsigned version = 0; version <= OTA_VERSION_MAX; version++)
        if (vault_get(fs, (uint16_t)(VAULT_OTA_KEYS + version)).len > 0)
            return true;
    return vault_get(fs, VAULT_OTA_TARGETS).len > 0;
}
