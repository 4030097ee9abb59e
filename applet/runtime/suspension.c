#include "applet/runtime/suspension.h"

#include "applet/runtime/memory.h"
#include "fs/vault.h"

bool suspension_outlasts(const apdu_t *apdu)
{
    switch (apdu->ins) {
    case INS_SELECT:
        return apdu->p1 != 0x04;
    case INS_READ_BINARY:
    case INS_READ_RECORD:
    case INS_TERMINAL_CAPABILITY:
        return true;
    case INS_SUSPEND_UICC: /* a well-formed resume needs it, and deletes it itself */
        return apdu->cla == CLA_UICC && apdu->channel == 0 && apdu->p1 == SUSPEND_P1_RESUME &&
               apdu->p2 == 0 && apdu->data.len == RESUME_TOKEN_LEN;
    default:
        return false;
    }
}

void suspension_park(struct card *card)
{
    if (card->suspension.own && !card->suspension.parked)
        memory_move(&card->memories, &card->suspension.parked);
}

void suspension_free(struct card *card)
{
    memory_free(&card->suspension.parked);
    card->suspension = (struct suspension){0};
}

sw_t suspension_end(struct vusim_call *call, bool resuming)
{
    struct card *card = call->card;
    const struct file *entry = fs_child(&card->fs, FILE_VAULT, VAULT_SUSPENSION);
    sw_t sw = entry ? fs_delete(&card->fs, entry->id) : SW_OK;
    if (sw == SW_OK)
        sw = call_checkpoint(call);
    if (sw != SW_OK)
        return sw;
    if (resuming && card->suspension.parked) {
        memory_reset(card);
        memory_move(&card->suspension.parked, &card->memories);
    }
    suspension_free(card);
    return SW_OK;
}
