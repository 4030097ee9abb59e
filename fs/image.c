/* Images: the files that cards share. */
#include <stdlib.h>

#include "fs/versions.h"

static void release(struct fs_image *image)
{
    if (!image || atomic_fetch_sub(&image->references, 1) > 1)
        return;
    for (size_t id = 0; id < image->count; id++)
        version_free(image->files[id]);
    free(image->index);
    free(image);
}

void fs_free(struct fs *fs)
{
    for (size_t i = 0; i < fs->own_count; i++)
        version_free(fs->own[i].file);
    free(fs->own);
    release(fs->image);
    *fs = (struct fs){0};
}

static void add_to_index(struct fs_image *image, uint32_t key, file_id id)
{
    uint32_t at = index_start(image, key);
    while (image->index[at].key != 0)
        at = (at + 1) & image->index_mask;
    image->index[at] = (struct fs_index_entry){key, id};
}

static bool fill(struct fs_image *image, const struct fs *fs)
{
    /* Two keys a file, and half the places free. */
    image->index_mask = 3;
    while (image->index_mask < 4 * image->count)
        image->index_mask = image->index_mask * 2 + 1;
    image->index = calloc(image->index_mask + 1, sizeof *image->index);
    if (!image->index)
        return false;

    for (const struct file *file = NULL; (file = fs_next(fs, file));) {
        image->files[file->id] = version_new(file, file->content, file->content.len);
        if (!image->files[file->id])
            return false;
        if (file->parent != FILE_NONE)
            add_to_index(image, name_key(file->parent, file->fid), file->id);
        if (file->parent != FILE_NONE && file->sfi != 0)
            add_to_index(image, sfi_key(file->parent, file->sfi), file->id);
    }
    return true;
}

bool fs_share(struct fs *fs)
{
    fs_commit(fs);
    if (fs->own_count == 0)
        return true;
    size_t count = 0;
    for (const struct file *file = NULL; (file = fs_next(fs, file));)
        count = file->id + 1U;
    struct fs_image *image = calloc(1, sizeof *image + count * sizeof(struct file *));
    if (!image)
        return false;
    atomic_init(&image->references, 1);
    image->count = count;
    if (!fill(image, fs)) {
        release(image);
        return false;
    }
    fs_free(fs);
    fs->image = image;
    return true;
}

void fs_clone_image(struct fs *copy, const struct fs *fs)
{
    *copy = (struct fs){.image = fs->image};
    if (fs->image)
        atomic_fetch_add(&fs->image->references, 1);
}

bool fs_clone(struct fs *copy, const struct fs *fs)
{
    fs_clone_image(copy, fs);
    for (size_t i = 0; i < fs->own_count; i++) {
        const struct file *file = fs->own[i].file;
        if (version_push(copy, version_own(copy, file, file->content, file->content.len)) !=
            SW_OK) {
            fs_free(copy);
            return false;
        }
    }
    fs_commit(copy);
    return true;
}
