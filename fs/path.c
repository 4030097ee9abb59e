#include "fs/path.h"

#include "fs/aid.h"
#include "fs/catalog.h"

static const struct file *step_by_name(const struct fs *fs, const struct file *parent, bytes_t name)
{
    const struct catalog_entry *above = catalog_of_file(fs, parent);
    const struct catalog_entry *entry = above ? catalog_by_name(above->self, name) : NULL;
    if (!entry)
        return NULL;
    return entry->aid ? catalog_directory(fs, entry->self) : fs_child(fs, parent->id, entry->fid);
}

static const struct file *step_by_aid(const struct fs *fs, bytes_t aid)
{
    for (const struct file *adf = NULL; (adf = fs_next_child(fs, FILE_MF, adf));)
        if (bytes_equal(adf->aid, aid))
            return adf;
    const struct file *adf = fs_next_child(fs, FILE_MF, NULL);
    while (adf && !aid_selects(fs, adf->aid, aid))
        adf = fs_next_child(fs, FILE_MF, adf);
    return adf;
}

const struct file *path_step(const struct fs *fs, const struct file *parent, bytes_t step)
{
    if (!parent || parent->type != FILE_DF)
        return NULL;
    uint8_t buffer[AID_MAX];
    struct writer number = WRITER_ON(buffer);
    if (!put_from_hex(&number, step))
        return step_by_name(fs, parent, step);
    if (number.len == 2)
        return fs_child(fs, parent->id, (uint16_t)bytes_number(writer_bytes(&number)));
    return number.len > 2 && parent->id == FILE_MF ? step_by_aid(fs, writer_bytes(&number)) : NULL;
}

static bool names_mf(bytes_t step)
{
    return catalog_by_name(DIR_NONE, step) || bytes_equal(step, bytes_of_text("3F00")) ||
           bytes_equal(step, bytes_of_text("3f00"));
}

const struct file *path_find(const struct fs *fs, const char *path)
{
    const struct file *file = *path ? fs_file(fs, FILE_MF) : NULL;
    for (bool first = true; file && *path; first = false) {
        path += strspn(path, "/");
        const bytes_t step = bytes_at(path, strcspn(path, "/"));
        if (step.len > 0 && !(first && names_mf(step)))
            file = path_step(fs, file, step);
        path += step.len;
    }
    return file;
}

void path_put_name(struct writer *w, const struct fs *fs, const struct file *file)
{
    const struct catalog_entry *entry = catalog_of_file(fs, file);
    const uint8_t fid[] = {(uint8_t)(file->fid >> 8), (uint8_t)file->fid};
    /* Only the first of two USIMs goes by the name. */
    const struct file *named = entry && entry->aid ? catalog_directory(fs, entry->self) : file;
    if (entry && named && named->id == file->id)
        put_text(w, entry->name);
    else
        put_hex(w, file->aid.len > 0 ? file->aid : BYTES_OF(fid), HEX_UPPER);
}

void path_put(struct writer *w, const struct fs *fs, const struct file *file)
{
    if (file->parent != FILE_NONE && file->parent != FILE_MF) {
        path_put(w, fs, fs_file(fs, file->parent));
        put_byte(w, '/');
    }
    path_put_name(w, fs, file);
}
