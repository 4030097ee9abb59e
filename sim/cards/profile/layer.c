/* The order of a profile's keys, and the ways of changing a file that its steps share. */
#include "sim/cards/profile/layer.h"

#include <stdlib.h>

#include "fs/format.h"
#include "fs/links.h"
#include "sim/cards/profile/profile.h"

const char *const profile_keys[] = {
    "imsi",    "unknown", "iccid",        "auth",     "pins", "mnc_length", "suci",     "base",
    "files",   "nai",     "isim",         "services", "acc",  "atr",        "nai_type", "aids",
    "applets", "vault",   "test_secrets", "links",    "aram", "t0",         "ota",      NULL,
};

static bool step(const struct layer *layer, const char *key, layer_step *apply)
{
    const struct node *value = node_get(layer->profile, key);
    return !value || apply(layer, value);
}

static bool check_flag(const struct layer *layer, const struct node *value)
{
    bool flag;
    return node_bool(value, &flag, layer->err);
}

static bool check_has_nai(const struct layer *layer, const struct node *value)
{
    return node_get(layer->profile, "nai") || bad_node(value, layer->err, "needs nai beside it");
}

bool layer_wants_test_secrets(const struct layer *layer)
{
    const struct node *value = node_get(layer->profile, "test_secrets");
    bool wanted = false;
    return value && node_bool(value, &wanted, layer->err) && wanted;
}

static bool files_and_links(const struct layer *layer)
{
    return step(layer, "files", apply_files) && step(layer, "links", apply_links);
}

static bool apply_steps(const struct layer *layer)
{
    return node_check_keys(layer->profile, profile_keys, layer->err) &&
           step(layer, "test_secrets", check_flag) && step(layer, "nai_type", check_has_nai) &&
           (!layer->bare || files_and_links(layer)) && step(layer, "vault", apply_vault) &&
           step(layer, "atr", apply_atr) && step(layer, "t0", apply_t0) &&
           step(layer, "aids", apply_aids) && step(layer, "services", apply_services) &&
           step(layer, "iccid", apply_iccid) && apply_imsi(layer) &&
           step(layer, "nai", apply_nai) && step(layer, "acc", apply_acc) &&
           step(layer, "isim", apply_isim) && step(layer, "suci", apply_suci) &&
           step(layer, "auth", apply_auth) && step(layer, "pins", apply_pins) &&
           step(layer, "applets", apply_applets) && step(layer, "aram", apply_aram) &&
           (layer->bare || files_and_links(layer)) && step(layer, "ota", apply_ota);
}

bool layer_apply(const struct layer *layer)
{
    if (apply_steps(layer) && apply_unknown(layer))
        return true;
    suggest_other_group(layer);
    return false;
}

bool profile_apply(const struct node *profile, struct fs *fs, struct vusim_error *err)
{
    const bool ok = layer_apply(&(struct layer){.profile = profile, .fs = fs, .err = err});
    if (ok)
        fs_commit(fs);
    else
        fs_rollback(fs);
    return ok;
}

const char *folder_of(const struct node *node, char *folder, size_t size)
{
    const char *file = node->origin.file;
    const char *slash = file ? strrchr(file, '/') : NULL;
    /* A pipe has no folder to speak of. */
    if (!slash || strcmp(file, "/dev/stdin") == 0 || strncmp(file, "/dev/fd/", 8) == 0)
        return NULL;
    snprintf(folder, size, "%.*s", slash == file ? 1 : (int)(slash - file), file);
    return folder;
}

bool layer_check(const struct layer *layer, const struct node *at, sw_t sw)
{
    if (sw == SW_OK)
        return true;
    if (sw == SW_NO_SPACE)
        return bad_node(at, layer->err,
                        "no room: a card holds %d files, %d deep, of up to %d bytes each",
                        FILES_MAX, FILE_DEPTH_MAX, FILE_SIZE_MAX);
    if (sw == SW_FILE_EXISTS)
        return bad_node(at, layer->err, "another file there has the same identifier or SFI");
    return bad_node(at, layer->err, "the card cannot take this: %s", sw_meaning(sw));
}

/* Physical cards ship with the files of unused services deactivated, and DF.5GS among them. A key
 * that filled such a file and left it so would have no effect. */
static const struct file *activated(const struct layer *layer, const struct node *at,
                                    const struct file *file)
{
    for (const struct file *f = file; f->id != FILE_MF && f->aid.len == 0;
         f = fs_file(layer->fs, f->parent))
        if (!file_is_active(f) &&
            !layer_check(layer, at, fs_set_life_cycle(layer->fs, f->id, LIFE_ACTIVATED)))
            return NULL;
    return fs_file(layer->fs, file->id);
}

const struct file *layer_file(const struct layer *layer, const struct node *at,
                              enum directory parent, uint16_t fid)
{
    const struct file *file = catalog_file(layer->fs, parent, fid);
    const bool has_records = parent == DIR_ISIM && fid == FID_IMPU;
    if (file && file->type == (has_records ? FILE_LINEAR : FILE_TRANSPARENT))
        return activated(layer, at, file);
    const struct catalog_entry *row = catalog_by_fid(parent, fid);
    if (file) {
        node_error(at, layer->err, "the card's %s does not have its standard structure", row->name);
        return NULL;
    }
    file_id id;
    return layer_check(layer, at, format_standard_file(layer->fs, row, &id))
               ? activated(layer, at, fs_file(layer->fs, id))
               : NULL;
}

static bool holds(bytes_t content, bytes_t value)
{
    return bytes_start_with(content, value) && bytes_all(bytes_from(content, value.len), 0xFF);
}

static bool overwrite(const struct layer *layer, const struct file *file, size_t offset, size_t len,
                      bytes_t value)
{
    if (holds(bytes_slice(file->content, offset, len), value))
        return true;
    uint8_t *content = fs_edit(layer->fs, file->id);
    if (!content)
        return out_of_memory(layer->err);
    bytes_copy(content + offset, value);
    memset(content + offset + value.len, 0xFF, len - value.len);
    return true;
}

bool layer_set_record(const struct layer *layer, const struct node *at, const struct file *file,
                      size_t number, bytes_t record)
{
    const size_t count = file_record_count(file);
    if (record.len <= file->record_len && number <= count)
        return overwrite(layer, file, (number - 1) * file->record_len, file->record_len, record);
    if (record.len > UINT8_MAX || number >= UINT8_MAX)
        return bad_node(at, layer->err, "a file holds up to 254 records of up to 255 bytes");
    const size_t len = record.len > file->record_len ? record.len : file->record_len;
    const size_t size = len * (number > count ? number : count);
    uint8_t *content = malloc(size);
    if (!content)
        return out_of_memory(layer->err);
    memset(content, 0xFF, size);
    for (size_t i = 1; i * len <= size; i++)
        bytes_copy(content + (i - 1) * len, i == number ? record : file_record(file, i));
    uint8_t fcp[2 * FCP_MAX];
    struct writer w = WRITER_ON(fcp);
    put_resized_fcp(&w, file->fcp, len, size);
    const sw_t sw = fs_set_fcp(layer->fs, file->id, writer_bytes(&w), bytes_at(content, size));
    free(content);
    return layer_check(layer, at, sw);
}

bool layer_write(const struct layer *layer, const struct node *at, enum directory parent,
                 uint16_t fid, bytes_t content)
{
    const struct file *file = layer_file(layer, at, parent, fid);
    if (!file)
        return false;
    if (file_has_records(file))
        return layer_set_record(layer, at, file, 1, content);
    if (content.len <= file->content.len)
        return overwrite(layer, file, 0, file->content.len, content);
    return layer_check(layer, at, fs_set_content(layer->fs, file->id, content));
}

bool layer_patch(const struct layer *layer, const struct node *at, const struct file *file,
                 size_t offset, bytes_t bytes, uint8_t fill)
{
    const size_t size = offset + bytes.len;
    if (size <= file->content.len)
        return overwrite(layer, file, offset, bytes.len, bytes);
    uint8_t *content = malloc(size);
    if (!content)
        return out_of_memory(layer->err);
    memset(content, fill, size);
    bytes_copy(content, file->content);
    bytes_copy(content + offset, bytes);
    const sw_t sw = fs_set_content(layer->fs, file->id, bytes_at(content, size));
    free(content);
    return layer_check(layer, at, sw);
}

bool layer_remove(const struct layer *layer, const struct node *at, enum directory parent,
                  uint16_t fid)
{
    const struct file *file = catalog_file(layer->fs, parent, fid);
    for (const struct file *other; (other = fs_next_linked(layer->fs, file, &(size_t){0}));)
        if (!layer_check(layer, at, fs_delete(layer->fs, other->id)))
            return false;
    return !file || layer_check(layer, at, fs_delete(layer->fs, file->id));
}
