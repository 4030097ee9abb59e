/* `suci`: who calculates it, and with which schemes and keys (TS 31.102 4.4.11.8). */
#include "sim/cards/profile/layer.h"

#include <limits.h>
#include <strings.h>

#include "fs/calc_info.h"
#include "sim/codec/keys/keyring.h"
#include "sim/support/parse.h"

enum calculator {
    BY_USIM,
    BY_ME,
    BY_NONE,
};

enum {
    SCHEME_MAX = 15,
    PUBLIC_KEY_MAX = 2048, /* of a scheme that we do not know */
    CALC_INFO_MAX = 16 * 1024,
};

struct place {
    enum directory parent;
    uint16_t fid;
};

static const struct place for_usim = {DIR_SAIP, FID_SAIP_SUCI_CALC_INFO};
static const struct place for_me = {DIR_5GS, FID_SUCI_CALC_INFO};

struct entry {
    const struct node *node; /* where it was last changed */
    uint8_t scheme;
    bool has_key;
    struct calc_key key;
};

struct scheme_list {
    struct entry entries[CALC_INFO_ENTRIES_MAX];
    size_t count;
    struct writer keys; /* holds those that the profile gives */
};

static bool is_ecies(uint8_t scheme)
{
    return scheme == SCHEME_PROFILE_A || scheme == SCHEME_PROFILE_B;
}

static bool read_scheme(const struct layer *layer, const struct node *node, uint8_t *scheme)
{
    static const char *const names[] = {"null", "A", "B"};
    uint64_t number = 0;
    while (node->text && number < COUNT_OF(names) && strcasecmp(node->text, names[number]) != 0)
        number++;
    if (!node->text || (number == COUNT_OF(names) &&
                        !parse_number(node->text, 0, SCHEME_MAX, &number, layer->err)))
        return bad_node(node, layer->err, "must be A, B, null or a number from 0 to 15");
    *scheme = (uint8_t)number;
    return true;
}

static bool put_public_key(const struct layer *layer, const struct node *node,
                           const struct entry *entry, struct writer *w)
{
    if (!is_ecies(entry->scheme))
        return node_hex(node, 1, PUBLIC_KEY_MAX, w, layer->err);
    char folder[PATH_MAX];
    const char *text;
    struct keyring_entry found;
    const struct key_choice choice = {true, entry->key.id, entry->scheme};
    if (!node_text(node, &text, layer->err))
        return false;
    if (!keyring_load_one(text, folder_of(node, folder, sizeof folder), KEY_PUBLIC, choice, &found,
                          layer->err))
        return bad_node(node, layer->err, "%s", layer->err->message);
    put_bytes(w, home_key_bytes(&found.key));
    return !w->overflow || bad_node(node, layer->err, "the keys are too long in all");
}

static bool check_entry(const struct layer *layer, const struct node *at, const struct entry *entry)
{
    const size_t len = entry->key.value.len;
    const bool is_a = len == ecies_ephemeral_len(ECIES_PROFILE_A);
    const bool is_b = len == ecies_ephemeral_len(ECIES_PROFILE_B) || len == ECIES_PUBLIC_KEY_MAX;
    if (!entry->has_key || !is_ecies(entry->scheme) ||
        (entry->scheme == SCHEME_PROFILE_A ? is_a : is_b))
        return true;
    if (!is_a && !is_b)
        return bad_node(at, layer->err, "a key of %zu bytes suits neither profile", len);
    return bad_node(at, layer->err, "%s",
                    is_a ? "a profile A key (X25519) under scheme B"
                         : "a profile B key (P-256) under scheme A");
}

static bool read_key(const struct layer *layer, const struct node *map, struct writer *keys,
                     struct entry *entry)
{
    const struct node *id = node_get(map, "key_id"), *key = node_get(map, "public_key");
    uint64_t number = entry->key.id;
    if (id && !node_number(id, 0, UINT8_MAX, &number, layer->err))
        return false;
    entry->key.id = (uint8_t)number;
    if (entry->scheme == SCHEME_NULL) {
        entry->has_key = false;
        return !(key || (id && number != 0)) ||
               bad_node(key ? key : id, layer->err, "the null scheme takes no key");
    }
    if (!entry->has_key && !id != !key)
        return bad_node(id ? id : key, layer->err, "needs %s beside it",
                        id ? "public_key" : "key_id");
    if (key) {
        const size_t start = keys->len;
        if (!put_public_key(layer, key, entry, keys))
            return false;
        entry->has_key = true;
        entry->key.value = bytes_from(writer_bytes(keys), start);
    }
    return check_entry(layer, key ? key : map, entry);
}

const char *const scheme_keys[] = {"scheme", "key_id", "public_key", NULL};

/* Changes the entry at `index`, or adds one just past the last. */
static bool read_entry(const struct layer *layer, const struct node *map, size_t index,
                       struct scheme_list *list)
{
    const struct node *scheme = node_get(map, "scheme");
    if (!node_check_keys(map, scheme_keys, layer->err))
        return false;
    if (index >= CALC_INFO_ENTRIES_MAX)
        return bad_node(map, layer->err, "more than %d schemes", CALC_INFO_ENTRIES_MAX);
    struct entry *entry = &list->entries[index];
    if (index == list->count) {
        if (!scheme)
            return bad_node(map, layer->err, "needs a scheme: A, B or null");
        list->count++;
    }
    entry->node = map;
    return (!scheme || read_scheme(layer, scheme, &entry->scheme)) &&
           read_key(layer, map, &list->keys, entry);
}

static bool read_present(const struct layer *layer, const struct node *at, bytes_t content,
                         struct scheme_list *list)
{
    struct calc_info info;
    const char *problem = calc_info_parse(content, &info);
    if (problem)
        return bad_node(at, layer->err, "the card's own list is malformed (%s); give a whole list",
                        problem);
    for (; list->count < info.scheme_count; list->count++) {
        const struct calc_scheme scheme = info.schemes[list->count];
        struct entry *entry = &list->entries[list->count];
        *entry = (struct entry){at, scheme.scheme};
        entry->has_key = scheme.key_index > 0 && scheme.key_index <= info.key_count;
        if (entry->has_key)
            entry->key = info.keys[scheme.key_index - 1];
    }
    return true;
}

/* A map from places to entries changes the present list; null drops an entry. */
static bool patch_list(const struct layer *layer, const struct node *patch,
                       struct scheme_list *list)
{
    bool dropped[CALC_INFO_ENTRIES_MAX + 1] = {false};
    for (const struct node *item = patch->children; item; item = item->next) {
        uint64_t index;
        if (!parse_number(item->key, 0, list->count, &index, layer->err))
            return bad_node(patch, layer->err,
                            "must be a list, or name places in the card's list, from 0 to %zu",
                            list->count);
        dropped[index] = item->is_null;
        if (!item->is_null && !read_entry(layer, item, index, list))
            return false;
    }
    size_t kept = 0;
    for (size_t i = 0; i < list->count; i++)
        if (!dropped[i])
            list->entries[kept++] = list->entries[i];
    list->count = kept;
    return true;
}

static bool put_list(const struct layer *layer, const struct scheme_list *list, struct writer *w)
{
    struct calc_info info = {.scheme_count = list->count};
    for (size_t i = 0; i < list->count; i++) {
        const struct entry *entry = &list->entries[i];
        info.schemes[i].scheme = entry->scheme;
        if (!entry->has_key)
            continue;
        size_t place = 0;
        while (place < info.key_count && info.keys[place].id != entry->key.id)
            place++;
        if (place == info.key_count)
            info.keys[info.key_count++] = entry->key;
        if (!bytes_equal(info.keys[place].value, entry->key.value))
            return bad_node(entry->node, layer->err, "two different keys have the id %d",
                            entry->key.id);
        info.schemes[i].key_index = (uint8_t)(place + 1);
    }
    calc_info_put(w, &info);
    return true;
}

static bool put_schemes(const struct layer *layer, const struct node *schemes, bytes_t present,
                        struct writer *w)
{
    uint8_t keys[CALC_INFO_MAX / 2];
    struct scheme_list list = {.keys = WRITER_ON(keys)};
    if (schemes->kind == NODE_SCALAR)
        return bad_node(schemes, layer->err, "must be a list, such as [{scheme: null}]");
    if (schemes->kind == NODE_MAP &&
        !(read_present(layer, schemes, present, &list) && patch_list(layer, schemes, &list)))
        return false;
    for (const struct node *item = schemes->children; item; item = item->next)
        if (schemes->kind == NODE_LIST && !read_entry(layer, item, list.count, &list))
            return false;
    return put_list(layer, &list, w) &&
           (!w->overflow || bad_node(schemes, layer->err, "the keys are too long in all"));
}

static const struct file *file_at(const struct fs *fs, const struct place *place)
{
    return catalog_file(fs, place->parent, place->fid);
}

/* The ME may see keys only while it calculates. */
static const struct place *place_in_use(const struct fs *fs)
{
    return has_service(fs, SERVICE_IDENTIFIER_PRIVACY) && !has_service(fs, SERVICE_SUCI_BY_USIM)
               ? &for_me
               : &for_usim;
}

static const struct place *other_place(const struct place *place)
{
    return place == &for_me ? &for_usim : &for_me;
}

/* `services` may just have switched the calculator, leaving the keys in the other place. */
static const struct file *present_file(const struct fs *fs)
{
    const struct file *file = file_at(fs, place_in_use(fs));
    return file ? file : file_at(fs, other_place(place_in_use(fs)));
}

static bool vacate(const struct layer *layer, const struct node *at, const struct place *place)
{
    if (!layer_remove(layer, at, place->parent, place->fid))
        return false;
    const struct file *saip = catalog_directory(layer->fs, DIR_SAIP);
    return place != &for_usim || !saip || fs_next_child(layer->fs, saip->id, NULL) ||
           layer_check(layer, at, fs_delete(layer->fs, saip->id));
}

static bool set_calculator(const struct layer *layer, const struct node *node)
{
    static const char *const names[] = {"usim", "me", "none", NULL};
    size_t by;
    if (!node_choice(node, names, &by, layer->err))
        return false;
    const struct file *from = present_file(layer->fs);
    const bool was_on = has_service(layer->fs, SERVICE_IDENTIFIER_PRIVACY);
    if (!set_service(layer, node, SERVICE_IDENTIFIER_PRIVACY, by != BY_NONE) ||
        !set_service(layer, node, SERVICE_SUCI_BY_USIM, by == BY_USIM) ||
        (by == BY_NONE && !set_service(layer, node, SERVICE_NSWO, false)) ||
        (by != BY_NONE && !was_on && !add_service_files(layer, node)))
        return false;
    const struct place *to = place_in_use(layer->fs);
    const bool fills = from && (by != BY_NONE || from != file_at(layer->fs, to));
    if (fills && !layer_write(layer, node, to->parent, to->fid, from->content))
        return false;
    /* Whoever calculates reads the routing indicator too. */
    if (by != BY_NONE && !layer->bare && catalog_file(layer->fs, DIR_5GS, FID_ROUTING_INDICATOR) &&
        !layer_file(layer, node, DIR_5GS, FID_ROUTING_INDICATOR))
        return false;
    return vacate(layer, node, other_place(to));
}

static bool set_schemes(const struct layer *layer, const struct node *schemes)
{
    uint8_t content[CALC_INFO_MAX];
    struct writer w = WRITER_ON(content);
    const struct file *present = present_file(layer->fs);
    const struct place *place = place_in_use(layer->fs);
    return put_schemes(layer, schemes, present ? present->content : NO_BYTES, &w) &&
           layer_write(layer, schemes, place->parent, place->fid, writer_bytes(&w));
}

static bool set_routing_indicator(const struct layer *layer, const struct node *node)
{
    const char *digits;
    if (!node_digits(node, 1, ROUTING_DIGITS_MAX, &digits, layer->err))
        return false;
    uint8_t coded[4];
    struct writer w = WRITER_ON(coded);
    ef_routing_put(&w, digits);
    const struct file *file = layer_file(layer, node, DIR_5GS, FID_ROUTING_INDICATOR);
    /* Bytes 3 and 4 are reserved, and cards differ in them. */
    return file &&
           layer_patch(layer, node, file, 0, bytes_at(coded, file->content.len < 4 ? 4 : 2), 0);
}

const char *const suci_keys[] = {"calculated_by", "routing_indicator", "schemes", NULL};

bool apply_suci(const struct layer *layer, const struct node *value)
{
    const struct node *by = node_get(value, "calculated_by");
    const struct node *routing = node_get(value, "routing_indicator");
    const struct node *schemes = node_get(value, "schemes");
    return node_check_keys(value, suci_keys, layer->err) && (!by || set_calculator(layer, by)) &&
           (!routing || set_routing_indicator(layer, routing)) &&
           (!schemes || set_schemes(layer, schemes));
}
