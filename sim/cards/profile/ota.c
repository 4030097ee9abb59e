/* `ota`: the key sets and targets for management over the air. */
#include "sim/cards/profile/ota.h"

#include <inttypes.h>
#include <strings.h>

#include "applet/ota/settings.h"
#include "base/secret.h"
#include "fs/path.h"
#include "sim/cards/profile/layer.h"
#include "sim/support/console.h"
#include "sim/support/parse.h"

enum {
    KEY_SETS_MAX = OTA_VERSION_MAX + 1,
    USUAL_SECURITY = 0x16, /* a cryptographic checksum, ciphering, and a counter that must rise */
    SECURITY_MASK = 0x1F,
};

struct key_sets {
    size_t count;
    struct ota_keys all[KEY_SETS_MAX];
};

static key_set usual_rights(void)
{
    return pin_bit(KEY_PIN1) | pin_bit(KEY_ADM1);
}

/* A list of key sets or of targets. */
struct list {
    void *items;
    size_t *count, max, size;
    /* An item that `is_new` is all zero. */
    bool (*read)(const struct layer *layer, const struct node *map, bool is_new, void *item);
};

static void *item_at(const struct list *list, size_t index)
{
    return (uint8_t *)list->items + index * list->size;
}

static bool read_item(const struct layer *layer, const struct node *map, const struct list *list,
                      size_t index)
{
    if (index >= list->max)
        return bad_node(map, layer->err, "more than %zu of these", list->max);
    const bool is_new = index == *list->count;
    if (is_new)
        secret_wipe(item_at(list, (*list->count)++), list->size);
    return list->read(layer, map, is_new, item_at(list, index));
}

/* A list replaces the card's. A map from places to items changes it, and there null drops one. */
static bool read_list(const struct layer *layer, const struct node *value, const struct list *list)
{
    if (value->kind == NODE_SCALAR && !value->is_null)
        return bad_node(value, layer->err, "must be a list");
    if (value->kind != NODE_MAP)
        *list->count = 0;
    uint64_t dropped = 0;
    for (const struct node *item = value->children; item; item = item->next) {
        uint64_t index = *list->count;
        if (value->kind == NODE_MAP && !parse_number(item->key, 0, index, &index, layer->err))
            return bad_node(value, layer->err,
                            "must be a list, or name places in the card's list, from 0 to %zu",
                            *list->count);
        if (value->kind == NODE_MAP && item->is_null)
            dropped |= UINT64_C(1) << index;
        else if (!read_item(layer, item, list, index))
            return false;
    }
    size_t kept = 0;
    for (size_t i = 0; i < *list->count; i++)
        if (!(dropped >> i & 1))
            memmove(item_at(list, kept++), item_at(list, i), list->size);
    *list->count = kept;
    return true;
}

static bool read_key(const struct layer *layer, const struct node *map, const char *name,
                     enum ota_algorithm algorithm, struct ota_key *key)
{
    static const char *const lengths[] = {
        [OTA_DES] = "8", [OTA_3DES] = "16 or 24", [OTA_AES] = "16, 24 or 32"};
    const struct node *value = node_get(map, name);
    if (value) {
        struct writer w = WRITER_ON(key->value);
        if (!node_hex(value, 1, OTA_KEY_MAX, &w, layer->err))
            return false;
        key->len = (uint8_t)w.len;
    } else if (key->len == 0) {
        return bad_node(map, layer->err, "needs %s", name);
    }
    return ota_key_fits(algorithm, key->len) ||
           bad_node(value ? value : map, layer->err, "with %s, %s has %s bytes, not %d",
                    ota_algorithm_names[algorithm], name, lengths[algorithm], key->len);
}

/* Giving a card the keys that it has must not let old packets in again. */
static uint64_t counter_so_far(const struct fs *fs, const struct ota_keys *keys)
{
    struct ota_keys old;
    const bool same = ota_keys_read(fs, keys->version, &old) &&
                      secret_equal(ota_key_bytes(&old.kid), ota_key_bytes(&keys->kid));
    const uint64_t counter = same ? old.counter : 0;
    WIPE(old);
    return counter;
}

static bool read_mac_len(const struct layer *layer, const struct node *map, struct ota_keys *keys)
{
    static const char *const sizes[] = {"64", "32", NULL};
    const struct node *bits = node_get(map, "mac_bits");
    size_t is_short = keys->mac_len == 4 && keys->algorithm == OTA_AES;
    if (bits && !node_choice(bits, sizes, &is_short, layer->err))
        return false;
    keys->mac_len = is_short ? 4 : 8;
    return !is_short || keys->algorithm == OTA_AES ||
           bad_node(bits, layer->err, "only aes has a checksum of 32 bits");
}

static bool read_key_set(const struct layer *layer, const struct node *map, bool is_new, void *item)
{
    static const char *const names[] = {"version", "algorithm", "kic", "kid",
                                        "counter", "mac_bits",  NULL};
    struct ota_keys *keys = item;
    if (!node_check_keys(map, names, layer->err))
        return false;
    const struct node *version = node_get(map, "version");
    const struct node *algorithm = node_get(map, "algorithm");
    const struct node *counter = node_get(map, "counter");
    if (is_new && (!version || !algorithm))
        return bad_node(map, layer->err, "needs %s",
                        version ? "an algorithm: aes or 3des" : "a version, from 0 to 15");
    uint64_t number = keys->version;
    size_t choice = keys->algorithm;
    if ((version && !node_number(version, 0, OTA_VERSION_MAX, &number, layer->err)) ||
        (algorithm && !node_choice(algorithm, ota_algorithm_names, &choice, layer->err)))
        return false;
    keys->version = (uint8_t)number;
    keys->algorithm = (enum ota_algorithm)choice;
    /* An export without secrets lists its key sets. No published key may stand in for theirs. */
    if (is_new && !node_get(map, "kic") && !node_get(map, "kid") && layer_wants_test_secrets(layer))
        return true;
    if (!read_key(layer, map, "kic", keys->algorithm, &keys->kic) ||
        !read_key(layer, map, "kid", keys->algorithm, &keys->kid) ||
        !read_mac_len(layer, map, keys))
        return false;
    if (is_new)
        keys->counter = counter_so_far(layer->fs, keys);
    return !counter || node_number(counter, 0, OTA_COUNTER_MAX, &keys->counter, layer->err);
}

static void read_key_sets(const struct fs *fs, struct key_sets *sets)
{
    sets->count = 0;
    for (unsigned version = 0; version <= OTA_VERSION_MAX; version++)
        sets->count += ota_keys_read(fs, (uint8_t)version, &sets->all[sets->count]);
}

static bool write_key_sets(const struct layer *layer, const struct node *at,
                           const struct key_sets *sets)
{
    bool given[KEY_SETS_MAX] = {false};
    for (const struct ota_keys *keys = sets->all; keys < sets->all + sets->count; keys++) {
        if (keys->kic.len == 0)
            continue;
        if (given[keys->version])
            return bad_node(at, layer->err, "two key sets have the version %d", keys->version);
        given[keys->version] = true;
        if (!layer_check(layer, at, ota_keys_write(layer->fs, keys)))
            return false;
    }
    for (unsigned version = 0; version <= OTA_VERSION_MAX; version++)
        if (!given[version] &&
            !layer_check(layer, at, ota_keys_remove(layer->fs, (uint8_t)version)))
            return false;
    return true;
}

static bool set_key_sets(const struct layer *layer, const struct node *value)
{
    struct key_sets sets;
    read_key_sets(layer->fs, &sets);
    const struct list list = {sets.all, &sets.count, KEY_SETS_MAX, sizeof *sets.all, read_key_set};
    const bool ok = read_list(layer, value, &list) && write_key_sets(layer, value, &sets);
    WIPE(sets);
    return ok;
}

static bool read_hex_number(const struct layer *layer, const struct node *value, size_t len,
                            uint32_t *number)
{
    uint8_t bytes[sizeof *number];
    struct writer w = WRITER_ON(bytes);
    if (!node_hex(value, len, len, &w, layer->err))
        return false;
    *number = (uint32_t)bytes_number(writer_bytes(&w));
    return true;
}

static bool read_root(const struct layer *layer, const struct node *map, bool is_new,
                      struct ota_target *target)
{
    const struct node *value = node_get(map, "root");
    const char *path = "ADF.USIM";
    if (!value && !is_new)
        return true;
    if (value && !node_text(value, &path, layer->err))
        return false;
    const struct file *root = path_find(layer->fs, path);
    if (!root)
        return bad_node(value ? value : map, layer->err, "the card has no %.80s", quotable(path));
    return ota_target_set_root(layer->fs, target, root) ||
           bad_node(value ? value : map, layer->err, "must be MF or an ADF, such as ADF.USIM");
}

static bool read_rights(const struct layer *layer, const struct node *value, key_set *rights)
{
    *rights = OTA_ALL_RIGHTS;
    if (value->kind == NODE_SCALAR && strcasecmp(value->text, "all") == 0)
        return true;
    if (value->kind != NODE_LIST)
        return bad_node(value, layer->err, "must be all, or a list such as [pin1, adm1]");
    *rights = 0;
    for (const struct node *item = value->children; item; item = item->next) {
        const char *text;
        if (!node_text(item, &text, layer->err))
            return false;
        const struct pin_name *name = pin_names;
        while (name->code && strcasecmp(name->code, text) != 0)
            name++;
        if (!name->code)
            return bad_node(item, layer->err, "must name a key as pins does: pin1, pin2, adm1…");
        *rights |= pin_bit(name->reference);
    }
    return true;
}

static bool read_target(const struct layer *layer, const struct node *map, bool is_new, void *item)
{
    static const char *const names[] = {"tar",    "root",          "format", "minimum_security",
                                        "rights", "bare_refusals", NULL};
    struct ota_target *target = item;
    if (!node_check_keys(map, names, layer->err))
        return false;
    const struct node *tar = node_get(map, "tar");
    const struct node *format = node_get(map, "format");
    const struct node *security = node_get(map, "minimum_security");
    const struct node *rights = node_get(map, "rights");
    const struct node *bare = node_get(map, "bare_refusals");
    if (is_new && !tar)
        return bad_node(map, layer->err, "needs a tar, such as B00140");
    if (is_new)
        *target = (struct ota_target){
            .format = OTA_EITHER, .minimum_security = USUAL_SECURITY, .rights = usual_rights()};
    size_t choice = target->format;
    uint32_t level = target->minimum_security;
    if ((tar && !read_hex_number(layer, tar, OTA_TAR_LEN, &target->tar)) ||
        (format && !node_choice(format, ota_format_names, &choice, layer->err)) ||
        (security && !read_hex_number(layer, security, 1, &level)) ||
        (bare && !node_bool(bare, &target->bare_refusals, layer->err)) ||
        (rights && !read_rights(layer, rights, &target->rights)))
        return false;
    if (security && level > SECURITY_MASK)
        return bad_node(security, layer->err, "is coded like SPI 1, in hex, and so at most 1F");
    target->format = (enum ota_format)choice;
    target->minimum_security = (uint8_t)level;
    return read_root(layer, map, is_new, target);
}

static bool set_targets(const struct layer *layer, const struct node *value)
{
    struct ota_targets targets;
    ota_targets_read(layer->fs, &targets);
    const struct list list = {targets.all, &targets.count, OTA_TARGETS_MAX, sizeof *targets.all,
                              read_target};
    if (!read_list(layer, value, &list))
        return false;
    for (const struct ota_target *t = targets.all; t < targets.all + targets.count; t++)
        if (ota_target_find(&targets, t->tar) != t)
            return bad_node(value, layer->err, "two targets have the TAR %06" PRIX32, t->tar);
    return layer_check(layer, value, ota_targets_write(layer->fs, &targets));
}

const char *const ota_keys[] = {"keys", "targets", "service", NULL};

bool apply_ota(const struct layer *layer, const struct node *value)
{
    if (!value->is_null && !node_check_keys(value, ota_keys, layer->err))
        return false;
    const struct node *keys = value->is_null ? value : node_get(value, "keys");
    const struct node *targets = value->is_null ? value : node_get(value, "targets");
    const struct node *service = node_get(value, "service");
    const bool was_set_up = ota_is_set_up(layer->fs);
    if ((keys && !set_key_sets(layer, keys)) || (targets && !set_targets(layer, targets)))
        return false;
    bool on = ota_is_set_up(layer->fs);
    if (service && !node_bool(service, &on, layer->err))
        return false;
    if ((!service && on == was_set_up) || !catalog_file(layer->fs, DIR_USIM, FID_UST))
        return true;
    return set_service(layer, value, SERVICE_SMS_PP_DOWNLOAD, on);
}

static void put_key(struct writer *text, const char *name, const struct ota_key *key)
{
    put_format(text, "      %s: \"", name);
    put_hex(text, ota_key_bytes(key), HEX_LOWER);
    put_text(text, "\"\n");
}

static void put_key_set(struct writer *text, const struct ota_keys *keys, bool secrets)
{
    put_format(text, "    - version: %d\n      algorithm: %s\n", keys->version,
               ota_algorithm_names[keys->algorithm]);
    if (secrets) {
        put_key(text, "kic", &keys->kic);
        put_key(text, "kid", &keys->kid);
    }
    if (keys->mac_len != 8)
        put_format(text, "      mac_bits: %d\n", 8 * keys->mac_len);
    put_format(text, "      counter: %" PRIu64 "\n", keys->counter);
}

static void put_rights(struct writer *text, key_set rights)
{
    if (rights == usual_rights())
        return;
    if (rights == OTA_ALL_RIGHTS) {
        put_text(text, ", rights: all");
        return;
    }
    put_text(text, ", rights: [");
    const size_t start = text->len;
    for (const struct pin_name *name = pin_names; name->code; name++)
        if (rights & pin_bit(name->reference))
            put_format(text, "%s%s", text->len > start ? ", " : "", name->code);
    put_byte(text, ']');
}

static void put_target(struct writer *text, const struct fs *fs, const struct ota_target *target)
{
    const struct file *root = ota_target_root(fs, target);
    put_format(text, "    - {tar: \"%06" PRIX32 "\", root: \"", target->tar);
    if (root)
        path_put(text, fs, root);
    put_format(text, "\", format: %s, minimum_security: \"%02X\"", ota_format_names[target->format],
               target->minimum_security);
    put_rights(text, target->rights);
    put_text(text, target->bare_refusals ? ", bare_refusals: true}\n" : "}\n");
}

bool put_ota_settings(struct writer *text, const struct fs *fs, bool secrets)
{
    if (!ota_is_set_up(fs))
        return false;
    struct key_sets sets;
    struct ota_targets targets;
    read_key_sets(fs, &sets);
    ota_targets_read(fs, &targets);
    put_text(text, "ota:\n");
    if (!has_service(fs, SERVICE_SMS_PP_DOWNLOAD))
        put_text(text, "  service: false\n");
    put_text(text, sets.count > 0 ? "  keys:\n" : "  keys: []\n");
    for (size_t i = 0; i < sets.count; i++)
        put_key_set(text, &sets.all[i], secrets);
    put_text(text, targets.count > 0 ? "  targets:\n" : "  targets: []\n");
    for (size_t i = 0; i < targets.count; i++)
        put_target(text, fs, &targets.all[i]);
    const bool left_out = !secrets && sets.count > 0;
    WIPE(sets);
    return left_out;
}
