/* The current DF and EF of a channel, and the ways that lead to a file (TS 102 221 8.4). */
#include "applet/uicc/uicc.h"

static const struct file *df_only(const struct file *file)
{
    return file && file->type == FILE_DF ? file : NULL;
}

/* 8.4.1: the MF, the active ADF, a child, the parent, or a DF beside the current one. */
static const struct file *by_fid(const struct fs *fs, const struct channel *channel, uint16_t fid)
{
    if (fid == FID_MF || fid == FID_CURRENT_ADF)
        return fs_file(fs, fid == FID_MF ? FILE_MF : channel->adf);
    const struct file *child = fs_child(fs, channel->df, fid);
    if (child)
        return child;
    const struct file *parent = fs_file(fs, fs_file(fs, channel->df)->parent);
    if (!parent || fid == FID_NONE)
        return NULL;
    return parent->fid == fid ? parent : df_only(fs_child(fs, parent->id, fid));
}

/* 8.4.2 */
static const struct file *by_path(const struct fs *fs, const struct channel *channel, file_id start,
                                  bytes_t path)
{
    const struct file *file = fs_file(fs, start);
    for (size_t at = 0; file && at < path.len; at += 2) {
        const uint16_t fid = (uint16_t)bytes_number(bytes_slice(path, at, 2));
        if (fid == FID_CURRENT_ADF)
            file = file->id == FILE_MF ? fs_file(fs, channel->adf) : NULL;
        else
            file = fs_child(fs, file->id, fid);
    }
    return file;
}

/* Whether a file belongs to an application other than the channel's. */
static bool is_foreign(const struct fs *fs, const struct channel *channel, const struct file *file)
{
    while (file->aid.len == 0 && file->parent != FILE_MF && file->parent != FILE_NONE &&
           file->parent != channel->df)
        file = fs_file(fs, file->parent);
    return file->aid.len > 0 && file->id != channel->adf;
}

sw_t uicc_locate(struct vusim_call *call, const apdu_t *apdu, const struct file **file)
{
    const struct fs *fs = call_fs(call);
    const struct channel *channel = call->channel;
    const bytes_t data = apdu->data;
    const uint16_t fid = data.len > 0 ? (uint16_t)bytes_number(bytes_slice(data, 0, 2)) : FID_MF;
    bool fits = data.len == 2;
    switch (apdu->p1) {
    case SELECT_BY_FID:
        fits = fits || data.len == 0;
        *file = by_fid(fs, channel, fid);
        break;
    case SELECT_CHILD_DF:
        *file = df_only(fs_child(fs, channel->df, fid));
        break;
    case SELECT_PARENT_DF:
        fits = data.len == 0;
        *file = fs_file(fs, fs_file(fs, channel->df)->parent);
        break;
    case SELECT_PATH_FROM_MF:
    case SELECT_PATH_FROM_DF:
        fits = data.len > 0 && data.len % 2 == 0;
        *file = by_path(fs, channel, apdu->p1 == SELECT_PATH_FROM_MF ? FILE_MF : channel->df, data);
        break;
    default:
        return SW_WRONG_P1_P2;
    }
    if (!fits)
        return SW_LC_INCONSISTENT;
    /* 8.4.1. An ADF need not be selected to be deleted. */
    if (*file && apdu->ins != INS_DELETE_FILE && is_foreign(fs, channel, *file))
        return vusim_refuse(call, SW_FILE_NOT_FOUND, "an application is entered by its AID only");
    if (*file)
        return SW_OK;
    if (fid == FID_CURRENT_ADF && channel->adf == FILE_NONE)
        return vusim_refuse(call, SW_FILE_NOT_FOUND,
                            "7FFF needs an application, selected by its AID");
    if (fid == FID_MF && apdu->p1 == SELECT_PATH_FROM_MF)
        return vusim_refuse(call, SW_FILE_NOT_FOUND, "a path from the MF leaves out 3F00");
    return SW_FILE_NOT_FOUND;
}

void uicc_point_at(struct channel *channel, const struct file *file)
{
    channel->df = file->type == FILE_DF ? file->id : file->parent;
    channel->ef = file->type == FILE_DF ? FILE_NONE : file->id;
    channel->record = 0;
    channel->transfer = (struct transfer){0};
}

sw_t uicc_make_current(struct vusim_call *call, const struct file *file)
{
    sw_t sw = file->exclusive ? call_check_sharing(call, file) : SW_OK;
    if (sw == SW_OK && file->type != FILE_DF && file->parent != call->channel->df)
        sw = call_check_sharing(call, fs_file(call_fs(call), file->parent));
    uicc_point_at(call->channel, file);
    return sw;
}

sw_t uicc_open_ef(struct vusim_call *call, const apdu_t *apdu, struct ef_use use,
                  const struct file **file)
{
    struct channel *channel = call->channel;
    if (use.sfi == 0x1F)
        return SW_WRONG_P1_P2;
    *file = use.sfi != 0 ? fs_child_by_sfi(call_fs(call), channel->df, use.sfi)
                         : fs_file(call_fs(call), channel->ef);
    if (!*file)
        return use.sfi != 0
                   ? vusim_refuse(call, SW_FILE_NOT_FOUND, "no EF of the current DF has this SFI")
                   : SW_NO_EF_SELECTED;
    if (use.sfi != 0)
        uicc_point_at(channel, *file);
    if ((*file)->exclusive && call_check_sharing(call, *file) != SW_OK)
        return SW_CONDITIONS_NOT_SATISFIED;

    static const char *const structures[] = {
        [FILE_TRANSPARENT] = "the file is transparent",
        [FILE_LINEAR] = "the file is linear fixed",
        [FILE_CYCLIC] = "the file is cyclic",
        [FILE_BER_TLV] = "the file holds BER-TLV objects",
    };
    if (!(use.types & 1U << (*file)->type))
        return vusim_refuse(call, SW_WRONG_STRUCTURE, structures[(*file)->type]);
    return call_check_access(call, *file, use.mode, apdu->ins);
}
