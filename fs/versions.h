/* Within fs/: the making of file versions, and where they are kept. */
#ifndef FS_VERSIONS_H
#define FS_VERSIONS_H

#include <stdatomic.h>

#include "fs/fs.h"

/* Sorted by id. */
struct fs_slot {
    file_id id;
    uint32_t name; /* name_key() of the file, so that a search stays in this array */
    struct file *file;
};

struct fs_index_entry {
    uint32_t key; /* 0: free */
    file_id id;
};

struct fs_image {
    atomic_size_t references;
    struct fs_index_entry *index; /* open addressing, by name_key() and sfi_key() */
    uint32_t index_mask;
    size_t count;
    struct file *files[]; /* by id; NULL where there is none */
};

static inline uint32_t name_key(file_id parent, uint16_t fid)
{
    return (uint32_t)(parent + 1) << 17 | fid;
}

static inline uint32_t sfi_key(file_id parent, uint8_t sfi)
{
    return name_key(parent, sfi) | 1U << 16;
}

static inline uint32_t index_start(const struct fs_image *image, uint32_t key)
{
    return key * 0x9E3779B1U >> 16 & image->index_mask;
}

static inline const struct file *image_file(const struct fs *fs, file_id id)
{
    return fs->image && id < fs->image->count ? fs->image->files[id] : NULL;
}

static inline bool file_shapes_equal(const struct file *a, const struct file *b)
{
    return a->type == b->type && a->record_len == b->record_len && a->content.len == b->content.len;
}

static inline uint16_t filter_bit(file_id id)
{
    return (uint16_t)(1U << id % 16);
}

/* Where `id` is among the card's own files, or would go. */
static inline size_t slot_place(const struct fs *fs, file_id id)
{
    size_t low = 0;
    for (size_t high = fs->own_count; low < high;) {
        const size_t middle = (low + high) / 2;
        if (fs->own[middle].id < id)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* A version with the fields of `parsed`, and its own copy of the FCP and of `content` padded to
 * `size`. NULL if memory ran out. */
struct file *version_new(const struct file *parsed, bytes_t content, size_t size);
/* The same for one of the card's own, which leaves its FCP in the image if that is unchanged. */
struct file *version_own(const struct fs *fs, const struct file *parsed, bytes_t content,
                         size_t size);
/* One whose contents are those of the card's own present version of `lender`, which must have
 * borrowed none itself. */
struct file *version_borrowing(struct fs *fs, const struct file *parsed, file_id lender);
/* Whether it neither borrows nor lends its contents. */
bool version_is_alone(const struct file *file);
/* With all versions before it. */
void version_free(struct file *file);
uint8_t *version_content(struct file *file);

/* Makes `file` (which may be NULL) the present version, to be committed; frees it on failure. */
sw_t version_push(struct fs *fs, struct file *file);

#endif
