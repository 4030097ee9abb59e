/* Finds files: among the card's own versions first, then in the image. */
#include "fs/versions.h"

const struct file *fs_file(const struct fs *fs, file_id id)
{
    if (!(fs->own_filter & filter_bit(id)))
        return image_file(fs, id);
    const size_t place = slot_place(fs, id);
    if (place < fs->own_count && fs->own[place].id == id)
        return fs->own[place].file->deleted ? NULL : fs->own[place].file;
    return image_file(fs, id);
}

/* A file of the image, unless the card has its own version. */
static const struct file *indexed(const struct fs *fs, uint32_t key)
{
    const struct fs_image *image = fs->image;
    if (!image)
        return NULL;
    for (uint32_t at = index_start(image, key); image->index[at].key != 0;
         at = (at + 1) & image->index_mask) {
        const file_id id = image->index[at].id;
        if (image->index[at].key == key &&
            (!(fs->own_filter & filter_bit(id)) || fs_file(fs, id) == image->files[id]))
            return image->files[id];
    }
    return NULL;
}

const struct file *fs_child(const struct fs *fs, file_id parent, uint16_t fid)
{
    if (parent >= FILES_MAX || fid == FID_NONE)
        return NULL;
    const uint32_t key = name_key(parent, fid);
    for (size_t i = 0; i < fs->own_count; i++)
        if (fs->own[i].name == key)
            return fs->own[i].file;
    return indexed(fs, key);
}

/* Where two files claim an SFI, the older has it, whether or not it has been written to. */
const struct file *fs_child_by_sfi(const struct fs *fs, file_id parent, uint8_t sfi)
{
    if (parent >= FILES_MAX || sfi == 0)
        return NULL;
    const struct file *shared = indexed(fs, sfi_key(parent, sfi));
    for (size_t i = 0; i < fs->own_count && !(shared && shared->id < fs->own[i].id); i++) {
        const struct file *file = fs->own[i].file;
        if (!file->deleted && file->parent == parent && file->sfi == sfi)
            return file;
    }
    return shared;
}

const struct file *fs_next(const struct fs *fs, const struct file *after)
{
    size_t end = fs->image ? fs->image->count : 0;
    if (fs->own_count > 0 && fs->own[fs->own_count - 1].id >= end)
        end = fs->own[fs->own_count - 1].id + 1U;
    for (size_t id = after ? after->id + 1U : 0; id < end; id++) {
        const struct file *file = fs_file(fs, (file_id)id);
        if (file)
            return file;
    }
    return NULL;
}

const struct file *fs_next_child(const struct fs *fs, file_id parent, const struct file *after)
{
    const struct file *file = fs_next(fs, after);
    while (file && file->parent != parent)
        file = fs_next(fs, file);
    return file;
}

const struct file *fs_adf(const struct fs *fs, bytes_t prefix)
{
    const struct file *file = fs_next_child(fs, FILE_MF, NULL);
    while (file && !(file->aid.len > 0 && bytes_start_with(file->aid, prefix)))
        file = fs_next_child(fs, FILE_MF, file);
    return file;
}

bool fs_is_within(const struct fs *fs, file_id id, file_id ancestor)
{
    for (const struct file *file = fs_file(fs, id); file; file = fs_file(fs, file->parent))
        if (file->id == ancestor)
            return true;
    return false;
}

bool fs_is_usable(const struct fs *fs, const struct file *file)
{
    while (file && file_is_active(file) && file->parent != FILE_NONE)
        file = fs_file(fs, file->parent);
    return file && file_is_active(file);
}
