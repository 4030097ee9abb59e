#include "sim/cards/import/file_tree.h"

#include <stdio.h>

#include "apdu/tlv.h"
#include "fs/fcp.h"
#include "fs/format.h"
#include "sim/support/parse.h"

enum {
    TAG_APPLICATION = 0x61,
    TAG_AID = 0x4F,
    TAG_FCI = 0x6F,
    FCI_MAX = 180, /* what an FCP has room for */
    RID_LEN = 5,
};

static bool created(sw_t sw, struct vusim_error *err)
{
    return sw == SW_OK ||
           bad_input(err,
                     "the card cannot hold this file (%04X): too many files, too deep, or an "
                     "identifier that is taken",
                     sw);
}

/* A path has only the start of an AID. */
static bytes_t whole_aid(const struct fs *fs, bytes_t start)
{
    const struct file *dir = fs_child(fs, FILE_MF, FID_DIR);
    for (size_t number = 1; dir && number <= file_record_count(dir); number++) {
        bytes_t application;
        bytes_t aid;
        if (tlv_find(file_record(dir, number), TAG_APPLICATION, &application) &&
            tlv_find(application, TAG_AID, &aid) && aid.len <= AID_MAX &&
            bytes_start_with(aid, start))
            return aid;
    }
    return start;
}

/* With ADM1 for everything, since the EF.ARR that a rule could refer to is another card's. */
static bool invent_directory(struct file_tree *tree, bytes_t name, file_id *at,
                             struct vusim_error *err)
{
    static const uint8_t rule[] = {0x80, 0x01, 0x7F, 0xA4, 0x06, 0x83,
                                   0x01, 0x0A, 0x95, 0x01, 0x08};
    const struct file directory = {
        .id = *at == FILE_NONE ? FILE_MF : FILE_NONE,
        .parent = *at,
        .fid = name.len == 2 ? (uint16_t)bytes_number(name) : FID_NONE,
        .type = FILE_DF,
        .life_cycle = LIFE_ACTIVATED,
        .rule_tag = TAG_RULE_EXPANDED,
        .rule = BYTES_OF(rule),
        .aid = name.len == 2 ? NO_BYTES : whole_aid(&tree->fs, name),
    };
    uint8_t fcp[FCP_MAX];
    struct writer w = WRITER_ON(fcp);
    fcp_put(&w, &directory, 0);
    tree->invented++;
    if (*at != FILE_NONE)
        return created(fs_create(&tree->fs, *at, writer_bytes(&w), NO_BYTES, at), err);
    *at = FILE_MF;
    return created(format_roots(&tree->fs, writer_bytes(&w)), err);
}

static bool step_down(struct file_tree *tree, bytes_t name, file_id *at, struct vusim_error *err)
{
    const struct fs *fs = &tree->fs;
    const bool is_mf = name.len == 2 && bytes_number(name) == FID_MF;
    if (is_mf != (*at == FILE_NONE) || (name.len != 2 && (name.len < RID_LEN || *at != FILE_MF)))
        return bad_input(err, "the file's path is not 3f00, an AID or a FID, and then FIDs");
    const struct file *found = is_mf           ? fs_file(fs, FILE_MF)
                               : name.len == 2 ? fs_child(fs, *at, (uint16_t)bytes_number(name))
                                               : fs_adf(fs, name);
    if (!found)
        return invent_directory(tree, name, at, err);
    *at = found->id;
    return found->type == FILE_DF || bad_input(err, "the file's path leads through an EF");
}

static bool find_directory(struct file_tree *tree, const char *path, file_id *at,
                           struct vusim_error *err)
{
    for (*at = FILE_NONE; *path;) {
        const size_t len = strcspn(path, "/");
        char step[2 * AID_MAX + 3];
        snprintf(step, sizeof step, "%.*s", (int)min_size(len, sizeof step), path);
        uint8_t name[AID_MAX];
        struct writer w = WRITER_ON(name);
        if (!parse_hex(step, &w, err))
            return bad_input(err, "the file's path: %s", err->message);
        if (!step_down(tree, writer_bytes(&w), at, err))
            return false;
        path += len + (path[len] == '/');
    }
    return true;
}

bool file_tree_add(struct file_tree *tree, const char *directory, bytes_t fcp, file_id *id,
                   struct vusim_error *err)
{
    struct file file = {0};
    size_t size;
    const char *problem = fcp_parse(fcp, &file, &size);
    if (problem)
        return bad_input(err, "the FCP: %s", problem);
    file_id parent;
    if (!find_directory(tree, directory, &parent, err))
        return false;
    struct fs *fs = &tree->fs;
    const struct file *old = parent == FILE_NONE ? fs_file(fs, FILE_MF)
                             : file.aid.len > 0  ? fs_adf(fs, file.aid)
                                                 : fs_child(fs, parent, file.fid);
    /* pySim knows some files by two names. */
    if (old) {
        *id = old->id;
        return bytes_equal(old->fcp, fcp) ||
               bad_input(err, "this file was there before, with another FCP");
    }
    if (parent != FILE_NONE)
        return created(fs_create(fs, parent, fcp, NO_BYTES, id), err);
    *id = FILE_MF;
    if (file.type != FILE_DF || file.fid != FID_MF)
        return bad_input(err, "the FCP is not an MF's");
    return created(format_roots(fs, fcp), err);
}

bool file_tree_add_application(struct file_tree *tree, bytes_t fci, struct vusim_error *err)
{
    struct file adf = {.fid = FID_NONE, .type = FILE_DF, .life_cycle = LIFE_ACTIVATED};
    bytes_t objects;
    if (!tlv_find(fci, TAG_FCI, &objects) || !tlv_find(objects, TAG_DF_NAME, &adf.aid) ||
        fci.len > FCI_MAX || fs_adf(&tree->fs, adf.aid))
        return true;
    uint8_t buffers[3][FCP_MAX];
    struct writer plain = WRITER_ON(buffers[0]);
    struct writer kept = WRITER_ON(buffers[1]);
    struct writer fcp = WRITER_ON(buffers[2]);
    fcp_put(&plain, &adf, 0);
    tlv_put(&kept, TAG_OWN_RESPONSE, fci);
    fcp_put_changed(&fcp, writer_bytes(&plain), TAG_PROPRIETARY, writer_bytes(&kept));
    file_id id;
    return file_tree_add(tree, "3f00", writer_bytes(&fcp), &id, err);
}

static bool put_at(struct file_tree *tree, file_id id, size_t offset, bytes_t data,
                   struct vusim_error *err)
{
    uint8_t *content = fs_edit(&tree->fs, id);
    if (!content)
        return out_of_memory(err);
    bytes_copy(content + offset, data);
    /* Or every record would keep a version of the file. */
    fs_commit(&tree->fs);
    return true;
}

bool file_tree_put_binary(struct file_tree *tree, file_id id, bytes_t data, struct vusim_error *err)
{
    const struct file *file = fs_file(&tree->fs, id);
    if (file->type != FILE_TRANSPARENT)
        return bad_input(err, "the FCP is not a transparent file's");
    if (data.len > file->content.len)
        return bad_input(err, "%zu bytes, where the FCP gives %zu", data.len, file->content.len);
    return data.len == 0 || put_at(tree, id, 0, data, err);
}

bool file_tree_put_record(struct file_tree *tree, file_id id, size_t number, bytes_t data,
                          struct vusim_error *err)
{
    const struct file *file = fs_file(&tree->fs, id);
    if (number == 0 || number > file_record_count(file))
        return bad_input(err, "record %zu, where the FCP gives %zu records", number,
                         file_record_count(file));
    if (data.len != file->record_len)
        return bad_input(err, "%zu bytes, where the FCP gives records of %u", data.len,
                         file->record_len);
    return put_at(tree, id, (number - 1) * file->record_len, data, err);
}

bool file_tree_put_object(struct file_tree *tree, file_id id, uint32_t tag, bytes_t value,
                          struct vusim_error *err)
{
    const struct file *file = fs_file(&tree->fs, id);
    if (file->type != FILE_BER_TLV)
        return bad_input(err, "the FCP is not a BER-TLV file's");
    bytes_t rest = file->content;
    struct tlv old;
    while (tlv_next(&rest, &old) == TLV_FOUND)
        if (old.tag == tag)
            return bytes_equal(old.value, value) ||
                   bad_input(err, "the file has this tag already, with another value");
    const size_t used = file->content.len - rest.len;
    uint8_t *content = fs_edit(&tree->fs, id);
    if (!content)
        return out_of_memory(err);
    struct writer w = writer_on(content + used, rest.len);
    tlv_put(&w, tag, value);
    if (w.overflow)
        return bad_input(err, "the objects outgrow the %zu bytes of the FCP", used + rest.len);
    bytes_t written = writer_bytes(&w);
    return (tlv_next(&written, &old) == TLV_FOUND && old.tag == tag) ||
           bad_input(err, "%X is no BER-TLV tag", (unsigned)tag);
}
