/* `files`: finds each path's file, making the standard DFs on the way to it. */
#include "sim/cards/profile/layer.h"

#include <strings.h>

#include "applet/usim/key_files.h"
#include "applet/usim/sqn_file.h"
#include "fs/format.h"
#include "fs/path.h"
#include "sim/support/parse.h"

bytes_t step_bytes(bytes_t step, uint8_t buffer[AID_MAX])
{
    struct writer w = writer_on(buffer, AID_MAX);
    return put_from_hex(&w, step) ? writer_bytes(&w) : NO_BYTES;
}

static enum directory directory_of(const struct fs *fs, const struct file *file)
{
    const struct catalog_entry *row = catalog_of_file(fs, file);
    return row && row->type == FILE_DF ? row->self : DIR_NONE;
}

const struct catalog_entry *row_of_step(const struct fs *fs, const struct file *parent,
                                        bytes_t step)
{
    const enum directory directory = directory_of(fs, parent);
    uint8_t buffer[AID_MAX];
    const bytes_t number = step_bytes(step, buffer);
    if (directory == DIR_NONE)
        return NULL;
    if (number.len == 0)
        return catalog_by_name(directory, step);
    return number.len == 2 ? catalog_by_fid(directory, (uint16_t)bytes_number(number)) : NULL;
}

bool create_from_row(const struct layer *layer, const struct node *at, const struct file *parent,
                     const struct catalog_entry *row, file_id *id)
{
    const struct file *usual =
        row->parent == DIR_NONE ? NULL : catalog_directory(layer->fs, row->parent);
    const sw_t sw = usual && usual->id == parent->id ? format_standard_file(layer->fs, row, id)
                                                     : format_file(layer->fs, parent->id, row, id);
    return layer_check(layer, at, sw) &&
           (!row->aid || list_application(layer, at, NO_BYTES, fs_file(layer->fs, *id)->aid));
}

static void put_row_path(struct writer *w, const struct catalog_entry *row)
{
    if (row->parent != DIR_MF && row->parent != DIR_NONE) {
        put_row_path(w, catalog_of_directory(row->parent));
        put_byte(w, '/');
    }
    put_text(w, row->name);
}

/* Suggests the nearest name, from the same DF or else the USIM, unless another has a nearer one. */
static bool refuse_name(const struct layer *layer, const struct node *at, const struct file *parent,
                        bytes_t step)
{
    char typed[64], path[PATH_TEXT_MAX];
    snprintf(typed, sizeof typed, "%.*s", (int)step.len, (const char *)step.data);
    const enum directory looks[] = {directory_of(layer->fs, parent), DIR_USIM, DIR_5GS};
    struct suggestion nearest = {.typed = typed};
    const struct catalog_entry *best = NULL;
    for (size_t i = 0; i <= COUNT_OF(looks); i++) {
        for (const struct catalog_entry *row = catalog_next(NULL); row; row = catalog_next(row)) {
            const size_t before = nearest.distance;
            if (i < COUNT_OF(looks) && row->parent != looks[i])
                continue;
            suggestion_offer(&nearest, row->name);
            if (strchr(row->name, '.'))
                suggestion_offer(&nearest, strchr(row->name, '.') + 1);
            best = !best || nearest.distance < before ? row : best;
        }
    }
    struct writer w = WRITER_ON(path);
    if (best)
        put_row_path(&w, best);
    return bad_node(at, layer->err,
                    "no file is called '%s' there; did you mean '%s'? Other files go by their "
                    "identifier, in four hex digits",
                    typed, writer_text(&w));
}

static bool check_step(const struct layer *layer, const struct node *at, const struct file *parent,
                       bytes_t step)
{
    uint8_t buffer[AID_MAX];
    const size_t len = step_bytes(step, buffer).len;
    if (parent->type != FILE_DF)
        return bad_node(at, layer->err, "the path leads through a file that is no DF");
    return len == 2 || (len > 0 && parent->id == FILE_MF) || path_step(layer->fs, parent, step) ||
           row_of_step(layer->fs, parent, step) || refuse_name(layer, at, parent, step);
}

static bool remove_file(const struct layer *layer, const struct node *at, const struct file *file)
{
    if (at->text[0] == '\0')
        return bad_node(at, layer->err, "no value; write null to remove the file");
    if (!file)
        return true;
    if (file->id == FILE_MF)
        return bad_node(at, layer->err, "the MF cannot be removed; see base: none");
    return (file->aid.len == 0 || list_application(layer, at, file->aid, NO_BYTES)) &&
           layer_check(layer, at, fs_delete(layer->fs, file->id));
}

static const struct file *make_directory(const struct layer *layer, const struct node *at,
                                         const struct file *parent, bytes_t step)
{
    const struct catalog_entry *row = row_of_step(layer->fs, parent, step);
    file_id id;
    if (row && row->type == FILE_DF)
        return create_from_row(layer, at, parent, row, &id) ? fs_file(layer->fs, id) : NULL;
    node_error(at, layer->err, "the card has no DF %.*s; make it first, with {type: df}",
               (int)step.len, (const char *)step.data);
    return NULL;
}

static bool apply_path(const struct layer *layer, const struct node *entry)
{
    const struct file *parent = fs_file(layer->fs, FILE_MF);
    const char *path = entry->key;
    const size_t first = strcspn(path, "/");
    if ((first == 2 && strncasecmp(path, "MF", first) == 0) ||
        (first == 4 && strncasecmp(path, "3F00", first) == 0)) {
        if (path[first] == '\0')
            return entry->is_null ? remove_file(layer, entry, parent)
                                  : apply_file(layer, entry, NULL, NO_BYTES);
        path += first + 1;
    }
    for (; parent; path += strcspn(path, "/") + 1) {
        const bytes_t step = bytes_at(path, strcspn(path, "/"));
        if (!check_step(layer, entry, parent, step))
            return false;
        const struct file *file = path_step(layer->fs, parent, step);
        const bool is_last = path[step.len] == '\0';
        if (entry->is_null && (is_last || !file))
            return remove_file(layer, entry, file);
        if (is_last)
            return apply_file(layer, entry, parent, step);
        parent = file ? file : make_directory(layer, entry, parent, step);
    }
    return false;
}

bool apply_files(const struct layer *layer, const struct node *value)
{
    if (value->kind != NODE_MAP && !value->is_null)
        return bad_node(value, layer->err, "must be a map from paths to contents");
    size_t count = 0;
    for (const struct node *entry = value->children; entry; entry = entry->next) {
        if (++count > 2 * (size_t)FILES_MAX)
            return bad_node(entry, layer->err, "more than %d paths", 2 * FILES_MAX);
        if (!apply_path(layer, entry))
            return false;
    }
    /* On a twin, its key files count as they do when a terminal writes them. */
    return layer->bare || (layer_check(layer, value, key_files_follow(layer->fs)) &&
                           layer_check(layer, value, sqn_file_follow(layer->fs)));
}
