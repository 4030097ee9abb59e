/* SELECT and STATUS (TS 102 221 11.1.1, 11.1.2). */
#include "apdu/tlv.h"
#include "applet/uicc/uicc.h"
#include "fs/aid.h"
#include "fs/fcp.h"
#include "fs/fcp_current.h"

/* P2. Clients that know only ISO/IEC 7816-4 ask for an FCI with 00, and get the FCP. */
enum {
    OCCURRENCE = 0x03,
    RETURN = 0x0C,
    RETURN_FMD = 0x08,
    RETURN_NOTHING = 0x0C,
    TERMINATE = 0x40,
};

static void put_fcp(struct vusim_call *call, const struct file *file)
{
    const bytes_t fci = file->aid.len > 0 ? fcp_proprietary(file->fcp, TAG_OWN_RESPONSE) : NO_BYTES;
    if (fci.len > 0)
        put_bytes(call->out, fci);
    else
        fcp_put_current(call->out, call_fs(call), file, call->channel->adf,
                        file->type == FILE_BER_TLV ? uicc_reserved(call, file) : 0);
}

static sw_t answer(struct vusim_call *call, const apdu_t *apdu, const struct file *file)
{
    if ((apdu->p2 & RETURN) != RETURN_NOTHING)
        put_fcp(call, file);
    if (file_is_active(file))
        return SW_OK;
    return file_is_terminated(file) ? SW_FILE_TERMINATED : SW_FILE_DEACTIVATED;
}

static sw_t terminate(struct vusim_call *call, const apdu_t *apdu)
{
    const struct application active = registry_active(call->card, call->channel);
    if (!aid_selects(call_fs(call), active.aid, apdu->data))
        return vusim_refuse(call, SW_FILE_NOT_FOUND,
                            "that application is not active on this channel");
    activation_end(call);
    return active.adf == FILE_NONE ? SW_OK : answer(call, apdu, fs_file(call_fs(call), active.adf));
}

static sw_t select_application(struct vusim_call *call, const apdu_t *apdu)
{
    if (apdu->data.len > AID_MAX)
        return SW_LC_INCONSISTENT;
    if (apdu->data.len == 0)
        return SW_FILE_NOT_FOUND;
    if (apdu->p2 & TERMINATE)
        return terminate(call, apdu);
    struct application application;
    sw_t sw = uicc_find_application(call, apdu->data, apdu->p2 & OCCURRENCE, &application);
    if (sw == SW_OK)
        sw = uicc_start_application(call, &application);
    if (sw == SW_OK && application.adf != FILE_NONE && call->out->len == 0)
        sw = answer(call, apdu, fs_file(call_fs(call), application.adf));
    if (sw_completed(sw) && !call->out->overflow)
        uicc_remember_application(call);
    return sw;
}

/* The parent and the MF are selected without data, so there P3 is the Le of the FCP. Anywhere else,
 * and as a FID's length, it is the Lc of data that never came. */
static bool is_cut_short(const apdu_t *apdu)
{
    if (apdu->data.len > 0 || apdu->le == APDU_DATA_MAX)
        return false;
    return (apdu->p2 & RETURN) == RETURN_NOTHING ||
           !(apdu->p1 == SELECT_PARENT_DF || (apdu->p1 == SELECT_BY_FID && apdu->le != 2));
}

sw_t uicc_select_file(struct vusim_call *call, const apdu_t *apdu)
{
    if (is_cut_short(apdu))
        return vusim_refuse(call, SW_WRONG_LENGTH, "the command's data is missing");
    const unsigned allowed = apdu->p1 == SELECT_BY_AID ? TERMINATE | RETURN | OCCURRENCE : RETURN;
    if (apdu->p2 & ~allowed || (apdu->p2 & RETURN) == RETURN_FMD)
        return SW_WRONG_P1_P2;
    if (apdu->p1 == SELECT_BY_AID)
        return select_application(call, apdu);
    const struct file *file = NULL;
    sw_t sw = uicc_locate(call, apdu, &file);
    if (sw == SW_OK)
        sw = uicc_make_current(call, file);
    return sw == SW_OK ? answer(call, apdu, file) : sw;
}

sw_t uicc_status(struct vusim_call *call, const apdu_t *apdu)
{
    enum {
        LAST_INDICATION = 0x02,
        RETURN_FCP = 0x00,
        RETURN_AID = 0x01
    };
    if (apdu->p1 > LAST_INDICATION)
        return SW_WRONG_P1_P2;
    if (apdu->p2 == RETURN_FCP) {
        put_fcp(call, fs_file(call_fs(call), call->channel->df));
    } else if (apdu->p2 == RETURN_AID) {
        const bytes_t aid = registry_active(call->card, call->channel).aid;
        if (aid.len == 0) /* table 10.16 allows STATUS no better word */
            return vusim_refuse(call, SW_WRONG_P1_P2, "no application is selected on this channel");
        tlv_put(call->out, TAG_DF_NAME, aid);
    } else if (apdu->p2 != RETURN_NOTHING) {
        return SW_WRONG_P1_P2;
    }
    return SW_OK;
}
