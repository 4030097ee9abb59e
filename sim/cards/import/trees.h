/* Subscribers in files that are trees, whatever their syntax: YAML, JSON or libconfig's. */
#ifndef SIM_CARDS_IMPORT_TREES_H
#define SIM_CARDS_IMPORT_TREES_H

#include "sim/cards/import/entries.h"

/* Where a tool keeps a value. Of a field's several members, the first that is there counts. */
struct member {
    enum field field;
    const char *path;      /* NULL after the last */
    const char *otherwise; /* what the tool takes in its absence */
};

/* How one tool lays out a subscriber. */
struct shape {
    const char *tool;
    bool (*matches)(const struct node *map);
    const struct member *members;
    const char *inner; /* a map that may hold some of the members; may be NULL */
    const char *plmn;  /* the path of MCC and MNC in one; may be NULL */
    /* For what the table cannot say; may be NULL. */
    bool (*finish)(const struct node *map, const struct card_request *request, struct entry *entry,
                   struct vusim_error *err);
};

/* Gives an entry for each map, at any depth, that has one of the shapes. */
struct tree_reader {
    struct entry_reader entries;
    /* The file's next tree, which becomes the caller's. */
    enum next (*load)(struct tree_reader *reader, struct node **root, struct vusim_error *err);
    const struct shape *const *shapes; /* NULL follows the last */
    const struct card_request *request;
    struct node *root;
    const struct node *at; /* the next to look at */
    bool is_quiet;         /* remarks are made on the first entry alone */
};

/* `entries.next` for such a reader, whose `close` frees `root`. */
enum next tree_next_entry(struct entry_reader *entries, struct entry *entry,
                          struct vusim_error *err);
/* For a file that is one tree, which it takes over. */
bool stream_of_tree(struct node *root, const struct shape *const *shapes,
                    const struct import *import, struct card_stream **stream,
                    struct vusim_error *err);
bool tree_has_shape(const struct node *root, const struct shape *const *shapes);

/* By a dotted path, in any case; a key may itself hold some of the dots. NULL if it is absent. */
const struct node *tree_find(const struct node *map, const char *path);
/* Leaves `value` without text where the member is absent, null or empty. */
bool tree_value(const struct node *map, const char *path, struct value *value,
                struct vusim_error *err);

/* YAML in which nothing beyond ASCII is of use, so that a comment in any code page, a no-break
 * space from a web page or the fence round a pasted block need not stop the parser. Nor does a
 * template's {{ name }}, which becomes text that no field accepts. */
struct node *tree_from_yaml(bytes_t content, struct origin start, struct vusim_error *err);

#endif
