/* READ BINARY and UPDATE BINARY (TS 102 221 11.1.3, 11.1.4). */
#include "applet/uicc/uicc.h"

static sw_t open_at(struct vusim_call *call, const apdu_t *apdu, enum access_mode mode,
                    const struct file **file, size_t *offset)
{
    struct ef_use use = {0, 1U << FILE_TRANSPARENT, mode};
    if (!uicc_sfi_in_p1(apdu->p1, &use.sfi))
        return SW_WRONG_P1_P2;
    *offset = apdu->p1 & 0x80 ? apdu->p2 : (size_t)apdu->p1 << 8 | apdu->p2;
    const sw_t sw = uicc_open_ef(call, apdu, use, file);
    return sw == SW_OK && *offset >= (*file)->content.len ? SW_WRONG_OFFSET : sw;
}

/* A short Le past the end of the file is answered 6Cxx, by T=0. */
sw_t uicc_read_binary(struct vusim_call *call, const apdu_t *apdu)
{
    const struct file *file = NULL;
    size_t offset = 0;
    const sw_t sw = open_at(call, apdu, MODE_READ, &file, &offset);
    if (sw != SW_OK)
        return sw;
    const bytes_t data = bytes_slice(file->content, offset, apdu->le);
    put_bytes(call->out, data);
    return call->extended && data.len < apdu->le && apdu->le != APDU_EXTENDED_MAX ? SW_END_REACHED
                                                                                  : SW_OK;
}

sw_t uicc_update_binary(struct vusim_call *call, const apdu_t *apdu)
{
    const struct file *file = NULL;
    size_t offset = 0;
    const sw_t sw = open_at(call, apdu, MODE_UPDATE, &file, &offset);
    if (sw != SW_OK)
        return sw;
    if (apdu->data.len > file->content.len - offset)
        return vusim_refuse(call, SW_WRONG_LENGTH, "the data runs past the end of the file");
    uint8_t *content = fs_edit(call_fs(call), file->id);
    if (!content)
        return SW_MEMORY_PROBLEM;
    bytes_copy(content + offset, apdu->data);
    return SW_OK;
}
