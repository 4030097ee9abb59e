/* A YAML document as a tree that remembers where each value came from. Scalars stay text, so 0412
 * keeps its zero. Trees are wiped when freed. */
#ifndef SIM_SUPPORT_YAML_NODE_H
#define SIM_SUPPORT_YAML_NODE_H

#include "base/writer.h"
#include "sim/support/error.h"

enum {
    YAML_SIZE_MAX = 8 * 1024 * 1024, /* of the text, and of its scalars with aliases written out */
    YAML_NODES_MAX = 200000,         /* with aliases written out */
    YAML_DEPTH_MAX = 32,
    YAML_ANCHORS_MAX = 1000,
    YAML_DIRECTIVES_MAX = 100,
};

enum node_kind {
    NODE_SCALAR,
    NODE_LIST,
    NODE_MAP,
};

/* The strings must outlive the node. */
struct origin {
    const char *file;
    size_t line;       /* from 1; 0 for none */
    const char *field; /* what the source calls the value, such as "column 8 (Ki)"; may be NULL */
};

struct node {
    enum node_kind kind;
    char *key;    /* in a map */
    char *text;   /* of a scalar */
    bool is_null; /* an unquoted null, ~ or nothing; `text` still has what was written */
    struct origin origin;
    struct node *parent, *children, *next;
};

/* One document; an empty one is an empty map. A repeated key is an error. `text` is UTF-8 but for
 * its comments, and `name` must outlive the tree. */
struct node *node_parse(bytes_t text, const char *name, struct vusim_error *err);
/* The same for part of a file, whose first line is `start.line`. */
struct node *node_parse_from(bytes_t text, struct origin start, struct vusim_error *err);
/* The same for part of a line or an argument: every node has `origin`. */
struct node *node_parse_at(bytes_t text, struct origin origin, struct vusim_error *err);
struct node *node_new_map(struct origin origin);
struct node *node_new_scalar(const char *text, struct origin origin);
void node_free(struct node *root);

/* NULL if `map` is NULL, is no map, or lacks the key. */
const struct node *node_get(const struct node *map, const char *key);
/* Sets the scalar at a dotted path such as "auth.k", making maps on the way. */
bool node_set(struct node *root, const char *path, const char *text, struct origin origin,
              struct vusim_error *err);
/* The same for any value, which it takes over even on failure; NULL counts as memory run out. A
 * number steps into a list that is there, and a map is merged into a map that is there. A `last`
 * that is not NULL is one more step, dots and all. */
bool node_put(struct node *root, const char *path, const char *last, struct node *value,
              struct vusim_error *err);

/* Sets "FILE:LINE: a.b: " and the cause as bad input; the origin's `field` replaces a.b. */
void node_error(const struct node *node, struct vusim_error *err, const char *format, ...)
    PRINTF_LIKE(3, 4);
#define bad_node(node, err, ...) (node_error((node), (err), __VA_ARGS__), false)

/* Each fails with the node's place. `keys` ends with NULL; a key that is not among them is
 * answered with the nearest one. */
bool node_check_keys(const struct node *map, const char *const *keys, struct vusim_error *err);
bool node_text(const struct node *node, const char **text, struct vusim_error *err);
bool node_bool(const struct node *node, bool *value, struct vusim_error *err);
bool node_number(const struct node *node, uint64_t min, uint64_t max, uint64_t *value,
                 struct vusim_error *err);
/* Appends from `min` to `max` bytes. Neither this nor the next quotes the value. */
bool node_hex(const struct node *node, size_t min, size_t max, struct writer *out,
              struct vusim_error *err);
bool node_digits(const struct node *node, size_t min, size_t max, const char **digits,
                 struct vusim_error *err);
/* The place of the text, in any case, among `names`, which ends with NULL. */
bool node_choice(const struct node *node, const char *const *names, size_t *index,
                 struct vusim_error *err);
/* Fails on a number such as 1.01E+12. */
bool node_check_not_rounded(const struct node *node, struct vusim_error *err);
/* Sets the error for a key that does not belong in its map. */
void node_unknown_key(const struct node *node, const char *nearest, struct vusim_error *err);

#endif
