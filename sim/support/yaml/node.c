/* Building and searching trees. */
#include "sim/support/yaml/node.h"

#include <stdlib.h>

#include "base/secret.h"

static struct node *node_new(enum node_kind kind, struct origin origin)
{
    struct node *node = malloc(sizeof *node);
    if (node)
        *node = (struct node){.kind = kind, .origin = origin};
    return node;
}

struct node *node_new_map(struct origin origin)
{
    return node_new(NODE_MAP, origin);
}

struct node *node_new_scalar(const char *text, struct origin origin)
{
    struct node *node = node_new(NODE_SCALAR, origin);
    if (!node)
        return NULL;
    node->text = strdup(text);
    if (node->text)
        return node;
    free(node);
    return NULL;
}

static void free_text(char *text)
{
    if (text)
        secret_wipe(text, strlen(text));
    free(text);
}

void node_free(struct node *root)
{
    if (!root)
        return;
    while (root->children) {
        struct node *child = root->children;
        root->children = child->next;
        node_free(child);
    }
    free_text(root->key);
    free_text(root->text);
    free(root);
}

const struct node *node_get(const struct node *map, const char *key)
{
    if (!map || map->kind != NODE_MAP)
        return NULL;
    for (const struct node *child = map->children; child; child = child->next)
        if (child->key[0] == key[0] && strcmp(child->key, key) == 0)
            return child;
    return NULL;
}

/* The link to the child that `step` names, or the empty one after the last child. NULL if `step`
 * is no place in a list. */
static struct node **find_link(struct node *parent, bytes_t step)
{
    struct node **link = &parent->children;
    if (parent->kind == NODE_MAP) {
        while (*link && !bytes_equal(bytes_of_text((*link)->key), step))
            link = &(*link)->next;
        return link;
    }
    const char *digits = (const char *)step.data;
    if (step.len == 0 || strspn(digits, "0123456789") != step.len)
        return NULL;
    unsigned long index = strtoul(digits, NULL, 10);
    for (; *link && index > 0; index--)
        link = &(*link)->next;
    return index == 0 ? link : NULL;
}

static struct node *put_child(struct node *parent, bytes_t step, struct node *value,
                              struct vusim_error *err);

static struct node *merge(struct node *map, struct node *more, struct vusim_error *err)
{
    while (map && more->children) {
        struct node *child = more->children;
        char *key = child->key;
        more->children = child->next;
        child->key = NULL;
        if (!put_child(map, bytes_of_text(key), child, err))
            map = NULL;
        free_text(key);
    }
    node_free(more);
    return map;
}

/* Takes over `value`, and returns the node that then stands at `step`. */
static struct node *put_child(struct node *parent, bytes_t step, struct node *value,
                              struct vusim_error *err)
{
    struct node **link = find_link(parent, step);
    if (!link) {
        node_free(value);
        node_error(parent, err, "the list has no such place; its places count from 0");
        return NULL;
    }
    struct node *old = *link;
    if (value && old && old->kind == NODE_MAP && value->kind == NODE_MAP)
        return merge(old, value, err);
    if (value && parent->kind == NODE_MAP)
        value->key = strndup((const char *)step.data, step.len);
    if (!value || (parent->kind == NODE_MAP && !value->key)) {
        node_free(value);
        (void)out_of_memory(err);
        return NULL;
    }
    value->parent = parent;
    value->next = old ? old->next : NULL;
    *link = value;
    node_free(old);
    return value;
}

static struct node *step_into(struct node *parent, bytes_t step, struct origin origin,
                              struct vusim_error *err)
{
    struct node **link = find_link(parent, step);
    if (!link || !*link)
        return put_child(parent, step, node_new_map(origin), err);
    if ((*link)->kind != NODE_SCALAR)
        return *link;
    node_error(*link, err, "given both as one value and key by key");
    return NULL;
}

bool node_put(struct node *root, const char *path, const char *last, struct node *value,
              struct vusim_error *err)
{
    if (!value)
        return out_of_memory(err);
    struct node *at = root;
    for (size_t depth = 0; at && depth < YAML_DEPTH_MAX; depth++) {
        const size_t len = strcspn(path, ".");
        const bool is_end = path[len] == '\0';
        if (is_end && !last)
            return put_child(at, bytes_at(path, len), value, err) != NULL;
        at = step_into(at, bytes_at(path, len), value->origin, err);
        if (at && is_end)
            return put_child(at, bytes_of_text(last), value, err) != NULL;
        path += len + 1;
    }
    if (at)
        node_error(value, err, "nested more than %d deep", YAML_DEPTH_MAX);
    node_free(value);
    return false;
}

bool node_set(struct node *root, const char *path, const char *text, struct origin origin,
              struct vusim_error *err)
{
    return node_put(root, path, NULL, node_new_scalar(text, origin), err);
}
