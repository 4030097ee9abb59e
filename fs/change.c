/* Changes to files, and the rules that keep them a tree. */
#include "base/secret.h"
#include "fs/fcp.h"
#include "fs/links.h"
#include "fs/versions.h"

/* How many steps lead up to a root; past FILE_DEPTH_MAX if they never get there. */
static size_t depth_of(const struct fs *fs, const struct file *file)
{
    size_t depth = 0;
    for (; file && file->parent != FILE_NONE && depth <= FILE_DEPTH_MAX; depth++)
        file = fs_file(fs, file->parent);
    return file ? depth : FILE_DEPTH_MAX + 1;
}

static bool aid_is_taken(const struct fs *fs, const struct file *file)
{
    for (const struct file *other = NULL; (other = fs_next_child(fs, FILE_MF, other));)
        if (other->id != file->id && bytes_equal(other->aid, file->aid))
            return true;
    return false;
}

/* Whether `file`, with its numbers filled in, may stand where they say (TS 102 221 8.3). */
static sw_t check_place(const struct fs *fs, const struct file *file)
{
    if (file->parent == FILE_NONE || file->id <= FILE_VAULT) {
        const bool root = file->parent == FILE_NONE && file->id <= FILE_VAULT &&
                          file->type == FILE_DF && file->aid.len == 0;
        return root && (file->id == FILE_VAULT || file->fid == FID_MF) ? SW_OK : SW_WRONG_DATA;
    }
    const struct file *parent = fs_file(fs, file->parent);
    if (!parent || parent->type != FILE_DF)
        return SW_FILE_NOT_FOUND;
    if (depth_of(fs, file) > FILE_DEPTH_MAX)
        return SW_NO_SPACE;
    const bool adf = file->aid.len > 0;
    if (file->fid == FID_MF || (adf ? file->parent != FILE_MF : file->fid == FID_CURRENT_ADF))
        return SW_WRONG_DATA;
    if (adf && aid_is_taken(fs, file))
        return SW_DF_NAME_EXISTS;
    /* Some cards give every ADF the FID 7FFF. */
    const struct file *twin = fs_child(fs, file->parent, file->fid);
    return twin && twin->id != file->id && file->fid != FID_CURRENT_ADF ? SW_FILE_EXISTS : SW_OK;
}

static sw_t parse(file_id id, file_id parent, bytes_t fcp, bytes_t content, struct file *file,
                  size_t *size)
{
    if (fcp_parse(fcp, file, size))
        return SW_WRONG_DATA;
    file->id = id;
    file->parent = parent;
    return content.len <= *size ? SW_OK : SW_WRONG_LENGTH;
}

static file_id free_id(const struct fs *fs)
{
    file_id id = 0;
    while (id < FILES_MAX && fs_file(fs, id))
        id++;
    return id;
}

sw_t fs_create(struct fs *fs, file_id parent, bytes_t fcp, bytes_t content, file_id *id)
{
    const file_id new_id = free_id(fs);
    if (new_id == FILES_MAX)
        return SW_NO_SPACE;
    struct file file;
    size_t size = 0;
    sw_t sw = parse(new_id, parent, fcp, content, &file, &size);
    if (sw == SW_OK)
        sw = check_place(fs, &file);
    if (sw == SW_OK)
        sw = version_push(fs, version_new(&file, content, size));
    if (sw == SW_OK && id)
        *id = new_id;
    return sw;
}

static sw_t push_deleted(struct fs *fs, file_id id, file_id parent)
{
    const struct file gone = {.id = id, .parent = parent, .fid = FID_NONE, .deleted = true};
    return version_push(fs, version_new(&gone, NO_BYTES, 0));
}

sw_t fs_delete(struct fs *fs, file_id id)
{
    const struct file *file = fs_file(fs, id);
    if (!file)
        return SW_FILE_NOT_FOUND;
    if (file->parent == FILE_NONE)
        return SW_CONDITIONS_NOT_SATISFIED;
    for (const struct file *child = NULL;
         file->type == FILE_DF && (child = fs_next_child(fs, id, child));) {
        const sw_t sw = fs_delete(fs, child->id);
        if (sw != SW_OK)
            return sw;
    }
    const sw_t sw = fs_unlink(fs, id);
    return sw == SW_OK ? push_deleted(fs, id, file->parent) : sw;
}

static sw_t push_contents(struct fs *fs, const struct file *old, const struct file *fields,
                          bytes_t content, size_t size)
{
    const sw_t sw = version_push(fs, version_own(fs, fields, content, size));
    return sw == SW_OK && old->parent != FILE_VAULT ? links_follow(fs, old) : sw;
}

uint8_t *fs_edit(struct fs *fs, file_id id)
{
    const struct file *file = fs_file(fs, id);
    if (!file)
        return NULL;
    const bool in_place =
        file->uncommitted && version_is_alone(file) && !fs_next_linked(fs, file, &(size_t){0});
    if (!in_place && push_contents(fs, file, file, file->content, file->content.len) != SW_OK)
        return NULL;
    return version_content(fs->own[slot_place(fs, id)].file);
}

/* In constant time, since the contents may be a key. */
static bool holds(const struct file *file, bytes_t content)
{
    return secret_equal(bytes_slice(file->content, 0, content.len), content) &&
           bytes_all(bytes_from(file->content, content.len), 0xFF);
}

sw_t fs_set_fcp(struct fs *fs, file_id id, bytes_t fcp, bytes_t content)
{
    const struct file *old = fs_file(fs, id);
    if (!old)
        return SW_FILE_NOT_FOUND;
    if (bytes_equal(fcp, old->fcp) && holds(old, content))
        return SW_OK;
    struct file file;
    size_t size = 0;
    sw_t sw = parse(id, old->parent, fcp, content, &file, &size);
    if (sw == SW_OK && (file.type == FILE_DF) != (old->type == FILE_DF))
        sw = SW_WRONG_STRUCTURE;
    if (sw == SW_OK)
        sw = check_place(fs, &file);
    return sw == SW_OK ? push_contents(fs, old, &file, content, size) : sw;
}

static sw_t set_written_fcp(struct fs *fs, file_id id, const struct writer *fcp, bytes_t content)
{
    return fcp->overflow ? SW_NO_SPACE : fs_set_fcp(fs, id, writer_bytes(fcp), content);
}

sw_t fs_set_content(struct fs *fs, file_id id, bytes_t content)
{
    const struct file *file = fs_file(fs, id);
    if (!file)
        return SW_FILE_NOT_FOUND;
    if (content.len == file->content.len)
        return holds(file, content) ? SW_OK : push_contents(fs, file, file, content, content.len);
    if (file->type == FILE_DF)
        return SW_WRONG_STRUCTURE;
    if (content.len > (file_has_records(file) ? 255U * file->record_len : FILE_SIZE_MAX))
        return SW_NO_SPACE;
    if (file_has_records(file) && (content.len == 0 || content.len % file->record_len != 0))
        return SW_WRONG_LENGTH;
    uint8_t buffer[FCP_MAX];
    struct writer fcp = WRITER_ON(buffer);
    fcp_put_resized(&fcp, file, content.len);
    return set_written_fcp(fs, id, &fcp, content);
}

sw_t fs_set_life_cycle(struct fs *fs, file_id id, enum life_cycle life_cycle)
{
    const struct file *file = fs_file(fs, id);
    if (!file)
        return SW_FILE_NOT_FOUND;
    const uint8_t coded[] = {(uint8_t)life_cycle};
    uint8_t buffer[FCP_MAX];
    struct writer fcp = WRITER_ON(buffer);
    fcp_put_changed(&fcp, file->fcp, TAG_LIFE_CYCLE, BYTES_OF(coded));
    return set_written_fcp(fs, id, &fcp, file->content);
}

bool fs_restore(struct fs *fs, file_id id, file_id parent, bytes_t fcp, bytes_t content)
{
    if (id >= FILES_MAX || (parent >= FILES_MAX && parent != FILE_NONE))
        return false;
    struct file file;
    size_t size = 0;
    if (fcp.len == 0)
        return push_deleted(fs, id, parent) == SW_OK;
    return parse(id, parent, fcp, content, &file, &size) == SW_OK && content.len == size &&
           version_push(fs, version_own(fs, &file, content, size)) == SW_OK;
}

/* Whether one of the card's own versions stands just where the image's does. */
static bool keeps_its_place(const struct fs *fs, const struct file *file)
{
    const struct file *shared = image_file(fs, file->id);
    return shared && !file->deleted && shared->parent == file->parent && shared->fid == file->fid &&
           shared->type == file->type && bytes_equal(shared->aid, file->aid);
}

const char *fs_problem(const struct fs *fs)
{
    if (!fs_file(fs, FILE_MF) || !fs_file(fs, FILE_VAULT))
        return "the MF or the keys are missing";
    /* An image is a tree, so most of a fleet's cards need no walk. */
    bool reshaped = false;
    for (size_t i = 0; i < fs->own_count; i++)
        reshaped = reshaped || !keeps_its_place(fs, fs->own[i].file);
    for (const struct file *file = NULL; reshaped && (file = fs_next(fs, file));)
        if (check_place(fs, file) != SW_OK)
            return "the files do not form a tree";
    return NULL;
}
