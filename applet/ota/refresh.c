#include "applet/ota/refresh.h"

#include "applet/ota/formats.h"
#include "applet/toolkit/toolkit.h"

enum {
    FILE_LIST_MAX = 1 + REFRESH_FILES_MAX * 2 * (FILE_DEPTH_MAX + 1)
};

/* A file that only the card reads, such as the keys with which it conceals, is no news. */
static bool concerns_terminal(const struct fs *fs, const struct file *file)
{
    const key_set of_user = pin_bit(KEY_PIN1) | pin_bit(KEY_PIN2) | pin_bit(KEY_UNIVERSAL_PIN);
    return file->type == FILE_DF ||
           access_allowed(fs, file, MODE_READ,
                          file_has_records(file) ? INS_READ_RECORD : INS_READ_BINARY, of_user);
}

/* Not a file of another application, which a link has changed too. */
static bool is_reached(const struct fs *fs, const struct file *file, file_id adf)
{
    while (file->aid.len == 0 && file->id != FILE_MF)
        file = fs_file(fs, file->parent);
    return file->id == FILE_MF || file->id == adf;
}

/* TS 102 223 8.18 */
static void put_path(struct writer *w, const struct fs *fs, const struct file *file)
{
    if (file->id != FILE_MF)
        put_path(w, fs, fs_file(fs, file->parent));
    put_number(w, 2, file->aid.len > 0 ? FID_CURRENT_ADF : file->fid);
}

void refresh_note_file(struct refresh *refresh, const struct fs *fs, const struct file *file,
                       file_id adf)
{
    refresh->are_many |= file->deleted;
    if (file->deleted || !is_reached(fs, file, adf) || !concerns_terminal(fs, file))
        return;
    refresh->has_identity |= refresh_takes_reset(catalog_of_file(fs, file));
    size_t at = 0;
    while (at < refresh->count && refresh->files[at] != file->id)
        at++;
    if (at == REFRESH_FILES_MAX || file->type == FILE_DF)
        refresh->are_many = true;
    else if (at == refresh->count)
        refresh->files[refresh->count++] = file->id;
}

void refresh_note(struct refresh *refresh, const struct fs *fs, file_id adf)
{
    size_t cursor = 0;
    for (const struct file *file; (file = fs_next_change(fs, &cursor));)
        if (file->parent != FILE_VAULT)
            refresh_note_file(refresh, fs, file, adf);
}

static bool queue(struct vusim_call *call, enum cat_refresh mode, bytes_t files, file_id adf)
{
    uint8_t buffer[CAT_COMMAND_MAX];
    struct writer objects = WRITER_ON(buffer);
    const struct file *application = fs_file(call_fs(call), adf);
    if (files.len > 0)
        cat_put(&objects, CAT_TAG_FILE_LIST, files);
    /* Without an AID, the application on the basic channel is meant. */
    if (application && adf != call->channel->adf)
        tlv_put(&objects, CAT_TAG_AID, application->aid);
    return !objects.overflow && toolkit_queue(call, CAT_REFRESH, (uint8_t)mode, CAT_TERMINAL,
                                              writer_bytes(&objects)) == SW_OK;
}

void refresh_send(struct vusim_call *call, const struct refresh *refresh, file_id adf)
{
    const struct fs *fs = call_fs(call);
    uint8_t buffer[FILE_LIST_MAX];
    struct writer list = WRITER_ON(buffer);
    put_number(&list, 1, refresh->count);
    for (size_t i = 0; i < refresh->count && !refresh->are_many; i++)
        put_path(&list, fs, fs_file(fs, refresh->files[i]));
    if (refresh->has_identity)
        queue(call, CAT_REFRESH_UICC_RESET, NO_BYTES, FILE_NONE);
    else if (refresh->are_many ||
             (refresh->count > 0 && !queue(call, CAT_REFRESH_FILES, writer_bytes(&list), adf)))
        queue(call, CAT_REFRESH_INIT_AND_ALL_FILES, NO_BYTES, adf);
}
