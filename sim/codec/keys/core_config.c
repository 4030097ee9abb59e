#include "sim/codec/keys/core_config.h"

#include <stdlib.h>
#include <strings.h>

#include "base/secret.h"
#include "fs/calc_info.h"

enum {
    OPEN5GS_LAST_ID = 254
};

static const struct node *get(const struct node *map, const char *key)
{
    for (const struct node *child = map->kind == NODE_MAP ? map->children : NULL; child;
         child = child->next)
        if (strcasecmp(child->key, key) == 0)
            return child;
    return NULL;
}

static const struct node *get_text(const struct node *map, const char *key)
{
    const struct node *node = get(map, key);
    return node && node->kind == NODE_SCALAR && !node->is_null ? node : NULL;
}

/* 0 unless it is there, and from 1 to `max`. */
static uint8_t get_number(const struct node *map, const char *key, uint8_t max)
{
    const struct node *node = get_text(map, key);
    uint64_t number = 0;
    return node && node_number(node, 1, max, &number, &(struct vusim_error){0}) ? (uint8_t)number
                                                                                : 0;
}

static bool add(struct core_config *config, struct core_key key, struct vusim_error *err)
{
    if (config->count == CORE_KEYS_MAX)
        return bad_node(key.at, err, "more than %d keys", CORE_KEYS_MAX);
    if (!key.problem && key.scheme == SCHEME_NULL)
        key.problem = "its scheme is neither 1 (profile A) nor 2 (profile B)";
    if (!key.problem && !key.private_key)
        key.problem = "it has no private key";
    config->keys[config->count++] = key;
    return true;
}

/* free5GC: a key's id is its place in the list. */
static bool read_suci_profiles(const struct node *list, struct core_config *config,
                               struct vusim_error *err)
{
    for (const struct node *item = list->kind == NODE_LIST ? list->children : NULL; item;
         item = item->next) {
        const struct core_key key = {.at = item,
                                     .has_id = true,
                                     .id = (uint8_t)(config->count + 1),
                                     .scheme =
                                         get_number(item, "ProtectionScheme", SCHEME_PROFILE_B),
                                     .private_key = get_text(item, "PrivateKey"),
                                     .public_key = get_text(item, "PublicKey")};
        if (!add(config, key, err))
            return false;
    }
    return true;
}

/* Early free5GC, and SD-Core: a key for each profile, and no ids. */
static bool read_profile_keys(const struct node *member, struct core_config *config,
                              struct vusim_error *err)
{
    static const char *const names[][2] = {
        [SCHEME_PROFILE_A] = {"udmProfileAHNPrivateKey", "udmProfileAHNPublicKey"},
        [SCHEME_PROFILE_B] = {"udmProfileBHNPrivateKey", "udmProfileBHNPublicKey"},
    };
    for (size_t scheme = SCHEME_PROFILE_A; scheme < COUNT_OF(names); scheme++) {
        const struct core_key key = {.at = get(member->parent, names[scheme][0]),
                                     .scheme = (uint8_t)scheme,
                                     .private_key = get_text(member->parent, names[scheme][0]),
                                     .public_key = get_text(member->parent, names[scheme][1])};
        if (key.at && !add(config, key, err))
            return false;
    }
    return true;
}

/* Open5GS also takes one key without a list around it, and of two with one id the later. */
static bool read_hnet(const struct node *list, struct core_config *config, struct vusim_error *err)
{
    const bool is_one = list->kind == NODE_MAP;
    for (const struct node *item = is_one ? list : list->children; item;
         item = is_one ? NULL : item->next) {
        struct core_key key = {.at = item,
                               .has_id = true,
                               .id = get_number(item, "id", OPEN5GS_LAST_ID),
                               .scheme = get_number(item, "scheme", SCHEME_PROFILE_B),
                               .is_file = true,
                               .private_key = get_text(item, "key")};
        if (key.id == 0)
            key.problem = "its id is not from 1 to 254";
        for (struct core_key *old = config->keys; key.id != 0 && old < config->keys + config->count;
             old++)
            if (old->id == key.id)
                old->problem = "a later key has its id";
        if (!add(config, key, err))
            return false;
    }
    return true;
}

static const struct list_kind {
    const char *name;
    bool (*read)(const struct node *list, struct core_config *config, struct vusim_error *err);
} kinds[] = {
    {"SuciProfile", read_suci_profiles},
    {"hnet", read_hnet},
    {"udmProfileAHNPrivateKey", read_profile_keys},
    {"udmProfileBHNPrivateKey", read_profile_keys},
};

static bytes_t next_line(bytes_t *rest)
{
    const uint8_t *end = memchr(rest->data, '\n', rest->len);
    const bytes_t line = bytes_slice(*rest, 0, end ? (size_t)(end - rest->data) + 1 : rest->len);
    *rest = bytes_from(*rest, line.len);
    return line;
}

static size_t span(bytes_t text, const char *characters)
{
    size_t len = 0;
    while (len < text.len && text.data[len] && strchr(characters, text.data[len]))
        len++;
    return len;
}

static bool has_name(bytes_t line, const char *name)
{
    const size_t len = strlen(name);
    for (size_t at = 0; at + len < line.len && line.data[at] != '#'; at++) {
        const bytes_t after = bytes_from(line, at + len);
        if (strncasecmp((const char *)line.data + at, name, len) == 0 &&
            (at == 0 || strchr(" \t\"'{,", line.data[at - 1])) &&
            bytes_start_with(bytes_from(after, span(after, "\"' ")), bytes_of_text(":")))
            return true;
    }
    return false;
}

static const struct list_kind *kind_on(bytes_t line)
{
    for (size_t i = 0; i < COUNT_OF(kinds); i++)
        if (has_name(line, kinds[i].name))
            return &kinds[i];
    return NULL;
}

bool core_config_has_keys(bytes_t text)
{
    while (text.len > 0)
        if (kind_on(next_line(&text)))
            return true;
    return false;
}

bool core_config_is_likely(bytes_t text)
{
    while (text.len > 0) {
        const bytes_t line = next_line(&text);
        if (bytes_start_with(line, bytes_of_text("udm:")) ||
            bytes_start_with(line, bytes_of_text("configuration:")))
            return true;
    }
    return false;
}

struct search {
    const struct node *list;
    const struct list_kind *kind;
    const struct node *second;
};

static void search(const struct node *node, struct search *found)
{
    for (size_t i = 0; node->key && i < COUNT_OF(kinds); i++) {
        if (strcasecmp(node->key, kinds[i].name) != 0)
            continue;
        if (!found->list)
            *found = (struct search){node, &kinds[i]};
        else if (found->list->parent != node->parent || found->kind->read != kinds[i].read)
            found->second = node;
        return;
    }
    for (const struct node *child = node->children; child; child = child->next)
        search(child, found);
}

/* Blanks each line but those of the lists, which keep their numbers. The rest of such a file is
 * often no YAML of ours: a template, several documents, or a section that stands twice. */
static void put_lists_alone(struct writer *w, bytes_t text)
{
    size_t depth = 0;
    for (bool within = false; text.len > 0;) {
        const bytes_t line = next_line(&text);
        const size_t indent = span(line, " ");
        const uint8_t first = indent < line.len ? line.data[indent] : '\n';
        const struct list_kind *kind = kind_on(line);
        within =
            within &&
            (first == '\n' || first == '\t' || first == '#' || indent > depth ||
             (indent == depth && bytes_start_with(bytes_from(line, indent), bytes_of_text("- "))));
        if (!within && kind) {
            within = true;
            depth = indent;
        }
        put_bytes(w, within ? bytes_from(line, min_size(indent, depth)) : bytes_of_text("\n"));
    }
}

static struct node *parse_lists_alone(bytes_t text, const char *name, struct vusim_error *err)
{
    struct writer w = writer_on(malloc(text.len + 1), text.len + 1);
    if (!w.data) {
        (void)out_of_memory(err);
        return NULL;
    }
    put_lists_alone(&w, text);
    struct node *tree = node_parse(writer_bytes(&w), name, err);
    secret_wipe(w.data, w.len);
    free(w.data);
    return tree;
}

bool core_config_read(bytes_t text, const char *name, struct core_config *config,
                      struct vusim_error *err)
{
    struct search found = {0};
    config->count = 0;
    config->tree = node_parse(text, name, err);
    if (config->tree)
        search(config->tree, &found);
    if (!found.list) {
        node_free(config->tree);
        config->tree = parse_lists_alone(text, name, err);
        if (!config->tree)
            return false;
        search(config->tree, &found);
    }
    if (found.second)
        return bad_node(
            found.second, err,
            "a second list of keys, after that on line %zu; give one core's configuration",
            found.list->origin.line);
    if (found.list && !found.kind->read(found.list, config, err))
        return false;
    return config->count > 0 ||
           bad_input(err, "%s: its list of home network keys is empty, or is no list", name);
}
