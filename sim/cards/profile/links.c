/* `links`: files that have another file's contents. */
#include "fs/links.h"

#include "fs/format.h"
#include "fs/path.h"
#include "sim/cards/profile/layer.h"

struct place {
    const struct file *parent, *file; /* `file` is NULL until it is made */
    bytes_t step;
    const struct catalog_entry *row;
};

static bool find_place(const struct layer *layer, const struct node *entry, struct place *place)
{
    const char *slash = strrchr(entry->key, '/');
    char above[PATH_TEXT_MAX] = "MF";
    if (slash)
        snprintf(above, sizeof above, "%.*s", (int)(slash - entry->key), entry->key);
    place->parent = path_find(layer->fs, above);
    if (!place->parent || place->parent->type != FILE_DF)
        return bad_node(entry, layer->err,
                        "the card has no DF %s; make it under files, with {type: df}", above);
    place->step = bytes_of_text(slash ? slash + 1 : entry->key);
    place->file = path_step(layer->fs, place->parent, place->step);
    place->row = row_of_step(layer->fs, place->parent, place->step);
    uint8_t buffer[AID_MAX];
    return place->file || place->row || step_bytes(place->step, buffer).len == 2 ||
           bad_node(entry, layer->err,
                    "no file has this name there; other files go by their identifier, in four "
                    "hex digits");
}

static const struct file *find_holder(const struct layer *layer, const struct node *entry,
                                      const struct place *place)
{
    const char *path;
    if (!node_text(entry, &path, layer->err))
        return NULL;
    const bool is_standard = strcmp(path, "standard") == 0;
    const struct file *holder = !is_standard ? path_find(layer->fs, path)
                                : place->row ? catalog_counterpart(layer->fs, place->row)
                                             : NULL;
    if (!holder && is_standard)
        node_error(entry, layer->err, "the card has no standard file for it to be linked to");
    else if (!holder)
        node_error(entry, layer->err, "the card has no file %.200s", path);
    return holder;
}

static bool make_file(const struct layer *layer, const struct node *entry,
                      const struct place *place, enum file_type type, file_id *id)
{
    uint8_t buffer[AID_MAX];
    const struct catalog_entry own = {.fid =
                                          (uint16_t)bytes_number(step_bytes(place->step, buffer)),
                                      .type = type,
                                      .size = 1,
                                      .records = 1,
                                      .access = ACCESS_PIN_ADM};
    return create_from_row(layer, entry, place->parent, place->row ? place->row : &own, id);
}

bool gives_contents(const struct node *value)
{
    static const char *const keys[] = {"data", "value", "size", "records", "record_length"};
    for (size_t i = 0; i < COUNT_OF(keys); i++)
        if (node_get(value, keys[i]))
            return true;
    return value && value->kind != NODE_MAP && !value->is_null;
}

static bool apply_link(const struct layer *layer, const struct node *entry)
{
    struct place place;
    if (!find_place(layer, entry, &place))
        return false;
    if (entry->is_null)
        return !place.file || layer_check(layer, entry, fs_unlink(layer->fs, place.file->id));
    if (gives_contents(node_get(node_get(layer->profile, "files"), entry->key)))
        return bad_node(entry, layer->err,
                        "files gives this file contents of its own; remove those, or this link");
    const struct file *holder = find_holder(layer, entry, &place);
    if (!holder)
        return false;
    if (holder == place.file)
        return bad_node(entry, layer->err, "a file cannot be linked to itself");
    const enum file_type type = place.file  ? place.file->type
                                : place.row ? place.row->type
                                            : holder->type;
    if (type == FILE_DF || type != holder->type)
        return bad_node(entry, layer->err, "only two EFs of the same structure can be linked");
    file_id id = place.file ? place.file->id : FILE_NONE;
    return (place.file || make_file(layer, entry, &place, type, &id)) &&
           layer_check(layer, entry, fs_link(layer->fs, id, holder->id));
}

bool apply_links(const struct layer *layer, const struct node *value)
{
    if (value->kind != NODE_MAP && !value->is_null)
        return bad_node(value, layer->err, "must be a map from paths to paths");
    size_t count = 0;
    for (const struct node *entry = value->children; entry; entry = entry->next) {
        if (++count > FILES_MAX)
            return bad_node(entry, layer->err, "more than %d links", FILES_MAX);
        if (!apply_link(layer, entry))
            return false;
    }
    return true;
}
