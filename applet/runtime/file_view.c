/* An applet's view of the files, after TS 102 241's FileView. */
#include "applet/runtime/runtime.h"
#include "base/secret.h"
#include "fs/path.h"

/* What an operation wants of the EF, and the command whose access rule it is under. */
struct use {
    unsigned types; /* a set of 1 << enum file_type */
    enum access_mode mode;
    uint8_t ins;
};

enum {
    TRANSPARENT = 1U << FILE_TRANSPARENT,
    LINEAR = 1U << FILE_LINEAR,
    CYCLIC = 1U << FILE_CYCLIC,
};

sw_t vusim_select(struct vusim_call *call, const char *path, struct vusim_file *view)
{
    static const enum vusim_file_type types[] = {
        [FILE_DF] = VUSIM_DF,
        [FILE_TRANSPARENT] = VUSIM_TRANSPARENT,
        [FILE_LINEAR] = VUSIM_LINEAR_FIXED,
        [FILE_CYCLIC] = VUSIM_CYCLIC,
        [FILE_BER_TLV] = VUSIM_BER_TLV,
    };
    const struct file *file = path_find(call_fs(call), path);
    *view = (struct vusim_file){.handle = FILE_NONE};
    if (!file)
        return SW_FILE_NOT_FOUND;
    *view = (struct vusim_file){.type = types[file->type],
                                .size = file->content.len,
                                .record_len = file->record_len,
                                .record_count = file_record_count(file),
                                .handle = file->id};
    return SW_OK;
}

static key_set keys_of(unsigned domain)
{
    return (domain & VUSIM_DOMAIN_PIN1 ? pin_bit(KEY_PIN1) : 0) |
           (domain & VUSIM_DOMAIN_PIN2 ? pin_bit(KEY_PIN2) : 0) |
           (domain & VUSIM_DOMAIN_ADM1 ? pin_bit(KEY_ADM1) : 0);
}

static sw_t open_ef(struct vusim_call *call, const struct vusim_file *view, struct use use,
                    const struct file **file)
{
    const struct fs *fs = call_fs(call);
    *file = fs_file(fs, view->handle);
    if (!*file || (*file)->type == FILE_DF || !fs_is_within(fs, view->handle, FILE_MF))
        return SW_NO_EF_SELECTED;
    if (!(use.types & 1U << (*file)->type))
        return SW_WRONG_STRUCTURE;
    key_set *verified = &call->card->session.verified;
    const key_set terminals = *verified;
    *verified |= keys_of(view->domain);
    const sw_t sw = call_check_access(call, *file, use.mode, use.ins);
    *verified = terminals;
    return sw;
}

static sw_t check_range(const struct file *file, size_t offset, size_t len)
{
    if (offset >= file->content.len)
        return SW_WRONG_OFFSET;
    return len <= file->content.len - offset ? SW_OK : SW_WRONG_LENGTH;
}

static sw_t check_record(const struct file *file, size_t number, size_t len)
{
    if (number == 0 || number > file_record_count(file))
        return SW_RECORD_NOT_FOUND;
    return len == file->record_len ? SW_OK : SW_WRONG_LENGTH;
}

/* `data` may lie in the file itself. */
static sw_t write_at(struct vusim_call *call, const struct file *file, size_t offset, bytes_t data)
{
    uint8_t *content = fs_edit(call_fs(call), file->id);
    if (!content)
        return SW_MEMORY_PROBLEM;
    if (data.len > 0)
        memmove(content + offset, data.data, data.len);
    return SW_OK;
}

sw_t vusim_read_binary(struct vusim_call *call, const struct vusim_file *view, size_t offset,
                       uint8_t *out, size_t len)
{
    const struct file *file = NULL;
    sw_t sw = open_ef(call, view, (struct use){TRANSPARENT, MODE_READ, INS_READ_BINARY}, &file);
    if (sw == SW_OK)
        sw = check_range(file, offset, len);
    if (sw == SW_OK)
        bytes_copy(out, bytes_slice(file->content, offset, len));
    return sw;
}

sw_t vusim_update_binary(struct vusim_call *call, const struct vusim_file *view, size_t offset,
                         bytes_t data)
{
    const struct file *file = NULL;
    sw_t sw = open_ef(call, view, (struct use){TRANSPARENT, MODE_UPDATE, INS_UPDATE_BINARY}, &file);
    if (sw == SW_OK)
        sw = check_range(file, offset, data.len);
    return sw == SW_OK ? write_at(call, file, offset, data) : sw;
}

sw_t vusim_read_record(struct vusim_call *call, const struct vusim_file *view, size_t number,
                       uint8_t *out, size_t len)
{
    const struct file *file = NULL;
    sw_t sw = open_ef(call, view, (struct use){LINEAR | CYCLIC, MODE_READ, INS_READ_RECORD}, &file);
    if (sw == SW_OK)
        sw = check_record(file, number, len);
    if (sw == SW_OK)
        bytes_copy(out, file_record(file, number));
    return sw;
}

sw_t vusim_update_record(struct vusim_call *call, const struct vusim_file *view, size_t number,
                         bytes_t data)
{
    const struct file *file = NULL;
    sw_t sw = open_ef(call, view, (struct use){LINEAR, MODE_UPDATE, INS_UPDATE_RECORD}, &file);
    if (sw == SW_OK)
        sw = check_record(file, number, data.len);
    return sw == SW_OK ? write_at(call, file, (number - 1) * data.len, data) : sw;
}

sw_t vusim_append_record(struct vusim_call *call, const struct vusim_file *view, bytes_t data)
{
    const struct file *file = NULL;
    sw_t sw = open_ef(call, view, (struct use){CYCLIC, MODE_UPDATE, INS_UPDATE_RECORD}, &file);
    if (sw == SW_OK)
        sw = check_record(file, 1, data.len);
    if (sw != SW_OK)
        return sw;
    uint8_t record[UINT8_MAX];
    bytes_copy(record, data);
    sw =
        write_at(call, file, data.len, bytes_slice(file->content, 0, file->content.len - data.len));
    if (sw == SW_OK)
        sw = write_at(call, file, 0, bytes_at(record, data.len));
    WIPE(record);
    return sw;
}
