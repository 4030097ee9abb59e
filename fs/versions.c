/* A card's own versions of its files: the transaction. */
#include "fs/versions.h"

#include <stdlib.h>

#include "base/secret.h"

struct version {
    struct file file;
    uint32_t borrowers; /* versions of linked files whose contents are this one's */
    uint8_t data[];     /* the contents, then the FCP; either may be another version's instead */
};

static struct version *version_of(struct file *file)
{
    return (struct version *)file;
}

uint8_t *version_content(struct file *file)
{
    return version_of(file)->data;
}

bool version_is_alone(const struct file *file)
{
    const struct version *version = (const struct version *)file;
    return version->borrowers == 0 && file->content.data == version->data;
}

static bytes_t moved(bytes_t part, bytes_t from, const uint8_t *to)
{
    return part.len > 0 ? bytes_at(to + (part.data - from.data), part.len) : NO_BYTES;
}

/* `lasting_fcp` is NULL, or an equal FCP that will outlive the version. */
static struct file *make(const struct file *parsed, const uint8_t *lasting_fcp, bytes_t content,
                         size_t size)
{
    struct version *version = malloc(sizeof *version + size + (lasting_fcp ? 0 : parsed->fcp.len));
    if (!version)
        return NULL;
    uint8_t *data = version->data;
    bytes_copy(data, content);
    if (size > content.len)
        memset(data + content.len, 0xFF, size - content.len);
    if (!lasting_fcp)
        bytes_copy(data + size, parsed->fcp);

    struct file *file = &version->file;
    version->borrowers = 0;
    *file = *parsed;
    file->uncommitted = false;
    file->previous = NULL;
    file->content = bytes_at(data, size);
    file->fcp.data = lasting_fcp ? lasting_fcp : data + size;
    file->rule = moved(parsed->rule, parsed->fcp, file->fcp.data);
    file->aid = moved(parsed->aid, parsed->fcp, file->fcp.data);
    return file;
}

struct file *version_new(const struct file *parsed, bytes_t content, size_t size)
{
    return make(parsed, NULL, content, size);
}

struct file *version_own(const struct fs *fs, const struct file *parsed, bytes_t content,
                         size_t size)
{
    const struct file *shared = image_file(fs, parsed->id);
    const bool is_same =
        shared && shared->fcp.data &&
        (shared->fcp.data == parsed->fcp.data || bytes_equal(shared->fcp, parsed->fcp));
    return make(parsed, is_same ? shared->fcp.data : NULL, content, size);
}

struct file *version_borrowing(struct fs *fs, const struct file *parsed, file_id lender)
{
    struct version *from = version_of(fs->own[slot_place(fs, lender)].file);
    /* It notes its lender where its own contents would be. */
    void *note = from;
    struct file *file = version_own(fs, parsed, bytes_at(&note, sizeof note), sizeof note);
    if (file) {
        file->content = from->file.content;
        from->borrowers++;
    }
    return file;
}

/* Whichever of a lender and its borrowers goes last frees the contents. */
static void release(struct version *version)
{
    if (version->borrowers > 0) {
        version->borrowers--;
        return;
    }
    const bytes_t content = version->file.content;
    if (content.data == version->data) {
        secret_wipe(version->data, content.len);
    } else {
        void *lender;
        memcpy(&lender, version->data, sizeof lender);
        release(lender);
    }
    free(version);
}

void version_free(struct file *file)
{
    while (file) {
        struct file *previous = file->previous;
        release(version_of(file));
        file = previous;
    }
}

static struct fs_slot slot_of(struct file *file)
{
    return (struct fs_slot){file->id, file->deleted ? 0 : name_key(file->parent, file->fid), file};
}

static bool insert_slot(struct fs *fs, size_t place)
{
    if (fs->own_count == fs->own_capacity) {
        const size_t capacity = fs->own_capacity + fs->own_capacity / 2U + 4;
        struct fs_slot *own = realloc(fs->own, capacity * sizeof *own);
        if (!own)
            return false;
        fs->own = own;
        fs->own_capacity = (uint16_t)capacity;
    }
    memmove(fs->own + place + 1, fs->own + place, (fs->own_count - place) * sizeof *fs->own);
    fs->own_count++;
    return true;
}

sw_t version_push(struct fs *fs, struct file *file)
{
    if (!file)
        return SW_MEMORY_PROBLEM;
    const size_t place = slot_place(fs, file->id);
    if (place < fs->own_count && fs->own[place].id == file->id) {
        file->previous = fs->own[place].file;
    } else if (!insert_slot(fs, place)) {
        version_free(file);
        return SW_MEMORY_PROBLEM;
    }
    fs->own[place] = slot_of(file);
    fs->own_filter |= filter_bit(file->id);
    file->uncommitted = true;
    fs->changed = true;
    return SW_OK;
}

static void settle(struct file *file)
{
    version_free(file->previous);
    file->previous = NULL;
    file->uncommitted = false;
}

void fs_commit(struct fs *fs)
{
    for (size_t i = 0; fs->changed && i < fs->own_count; i++)
        settle(fs->own[i].file);
    fs->changed = false;
}

static struct file *last_committed(struct file *file)
{
    while (file && file->uncommitted)
        file = file->previous;
    return file;
}

const struct file *fs_committed(const struct fs *fs, const struct file *file)
{
    const struct file *own = file->uncommitted ? last_committed(file->previous) : file;
    if (own)
        return own->deleted ? NULL : own;
    return fs->image && file->id < fs->image->count ? fs->image->files[file->id] : NULL;
}

static bool store_one(const struct fs *fs, file_id id,
                      bool (*store)(void *context, const struct fs *fs), void *context)
{
    struct fs view = *fs;
    view.own = malloc(fs->own_count * sizeof *view.own);
    view.own_count = 0;
    for (size_t i = 0; view.own && i < fs->own_count; i++) {
        struct file *file = fs->own[i].id == id ? fs->own[i].file : last_committed(fs->own[i].file);
        if (file)
            view.own[view.own_count++] = slot_of(file);
    }
    const bool stored = view.own && store(context, &view);
    free(view.own);
    return stored;
}

bool fs_commit_one(struct fs *fs, file_id id, bool (*store)(void *context, const struct fs *fs),
                   void *context)
{
    const size_t place = slot_place(fs, id);
    if (place == fs->own_count || fs->own[place].id != id || !fs->own[place].file->uncommitted)
        return true;
    if (store && !store_one(fs, id, store, context))
        return false;
    settle(fs->own[place].file);
    size_t cursor = 0;
    fs->changed = fs_next_change(fs, &cursor) != NULL;
    return true;
}

void fs_rollback(struct fs *fs)
{
    if (!fs->changed)
        return;
    uint16_t kept = 0;
    for (size_t i = 0; i < fs->own_count; i++) {
        struct file *file = fs->own[i].file;
        while (file && file->uncommitted) {
            struct file *undone = file;
            file = undone->previous;
            undone->previous = NULL;
            version_free(undone);
        }
        if (file)
            fs->own[kept++] = slot_of(file);
    }
    fs->own_count = kept;
    fs->changed = false;
}

const struct file *fs_next_own(const struct fs *fs, size_t *cursor)
{
    return *cursor < fs->own_count ? fs->own[(*cursor)++].file : NULL;
}

const struct file *fs_next_change(const struct fs *fs, size_t *cursor)
{
    const struct file *file = fs_next_own(fs, cursor);
    while (file && !file->uncommitted)
        file = fs_next_own(fs, cursor);
    return file;
}
