#include "applet/ota/remote.h"

#include "applet/uicc/uicc.h"
#include "fs/fcp.h"

static file_id adf_at(const struct file *root)
{
    return root->id == FILE_MF ? FILE_NONE : root->id;
}

void remote_start(struct remote *remote, const struct fs *fs, const struct ota_target *target)
{
    const struct file *root = ota_target_root(fs, target);
    *remote = (struct remote){channel_at_mf(), target->rights | KEYS_ALONE, target->tar};
    remote->channel.df = root->id;
    remote->channel.adf = adf_at(root);
    /* The rules that count are those for PIN1, whatever has replaced it (8.2.1.3.2.5.2). */
    if (target->rights & pin_bit(KEY_PIN1) && pin_state(fs, KEY_PIN1) == PIN_REPLACED)
        remote->rights |= pin_bit(KEY_UNIVERSAL_PIN);
}

/* The terminal may have deleted the selected files meanwhile, and made others in their place. */
static bool is_intact(const struct channel *channel, const struct fs *fs)
{
    const struct file *df = fs_file(fs, channel->df), *ef = fs_file(fs, channel->ef);
    if (!df || df->type != FILE_DF ||
        (channel->ef != FILE_NONE && (!ef || ef->type == FILE_DF || ef->parent != df->id)))
        return false;
    while (df->aid.len == 0 && df->id != FILE_MF)
        df = fs_file(fs, df->parent);
    return df->id == FILE_MF || df->id == channel->adf;
}

bool remote_resume(struct remote *remote, const struct fs *fs, const struct ota_target *target)
{
    const bool is_open = remote->is_chained && remote->tar == target->tar &&
                         remote->channel.adf == adf_at(ota_target_root(fs, target)) &&
                         is_intact(&remote->channel, fs);
    remote->is_chained = false;
    remote->channel.transfer = (struct transfer){0};
    remote->changes = (struct refresh){0};
    return is_open;
}

/* Table 7.1 */
static bool is_remote(uint8_t ins)
{
    static const uint8_t instructions[] = {
        INS_SELECT,      INS_UPDATE_BINARY, INS_UPDATE_RECORD, INS_SEARCH_RECORD,
        INS_INCREASE,    INS_VERIFY_PIN,    INS_CHANGE_PIN,    INS_DISABLE_PIN,
        INS_ENABLE_PIN,  INS_UNBLOCK_PIN,   INS_ACTIVATE_FILE, INS_DEACTIVATE_FILE,
        INS_READ_BINARY, INS_READ_RECORD,   INS_CREATE_FILE,   INS_DELETE_FILE,
        INS_RESIZE_FILE, INS_SET_DATA,      INS_RETRIEVE_DATA,
    };
    return memchr(instructions, ins, sizeof instructions) != NULL;
}

/* A script stays with its target's application, and brings in or takes out no other (7.2, 7.3). */
static sw_t admit(struct vusim_call *call, const apdu_t *apdu)
{
    const struct file *file = NULL;
    if (apdu->channel != 0)
        return SW_CHANNEL_NOT_SUPPORTED;
    if (!is_remote(apdu->ins))
        return SW_INS_NOT_SUPPORTED;
    if (apdu->ins == INS_SELECT && apdu->p1 == SELECT_BY_AID)
        return SW_WRONG_P1_P2;
    if ((apdu->ins == INS_CREATE_FILE && fcp_value(apdu->data, TAG_DF_NAME).len > 0) ||
        (apdu->ins == INS_DELETE_FILE && uicc_locate(call, apdu, &file) == SW_OK &&
         file->aid.len > 0))
        return SW_CONDITIONS_NOT_SATISFIED;
    return SW_OK;
}

/* All of an object at once, which the terminal would fetch in blocks (7.1). */
static sw_t retrieve_rest(struct vusim_call *call, const apdu_t *first, sw_t sw)
{
    const apdu_t next = {.cla = first->cla, .ins = first->ins, .le = APDU_DATA_MAX};
    while (sw == SW_MORE_BLOCKS && call->out->len < REMOTE_ALL)
        sw = uicc_retrieve_data(call, &next);
    return sw;
}

static sw_t run(struct vusim_call *call, const apdu_t *apdu)
{
    /* The other commands tell a missing Le from a real one by its usual value. */
    apdu_t usual = *apdu;
    if (apdu->ins != INS_READ_BINARY && apdu->le == REMOTE_ALL)
        usual.le = APDU_DATA_MAX;
    sw_t sw = admit(call, apdu);
    if (sw == SW_OK)
        sw = (apdu->cla == CLA_GSM ? gsm_applet : uicc_applet).process(call, &usual);
    if (apdu->ins == INS_RETRIEVE_DATA && apdu->le == REMOTE_ALL)
        sw = retrieve_rest(call, apdu, sw);
    const sw_t followed = call_fs(call)->changed ? registry_files_changed(call) : SW_OK;
    return followed == SW_OK ? sw : followed;
}

/* After each command, since some commit at once. Two of those commit a change of their own, to the
 * file that they leave current. */
static void note_changes(struct remote *remote, const struct fs *fs, uint8_t ins, sw_t sw)
{
    const struct channel *channel = &remote->channel;
    refresh_note(&remote->changes, fs, channel->adf);
    if (sw == SW_OK && (ins == INS_ACTIVATE_FILE || ins == INS_DEACTIVATE_FILE))
        refresh_note_file(&remote->changes, fs,
                          fs_file(fs, channel->ef != FILE_NONE ? channel->ef : channel->df),
                          channel->adf);
}

sw_t remote_command(struct vusim_call *call, struct remote *remote, const apdu_t *apdu,
                    struct writer *out)
{
    struct session *session = &call->card->session;
    struct vusim_call inner = {call->card, &remote->channel, out, APPLET_UICC};
    const struct channel before = remote->channel;
    const key_set of_terminal = session->verified;
    session->verified = remote->rights;
    const sw_t sw = run(&inner, apdu);
    remote->rights = session->verified;
    session->verified = of_terminal;
    note_changes(remote, call_fs(call), apdu->ins, sw);
    if (!sw_completed(sw)) {
        remote->channel = before;
        out->len = 0;
    }
    return sw;
}
