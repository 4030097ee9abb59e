/* A file's life: DEACTIVATE and ACTIVATE (TS 102 221 11.1.14, 11.1.15), and DELETE (TS 102 222
 * 6.4). */
#include "applet/uicc/uicc.h"

static sw_t find_target(struct vusim_call *call, const apdu_t *apdu, const struct file **file)
{
    if (apdu->p2 != 0 || apdu->p1 == SELECT_CHILD_DF || apdu->p1 == SELECT_PARENT_DF)
        return SW_WRONG_P1_P2;
    if (apdu->p1 != SELECT_BY_FID || apdu->data.len > 0)
        return uicc_locate(call, apdu, file);
    *file = fs_file(call_fs(call), call->channel->ef);
    return *file ? SW_OK : SW_NO_EF_SELECTED;
}

sw_t uicc_switch_file(struct vusim_call *call, const apdu_t *apdu)
{
    const bool activate = apdu->ins == INS_ACTIVATE_FILE;
    const struct file *file = NULL;
    sw_t sw = find_target(call, apdu, &file);
    if (sw == SW_OK)
        sw = call_check_rule(call, file, activate ? MODE_ACTIVATE : MODE_DEACTIVATE, apdu->ins);
    if (sw != SW_OK)
        return sw;
    if (file->id == FILE_MF || file_is_terminated(file))
        return vusim_refuse(call, SW_CONDITIONS_NOT_SATISFIED,
                            "the MF and terminated files stay as they are");
    if (!activate && !file_is_active(file))
        return vusim_refuse(call, SW_CONDITIONS_NOT_SATISFIED, "the file is already deactivated");
    sw = uicc_make_current(call, file);
    if (sw != SW_OK)
        return sw;
    sw = fs_set_life_cycle(call_fs(call), file->id, activate ? LIFE_ACTIVATED : LIFE_DEACTIVATED);
    /* Table 10.16 allows these two commands neither 6581 nor 6A84. */
    return sw == SW_OK && call_checkpoint(call) == SW_OK ? SW_OK : SW_EXECUTION_ERROR;
}

/* Only a file that is not shareable is safe from deletion while another channel has it (8.8). */
static sw_t check_sharing_within(struct vusim_call *call, file_id id)
{
    const struct fs *fs = call_fs(call);
    sw_t sw = SW_OK;
    for (const struct file *file = NULL; sw == SW_OK && (file = fs_next(fs, file));)
        if (file->exclusive && fs_is_within(fs, file->id, id))
            sw = call_check_sharing(call, file);
    return sw;
}

/* A channel that is in the file falls back to its parent, and an ADF's sessions end. */
static void vacate(const struct vusim_call *call, const struct file *file)
{
    const struct session *session = &call->card->session;
    for (size_t i = 0; i < session->channel_count; i++) {
        struct vusim_call on = *call;
        struct channel *channel = on.channel = &session->channels[i];
        if (channel->open && channel->adf == file->id)
            activation_end(&on);
        else if (channel->ef == file->id || fs_is_within(call_fs(call), channel->df, file->id))
            uicc_point_at(channel, fs_file(call_fs(call), file->parent));
    }
}

sw_t uicc_delete_file(struct vusim_call *call, const apdu_t *apdu)
{
    if (apdu->p1 != 0 || apdu->p2 != 0)
        return SW_WRONG_P1_P2;
    struct fs *fs = call_fs(call);
    const struct session *session = &call->card->session;
    const struct file *file = NULL;
    sw_t sw = uicc_locate(call, apdu, &file);
    if (sw != SW_OK)
        return sw;
    if (file->id == FILE_MF)
        return vusim_refuse(call, SW_CONDITIONS_NOT_SATISFIED, "the MF cannot be deleted");
    const struct file *parent = fs_file(fs, file->parent);
    if (!access_allowed_in(fs, call->channel->adf, parent, MODE_DELETE_CHILD, apdu->ins,
                           session->verified))
        sw = call_check_rule(call, file, MODE_DELETE, apdu->ins);
    if (sw == SW_OK)
        sw = check_sharing_within(call, file->id);
    if (sw != SW_OK)
        return sw;
    vacate(call, file);
    sw = uicc_make_current(call, parent);
    return sw == SW_OK ? fs_delete(fs, file->id) : sw;
}
