/* Turns libyaml's events into a tree, within the limits of node.h. */
#include "sim/support/yaml/node.h"

#include <stdlib.h>
#include <yaml.h>

#include "base/secret.h"
#include "sim/support/yaml/legacy_bytes.h"

struct anchor {
    char *name;
    struct node *copy; /* of its own, since merging takes maps apart */
};

struct reader {
    yaml_parser_t parser;
    yaml_event_t event;
    bytes_t text, unread;
    struct origin origin;
    bool counts_lines;
    bool is_marked; /* `text` has marks in place of what was no UTF-8 */
    size_t nodes, text_len;
    struct anchor *anchors;
    size_t anchor_count;
    struct vusim_error *err;
};

static struct node place_at(const struct reader *r, size_t line)
{
    struct node place = {.origin = r->origin};
    if (r->counts_lines)
        place.origin.line += line - 1;
    return place;
}

static struct node here(const struct reader *r)
{
    return place_at(r, r->event.start_mark.line + 1);
}

static bool refuse(const struct reader *r, const char *cause)
{
    const struct node place = here(r);
    return bad_node(&place, r->err, "%s", cause);
}

static bool within(const struct reader *r, size_t count, size_t limit, const char *what)
{
    const struct node place = here(r);
    return count <= limit || bad_node(&place, r->err, "more than %zu %s", limit, what);
}

static size_t line_at(bytes_t text, size_t offset)
{
    size_t line = 1;
    for (size_t i = 0; i < min_size(offset, text.len); i++)
        line += text.data[i] == '\n';
    return line;
}

/* The first byte of the character at a mark, whose column counts characters; 0 past the end. */
static uint8_t byte_at(bytes_t text, yaml_mark_t mark)
{
    size_t line = 0, column = 0;
    for (size_t i = 0; i < text.len; i++) {
        const uint8_t byte = text.data[i];
        if ((byte & 0xC0) == 0x80)
            continue;
        if (line == mark.line && column == mark.column)
            return byte;
        line += byte == '\n';
        column = byte == '\n' ? 0 : column + 1;
    }
    return 0;
}

/* libyaml has no functions for errors: its own examples read these members, and no others. */
static bool syntax_error(const struct reader *r)
{
    const yaml_parser_t *p = &r->parser;
    if (p->error == YAML_MEMORY_ERROR)
        return out_of_memory(r->err);
    struct node place = place_at(r, p->problem_mark.line + 1);
    if (p->error == YAML_READER_ERROR) {
        place = place_at(r, line_at(r->text, p->problem_offset));
        return bad_node(&place, r->err, "not YAML: %s", p->problem);
    }
    const uint8_t next = byte_at(r->text, p->problem_mark);
    if (next == '\t' || next == '`')
        return bad_node(&place, r->err, "not YAML: %s",
                        next == '`' ? "a backquote, as of Markdown" : "a tab; indent with spaces");
    const uint8_t *space = memmem(r->text.data, r->text.len, "\xC2\xA0", 2);
    if (space && r->counts_lines)
        return bad_node(&place, r->err, "not YAML: %s; is it the no-break space on line %zu?",
                        p->problem,
                        place_at(r, line_at(r->text, (size_t)(space - r->text.data))).origin.line);
    if (p->context && r->counts_lines && p->context_mark.line != p->problem_mark.line)
        return bad_node(&place, r->err, "not YAML: %s, %s that starts on line %zu", p->problem,
                        p->context, place_at(r, p->context_mark.line + 1).origin.line);
    return bad_node(&place, r->err, "not YAML: %s", p->problem);
}

static void drop_event(struct reader *r)
{
    if (r->event.type == YAML_SCALAR_EVENT)
        secret_wipe(r->event.data.scalar.value, r->event.data.scalar.length);
    yaml_event_delete(&r->event);
}

static bool advance(struct reader *r)
{
    drop_event(r);
    return yaml_parser_parse(&r->parser, &r->event) || syntax_error(r);
}

static bool copy_text(struct reader *r, const char *text, char **copy)
{
    if (!text)
        return true;
    r->text_len += strlen(text);
    if (!within(r, r->text_len, YAML_SIZE_MAX, "bytes once the aliases are written out"))
        return false;
    *copy = strdup(text);
    return *copy || out_of_memory(r->err);
}

/* Makes a node at `*link`, where it is freed with its tree whatever happens next. */
static bool add_node(struct reader *r, struct node *parent, size_t depth, struct node **link)
{
    if (!within(r, depth, YAML_DEPTH_MAX, "levels of nesting") ||
        !within(r, ++r->nodes, YAML_NODES_MAX, "values, counting those that aliases repeat"))
        return false;
    *link = node_new_map(here(r).origin);
    if (!*link)
        return out_of_memory(r->err);
    (*link)->parent = parent;
    return true;
}

static bool copy_value(struct reader *r, const struct node *from, size_t depth, struct node *to)
{
    to->kind = from->kind;
    to->is_null = from->is_null;
    struct node **link = &to->children;
    for (const struct node *child = from->children; child; child = child->next) {
        if (!add_node(r, to, depth + 1, link) || !copy_text(r, child->key, &(*link)->key) ||
            !copy_value(r, child, depth + 1, *link))
            return false;
        (*link)->origin = child->origin;
        link = &(*link)->next;
    }
    return copy_text(r, from->text, &to->text);
}

static bool read_alias(struct reader *r, size_t depth, struct node *node)
{
    for (size_t i = r->anchor_count; i-- > 0;)
        if (r->anchors[i].copy &&
            strcmp(r->anchors[i].name, (const char *)r->event.data.alias.anchor) == 0)
            return copy_value(r, r->anchors[i].copy, depth, node);
    return refuse(r, "an alias without a finished anchor before it; quote text that starts with *");
}

static bool read_text(struct reader *r, char **text)
{
    const char *value = (const char *)r->event.data.scalar.value;
    if (strlen(value) != r->event.data.scalar.length)
        return refuse(r, "a NUL character");
    if (r->is_marked && strstr(value, LEGACY_MARK))
        return refuse(r, "not UTF-8 text; save it as UTF-8");
    return copy_text(r, value, text);
}

static bool read_scalar(struct reader *r, struct node *node)
{
    static const char *const nulls[] = {"", "~", "null", "Null", "NULL"};
    node->kind = NODE_SCALAR;
    if (!read_text(r, &node->text))
        return false;
    for (size_t i = 0; r->event.data.scalar.plain_implicit && i < COUNT_OF(nulls); i++)
        node->is_null |= strcmp(node->text, nulls[i]) == 0;
    return true;
}

/* A map's entry, to be sorted so that a large map takes no quadratic time. */
struct entry {
    struct node *node;
    size_t order;
};

static int by_key(const void *left, const void *right)
{
    const struct entry *a = left, *b = right;
    const int order = strcmp(a->node->key, b->node->key);
    return order != 0 ? order : (a->order > b->order) - (a->order < b->order);
}

/* The first `own` entries must differ. Of the rest, which were merged in, repeats are dropped. */
static bool settle_keys(struct reader *r, struct node *map, size_t own)
{
    size_t count = 0;
    for (const struct node *child = map->children; child; child = child->next)
        count++;
    if (count < 2)
        return true;
    struct entry *entries = calloc(count, sizeof *entries);
    if (!entries)
        return out_of_memory(r->err);
    count = 0;
    for (struct node *child = map->children; child; child = child->next, count++)
        entries[count] = (struct entry){child, count};
    qsort(entries, count, sizeof *entries, by_key);
    bool ok = true;
    for (size_t i = 1; ok && i < count; i++) {
        const struct node *before = entries[i - 1].node;
        if (strcmp(before->key, entries[i].node->key) != 0)
            continue;
        if (entries[i].order >= own)
            entries[i].node->parent = NULL;
        else if (r->counts_lines)
            ok = bad_node(entries[i].node, r->err, "given twice, first on line %zu",
                          before->origin.line);
        else
            ok = bad_node(entries[i].node, r->err, "given twice");
    }
    free(entries);
    for (struct node **link = &map->children; *link;) {
        struct node *child = *link;
        if (child->parent) {
            link = &child->next;
            continue;
        }
        *link = child->next;
        node_free(child);
    }
    return ok;
}

/* Moves the entries of a map, or of a list of maps, to the end of `map`. */
static bool take_entries(struct reader *r, struct node *from, struct node *map, struct node ***end)
{
    if (from->kind == NODE_SCALAR)
        return bad_node(from, r->err, "only maps can be merged");
    for (struct node *child = from->children; child; child = child->next)
        if (from->kind == NODE_LIST && !take_entries(r, child, map, end))
            return false;
    if (from->kind == NODE_MAP) {
        for (**end = from->children; **end; *end = &(**end)->next)
            (**end)->parent = map;
        from->children = NULL;
    }
    return true;
}

/* Checks the keys, and carries out a merge key, "<<". */
static bool finish_map(struct reader *r, struct node *map)
{
    struct node *merged = NULL;
    struct node **end = &map->children;
    size_t own = 0;
    while (*end) {
        if (!merged && strcmp((*end)->key, "<<") == 0) {
            merged = *end;
            *end = merged->next;
        } else {
            end = &(*end)->next;
            own++;
        }
    }
    const bool ok = !merged || take_entries(r, merged, map, &end);
    node_free(merged);
    return ok && settle_keys(r, map, own);
}

static bool read_value(struct reader *r, size_t depth, struct node *node);

static bool read_key(struct reader *r, struct node *node)
{
    if (r->event.type != YAML_SCALAR_EVENT)
        return refuse(r, "a key must be plain text");
    return read_text(r, &node->key) && advance(r);
}

static bool read_children(struct reader *r, size_t depth, struct node *node)
{
    const bool is_map = r->event.type == YAML_MAPPING_START_EVENT;
    node->kind = is_map ? NODE_MAP : NODE_LIST;
    for (struct node **link = &node->children; advance(r); link = &(*link)->next) {
        if (r->event.type == YAML_MAPPING_END_EVENT || r->event.type == YAML_SEQUENCE_END_EVENT)
            return !is_map || finish_map(r, node);
        if (!add_node(r, node, depth + 1, link) || (is_map && !read_key(r, *link)) ||
            !read_value(r, depth + 1, *link))
            break;
    }
    return false;
}

static const yaml_char_t *anchor_of(const yaml_event_t *event)
{
    if (event->type == YAML_SCALAR_EVENT)
        return event->data.scalar.anchor;
    return event->type == YAML_MAPPING_START_EVENT ? event->data.mapping_start.anchor
                                                   : event->data.sequence_start.anchor;
}

static struct anchor *add_anchor(struct reader *r, const char *name)
{
    if (!within(r, r->anchor_count + 1, YAML_ANCHORS_MAX, "anchors") ||
        !within(r, strlen(name), 100, "characters in an anchor's name"))
        return NULL;
    if (!r->anchors)
        r->anchors = calloc(YAML_ANCHORS_MAX, sizeof *r->anchors);
    if (!r->anchors) {
        (void)out_of_memory(r->err);
        return NULL;
    }
    struct anchor *anchor = &r->anchors[r->anchor_count++];
    return copy_text(r, name, &anchor->name) ? anchor : NULL;
}

/* From the value's first event to its last. */
static bool read_value(struct reader *r, size_t depth, struct node *node)
{
    if (r->event.type == YAML_ALIAS_EVENT)
        return read_alias(r, depth, node);
    const char *name = (const char *)anchor_of(&r->event);
    struct anchor *anchor = name ? add_anchor(r, name) : NULL;
    if (name && !anchor)
        return false;
    if (r->event.type == YAML_SCALAR_EVENT ? !read_scalar(r, node) : !read_children(r, depth, node))
        return false;
    return !anchor || (add_node(r, NULL, 0, &anchor->copy) && copy_value(r, node, 0, anchor->copy));
}

static bool is_nothing(const yaml_event_t *event)
{
    return event->type == YAML_SCALAR_EVENT && event->data.scalar.length == 0;
}

/* Empty documents, as after a closing "---", do not count. */
static bool read_stream(struct reader *r, struct node **root)
{
    bool found = false;
    if (!advance(r) || !add_node(r, NULL, 0, root))
        return false;
    for (size_t documents = 1; advance(r); documents++) {
        if (r->event.type == YAML_STREAM_END_EVENT)
            return true;
        if (!advance(r) || !within(r, documents, YAML_DIRECTIVES_MAX, "documents"))
            return false;
        if (!is_nothing(&r->event)) {
            if (found)
                return refuse(r, "a second document; a file holds one");
            found = true;
            (*root)->origin = here(r).origin;
            if (!read_value(r, 0, *root))
                return false;
        }
        if (!advance(r))
            return false;
    }
    return false;
}

/* libyaml compares every %TAG directive with every other before it gives its first event. */
static size_t count_directives(bytes_t text)
{
    size_t count = 0;
    for (const uint8_t *at; text.len > 0 && (at = memmem(text.data, text.len, "%TAG", 4)); count++)
        text = bytes_from(text, (size_t)(at - text.data) + 1);
    return count;
}

/* libyaml offers no way to wipe its input buffers, so it gets too little at a time to keep a key.
 */
static int feed(void *context, unsigned char *buffer, size_t size, size_t *given)
{
    enum {
        PIECE_MAX = 4
    };
    bytes_t *unread = context;
    *given = min_size(min_size(size, PIECE_MAX), unread->len);
    bytes_copy(buffer, bytes_slice(*unread, 0, *given));
    *unread = bytes_from(*unread, *given);
    return 1;
}

static struct node *parse(bytes_t text, struct origin origin, bool counts_lines,
                          struct vusim_error *err)
{
    struct reader r = {.text = text, .origin = origin, .counts_lines = counts_lines, .err = err};
    if (!within(&r, text.len, YAML_SIZE_MAX, "bytes") ||
        !within(&r, count_directives(text), YAML_DIRECTIVES_MAX, "directives"))
        return NULL;
    struct writer marked = {0};
    if (!mark_legacy_bytes(text, &marked) || !yaml_parser_initialize(&r.parser)) {
        marked_text_free(&marked);
        (void)out_of_memory(err);
        return NULL;
    }
    r.is_marked = marked.data != NULL;
    if (r.is_marked)
        r.text = text = writer_bytes(&marked);
    r.unread = text;
    yaml_parser_set_input(&r.parser, feed, &r.unread);
    struct node *root = NULL;
    if (!read_stream(&r, &root)) {
        node_free(root);
        root = NULL;
    }
    drop_event(&r);
    for (size_t i = 0; i < r.anchor_count; i++) {
        free(r.anchors[i].name);
        node_free(r.anchors[i].copy);
    }
    free(r.anchors);
    yaml_parser_delete(&r.parser);
    marked_text_free(&marked);
    return root;
}

struct node *node_parse(bytes_t text, const char *name, struct vusim_error *err)
{
    return parse(text, (struct origin){name, 1}, true, err);
}

struct node *node_parse_from(bytes_t text, struct origin start, struct vusim_error *err)
{
    return parse(text, start, true, err);
}

struct node *node_parse_at(bytes_t text, struct origin origin, struct vusim_error *err)
{
    return parse(text, origin, false, err);
}
