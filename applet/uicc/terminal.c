/* What a terminal tells or asks the card apart from any file (TS 102 221 11.1.18, 11.1.19). */
#include "apdu/tlv.h"
#include "applet/uicc/uicc.h"

sw_t uicc_get_challenge(struct vusim_call *call, const apdu_t *apdu)
{
    if (apdu->p1 != 0 || apdu->p2 != 0)
        return SW_WRONG_P1_P2;
    const size_t len = min_size(apdu->le, APDU_DATA_MAX);
    uint8_t *challenge = writer_reserve(call->out, len);
    if (!challenge || !vusim_random(call, challenge, len))
        return vusim_refuse(call, SW_TECHNICAL_PROBLEM, "the host gave no randomness");
    return SW_OK;
}

sw_t uicc_terminal_capability(struct vusim_call *call, const apdu_t *apdu)
{
    enum {
        TAG_CAPABILITY = 0xA9,
        TAG_EXTENDED_CHANNELS = 0x81,
    };
    if (apdu->p1 != 0 || apdu->p2 != 0)
        return SW_WRONG_P1_P2;
    bytes_t rest = apdu->data;
    struct tlv tlv;
    if (tlv_next(&rest, &tlv) != TLV_FOUND || tlv.tag != TAG_CAPABILITY || rest.len > 0)
        return vusim_refuse(call, SW_WRONG_DATA, "the data is not one whole object with tag A9");
    for (rest = tlv.value; rest.len > 0;) {
        if (tlv_next(&rest, &tlv) != TLV_FOUND)
            return vusim_refuse(call, SW_WRONG_DATA, "an object within A9 is cut short");
        call->card->session.extended_channels |= tlv.tag == TAG_EXTENDED_CHANNELS;
    }
    return SW_OK;
}
