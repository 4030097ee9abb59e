/* A setting that is given in the wrong group: `k` for `auth.k`, `auth.imsi` for `imsi`. */
#include "sim/cards/profile/layer.h"

#include <strings.h>

#include "sim/cards/profile/profile.h"
#include "sim/support/parse.h"

enum {
    SLIPS_MAX = 2, /* a name that is further off is no evidence of another group */
    PATH_LEN_MAX = 64,
};

static const struct group {
    const char *key, *inner; /* where a profile has it; either may be NULL */
    const char *prefix;
    const char *const *names; /* NULL for the PINs', which are made of parts */
} groups[] = {
    {NULL, NULL, "", profile_keys},         {"auth", NULL, "auth.", auth_keys},
    {"pins", NULL, "pins.", NULL},          {"suci", NULL, "suci.", suci_keys},
    {"isim", NULL, "isim.", isim_keys},     {"services", NULL, "services.", services_keys},
    {"auth", "sqn", "auth.sqn.", sqn_keys}, {"suci", "schemes", "suci.schemes.0.", scheme_keys},
    {"aids", NULL, "aids.", aids_keys},     {"ota", NULL, "ota.", ota_keys},
};

/* Gives the edit distance of the group's nearest name, and that name's path. */
static size_t nearest_in(const struct group *group, const char *typed, char path[PATH_LEN_MAX])
{
    char pin[PIN_KEY_MAX];
    struct suggestion nearest = {.typed = typed, .best = group->names ? NULL : pin};
    if (!group->names)
        nearest.distance = nearest_pin_key(typed, pin);
    for (const char *const *name = group->names; name && *name; name++)
        suggestion_offer(&nearest, *name);
    snprintf(path, PATH_LEN_MAX, "%s%s", group->prefix, nearest.best);
    return nearest.distance;
}

/* The path of a name that is fewer than `limit` slips from `typed`, if there is one. */
static bool find_nearer(const char *typed, size_t limit, char best[PATH_LEN_MAX])
{
    bool found = false;
    for (size_t i = 0; i < COUNT_OF(groups); i++) {
        char path[PATH_LEN_MAX];
        const size_t distance = nearest_in(&groups[i], typed, path);
        if (distance < limit && distance < strlen(typed)) {
            memcpy(best, path, sizeof path);
            limit = distance;
            found = true;
        }
    }
    return found;
}

/* --set splits a file's name at its dot. */
static bool starts_a_path(const struct node *node)
{
    const char *key = strncasecmp(node->key, "MF/", 3) == 0 ? node->key + 3 : node->key;
    const size_t len = strcspn(key, ".");
    return (len == 2 && (strncasecmp(key, "EF", len) == 0 || strncasecmp(key, "DF", len) == 0)) ||
           (len == 3 && strncasecmp(key, "ADF", len) == 0);
}

/* False while the names are all the group's own. */
static bool judge_map(const struct layer *layer, const struct group *group, const struct node *map)
{
    for (const struct node *node = map->kind == NODE_MAP ? map->children : NULL; node;
         node = node->next) {
        char path[PATH_LEN_MAX];
        const size_t distance = nearest_in(group, node->key, path);
        if (distance == 0)
            continue;
        /* Within a group of another tool's, such as security.k, the inner name tells more. */
        const struct node *inner = node->kind == NODE_MAP ? node->children : NULL;
        if (starts_a_path(node))
            node_unknown_key(node, "files.PATH", layer->err);
        else if (find_nearer(node->key, min_size(distance, SLIPS_MAX + 1), path) ||
                 (inner && distance > SLIPS_MAX && find_nearer(inner->key, 1, path)))
            node_unknown_key(node, path, layer->err);
        return true;
    }
    return false;
}

void suggest_other_group(const struct layer *layer)
{
    if (layer->err->status != VUSIM_BAD_INPUT)
        return;
    for (const struct group *group = groups; group < groups + COUNT_OF(groups); group++) {
        const struct node *at = group->key ? node_get(layer->profile, group->key) : layer->profile;
        at = group->inner ? node_get(at, group->inner) : at;
        const bool is_list = group->names == scheme_keys;
        if (at && !is_list && judge_map(layer, group, at))
            return;
        for (const struct node *item = at && is_list ? at->children : NULL; item; item = item->next)
            if (judge_map(layer, group, item))
                return;
    }
}
