#include "sim/cards/import/trees.h"

#include <stdlib.h>

#include "fs/coding.h"
#include "sim/cards/import/spelling.h"
#include "sim/support/console.h"
#include "sim/support/parse.h"

const struct node *tree_find(const struct node *map, const char *path)
{
    for (const struct node *child = map && map->kind == NODE_MAP ? map->children : NULL; child;
         child = child->next) {
        const char *rest = after_prefix(path, child->key);
        const struct node *found = !rest ? NULL : *rest == '.' ? tree_find(child, rest + 1) : NULL;
        if (found || (rest && !*rest))
            return found ? found : child;
    }
    return NULL;
}

bool tree_value(const struct node *map, const char *path, struct value *value,
                struct vusim_error *err)
{
    const struct node *node = tree_find(map, path);
    *value = (struct value){.label = path, .line = map->origin.line, .is_text = true};
    /* MongoDB's extended JSON wraps a number: {"$numberLong": "64"}. */
    if (node && node->kind == NODE_MAP && node->children && node->children->key[0] == '$')
        node = node->children;
    if (!node || node->is_null)
        return true;
    value->line = node->origin.line;
    if (!node_text(node, &value->text, err))
        return false;
    value->text = trim(node->text);
    if (!value->text[0])
        value->text = NULL;
    return true;
}

/* In document order, within `top`. */
static const struct node *following(const struct node *at, const struct node *top, bool descend)
{
    if (descend && at->children)
        return at->children;
    while (at != top && !at->next)
        at = at->parent;
    return at == top ? NULL : at->next;
}

static bool is_taken(const struct subscriber *s, const struct node *node)
{
    for (enum field field = 0; field < FIELD_COUNT; field++)
        if (s->values[field].text && s->values[field].text == trim(node->text))
            return true;
    return false;
}

static void name_key_like(const struct node *map, struct subscriber *s)
{
    struct writer w = WRITER_ON(s->facts.key_like);
    for (const struct node *at = map; at && w.len == 0; at = following(at, map, true))
        if (at->kind == NODE_SCALAR && at->key && holds_key(at->text) && !is_taken(s, at))
            put_printable(&w, bytes_slice(bytes_of_text(quotable(at->key)), 0, 40));
    writer_text(&w);
}

static bool read_members(const struct shape *shape, const struct node *map, struct value *values,
                         struct vusim_error *err)
{
    const struct node *inner = shape->inner ? tree_find(map, shape->inner) : NULL;
    for (const struct member *m = shape->members; m->path; m++) {
        struct value value;
        if (values[m->field].text)
            continue;
        if (!tree_value(inner && tree_find(inner, m->path) ? inner : map, m->path, &value, err))
            return false;
        value.text = value.text ? value.text : m->otherwise;
        if (value.text || !values[m->field].label)
            values[m->field] = value;
    }
    return true;
}

/* The network that serves a subscriber need not be its home. */
static bool read_mnc_length(const struct node *map, const char *path, struct value *values,
                            struct vusim_error *err)
{
    struct value plmn;
    const char *imsi = values[FIELD_IMSI].text;
    if (!tree_value(map, path, &plmn, err))
        return false;
    if (!imsi || !plmn.text || !is_digits(plmn.text, 5, 6) ||
        !after_prefix(imsi + strcspn(imsi, DECIMAL_DIGITS), plmn.text))
        return true;
    plmn.text = strlen(plmn.text) == 5 ? "2" : "3";
    values[FIELD_MNC_LENGTH] = plmn;
    return true;
}

static bool read_shape(struct tree_reader *reader, const struct shape *shape,
                       const struct node *map, struct entry *entry, struct vusim_error *err)
{
    struct value *values = entry->subscriber.values;
    struct card_request request = *reader->request;
    request.notes = reader->is_quiet ? NULL : request.notes;
    reader->is_quiet = true;
    entry->tool = shape->tool;
    entry->line = map->origin.line;
    if (!read_members(shape, map, values, err) ||
        (shape->plmn && !read_mnc_length(map, shape->plmn, values, err)) ||
        (shape->finish && !shape->finish(map, &request, entry, err)))
        return false;
    if (!values[FIELD_K].text || !(values[FIELD_OPC].text || values[FIELD_OP_OR_OPC].text))
        name_key_like(map, &entry->subscriber);
    /* As the cores do. */
    if (values[FIELD_OPC].text)
        values[FIELD_OP].text = NULL;
    return true;
}

static const struct shape *shape_of(const struct node *node, const struct shape *const *shapes)
{
    for (; node->kind == NODE_MAP && *shapes; shapes++)
        if ((*shapes)->matches(node))
            return *shapes;
    return NULL;
}

bool tree_has_shape(const struct node *root, const struct shape *const *shapes)
{
    const struct node *at = root;
    while (at && !shape_of(at, shapes))
        at = following(at, root, true);
    return at != NULL;
}

/* A tree without subscribers is passed over, unless it would take a key with it. */
static bool check_no_key_is_lost(const struct tree_reader *reader, const struct node *tree,
                                 struct subscriber *s, struct vusim_error *err)
{
    if (tree_has_shape(tree, reader->shapes))
        return true;
    name_key_like(tree, s);
    return !s->facts.key_like[0] ||
           bad_input(
               err,
               "%s:%zu: this is no subscriber that vusim knows, but %s holds what looks like a key",
               s->file, tree->origin.line, s->facts.key_like);
}

/* The other items of a subscriber's list are meant for subscribers too. */
static bool check_items(const struct tree_reader *reader, const struct node *list,
                        struct subscriber *s, struct vusim_error *err)
{
    const struct node *subscriber = list->children;
    while (subscriber && !shape_of(subscriber, reader->shapes))
        subscriber = subscriber->next;
    for (const struct node *item = list->children; subscriber && item; item = item->next)
        if (!check_no_key_is_lost(reader, item, s, err))
            return false;
    return true;
}

static enum next load_tree(struct tree_reader *reader, struct entry *entry, struct vusim_error *err)
{
    node_free(reader->root);
    reader->root = NULL;
    const enum next next = reader->load ? reader->load(reader, &reader->root, err) : NEXT_END;
    reader->at = reader->root;
    return next != NEXT_ITEM || check_no_key_is_lost(reader, reader->root, &entry->subscriber, err)
               ? next
               : NEXT_ERROR;
}

enum next tree_next_entry(struct entry_reader *entries, struct entry *entry,
                          struct vusim_error *err)
{
    struct tree_reader *reader = (struct tree_reader *)entries;
    for (;;) {
        const enum next next = reader->at ? NEXT_ITEM : load_tree(reader, entry, err);
        const struct node *node = reader->at;
        if (next != NEXT_ITEM || !node)
            return next;
        const struct shape *shape = shape_of(node, reader->shapes);
        reader->at = following(node, reader->root, !shape);
        if (shape)
            return read_shape(reader, shape, node, entry, err) ? NEXT_ITEM : NEXT_ERROR;
        if (node->kind == NODE_LIST && !check_items(reader, node, &entry->subscriber, err))
            return NEXT_ERROR;
    }
}

static void close_tree(struct entry_reader *entries)
{
    node_free(((struct tree_reader *)entries)->root);
    free(entries);
}

bool stream_of_tree(struct node *root, const struct shape *const *shapes,
                    const struct import *import, struct card_stream **stream,
                    struct vusim_error *err)
{
    struct tree_reader *reader = malloc(sizeof *reader);
    if (!reader) {
        node_free(root);
        return out_of_memory(err);
    }
    *reader = (struct tree_reader){
        {tree_next_entry, close_tree}, NULL, shapes, import->request, root, root};
    return stream_of_entries(&reader->entries, import, stream, err);
}

/* False if there is none. */
static bool blot_out_placeholders(char *text)
{
    bool found = false;
    for (char *at = text; (at = strstr(at, "{{"));) {
        const size_t len = strcspn(at, "}\n");
        const bool is_closed = after_prefix(at + len, "}}") != NULL;
        if (is_closed)
            memset(at, '_', len + 2);
        found = found || is_closed;
        at += len;
    }
    return found;
}

struct node *tree_from_yaml(bytes_t content, struct origin start, struct vusim_error *err)
{
    char *text = plain_copy(content);
    if (!text) {
        (void)out_of_memory(err);
        return NULL;
    }
    struct node *root = node_parse_from(bytes_of_text(text), start, err);
    if (!root && blot_out_placeholders(text))
        root = node_parse_from(bytes_of_text(text), start, err);
    plain_copy_free(text, content);
    return root;
}
