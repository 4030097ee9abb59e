#include "applet/usim/usim.h"

#include "applet/runtime/registry.h"
#include "applet/usim/key_files.h"
#include "applet/usim/sqn_file.h"
#include "fs/catalog.h"
#include "fs/coding.h"

// clang-format off
static const struct command commands[] = {
    {CLA_ISO,  INS_AUTHENTICATE, CASE_4, NEEDS_OWN_DF | NEEDS_PIN1, usim_authenticate}, /* TS 31.102 7.1 */
    {CLA_UICC, INS_GET_IDENTITY, CASE_2, NEEDS_OWN_DF | NEEDS_PIN1, usim_get_identity}, /* TS 31.102 7.5 */
};
// clang-format on

bool usim_has(const struct vusim_call *call, unsigned service)
{
    return ef_ust_has(file_active_content(fs_child(call_fs(call), call->channel->adf, FID_UST)),
                      service);
}

static sw_t process(struct vusim_call *call, const apdu_t *apdu)
{
    return call_dispatch(call, commands, COUNT_OF(commands), apdu);
}

static sw_t follow_files(struct card *card)
{
    if (!key_files_changed(&card->fs))
        return SW_OK;
    aka_release(card->credentials);
    card->credentials = NULL;
    const sw_t sw = key_files_follow(&card->fs);
    return sw == SW_OK ? sqn_file_follow(&card->fs) : sw;
}

static sw_t share(struct vusim_call *call, bytes_t client_aid, uint8_t parameter, void *argument)
{
    if (client_aid.len == 0 && parameter == SHARE_FILES_CHANGED)
        return follow_files(call->card);
    if (parameter != VUSIM_SHARE_SESSION_KEYS || !argument)
        return SW_FUNCTION_NOT_SUPPORTED;
    if (!vusim_verified(call, KEY_PIN1))
        return vusim_refuse(call, SW_SECURITY_NOT_SATISFIED, "PIN1 is enabled and not verified");
    const struct vusim_session_keys *keys = vusim_memory(call, VUSIM_CLEAR_ON_RESET);
    if (!keys || keys->ck_len == 0)
        return vusim_refuse(call, SW_CONDITIONS_NOT_SATISFIED,
                            "no AUTHENTICATE has succeeded on the USIM since the last reset");
    memcpy(argument, keys, sizeof *keys);
    return SW_OK;
}

static const uint8_t aid[] = {0xA0, 0x00, 0x00, 0x00, 0x87, 0x10, 0x02};

const struct vusim_applet usim_applet = {
    .abi = VUSIM_APPLET_ABI,
    .name = "USIM",
    .aid = {aid, sizeof aid},
    .reset_size = sizeof(struct vusim_session_keys),
    .process = process,
    .share = share,
};
