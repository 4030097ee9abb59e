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

static bool uses(const struct fs *fs, const struct channel *channel, file_id id)
{
    return channel->open &&
           (channel->ef == id || channel->adf == id || fs_is_within(fs, channel->df, id));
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
    if (sw != SW_OK)
        return sw;

    for (size_t i = 0; i < session->channel_count; i++) {
        const struct channel *other = &session->channels[i];
        if (other != call->channel && uses(fs, other, file->id))
            return vusim_refuse(call, SW_CONDITIONS_NOT_SATISFIED,
                                "another channel is using the file");
    }
    if (call->channel->adf == file->id)
        activation_end(call);
    sw = uicc_make_current(call, parent);
    return sw == SW_OK ? fs_delete(fs, file->id) : sw;
}
