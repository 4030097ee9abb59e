#include "apdu/apdu.h"

/* TS 102 221 tables 10.3 and 10.4a */
enum {
    CLA_FURTHER_CHANNELS = 0x40,
    CLA_FIRST_SECURE = 0x0C,
    CLA_FURTHER_SECURE = 0x20,
    CLA_CHAINING = 0x10,
};

uint8_t cla_channel(uint8_t cla)
{
    return cla & CLA_FURTHER_CHANNELS ? (uint8_t)(4 + (cla & 0x0F)) : cla & 0x03;
}

uint8_t cla_on_channel(enum apdu_class cla, uint8_t channel)
{
    return (uint8_t)(channel < 4 ? cla | channel : cla | CLA_FURTHER_CHANNELS | (channel - 4U));
}

static sw_t check_class(uint8_t cla)
{
    const bool further = cla & CLA_FURTHER_CHANNELS;
    if (cla & CLA_CHAINING || (!further && cla & CLA_FURTHER_SECURE))
        return SW_CLA_NOT_SUPPORTED;
    return cla & (further ? CLA_FURTHER_SECURE : CLA_FIRST_SECURE) ? SW_SECURE_MESSAGING : SW_OK;
}

static uint16_t decode_le(uint8_t le)
{
    return le == 0 ? APDU_DATA_MAX : le;
}

/* An Le of 0000 asks for 65536 bytes, which is more than any file holds. */
static sw_t parse_extended(bytes_t body, apdu_t *apdu)
{
    if (body.len > 2) {
        const size_t lc = (size_t)bytes_number(bytes_slice(body, 0, 2));
        if (lc == 0 || (body.len != 2 + lc && body.len != 4 + lc))
            return SW_WRONG_LENGTH;
        apdu->data = bytes_slice(body, 2, lc);
        body = bytes_from(body, 2 + lc);
    }
    if (body.len > 0)
        apdu->le = bytes_all(body, 0) ? APDU_EXTENDED_MAX : (uint16_t)bytes_number(body);
    return SW_OK;
}

sw_t apdu_parse(bytes_t command, apdu_t *apdu)
{
    if (command.len < APDU_HEADER_LEN)
        return SW_WRONG_LENGTH;
    const uint8_t *header = command.data;
    *apdu = (apdu_t){.cla = header[0] == CLA_GSM ? CLA_GSM : header[0] & CLA_UICC,
                     .ins = header[1],
                     .p1 = header[2],
                     .p2 = header[3],
                     .channel = cla_channel(header[0]),
                     .le = APDU_DATA_MAX};
    const sw_t sw = apdu->cla == CLA_GSM ? SW_OK : check_class(header[0]);
    const bytes_t body = bytes_from(command, APDU_HEADER_LEN);
    if (body.len == 1)
        apdu->le = decode_le(body.data[0]);
    if (sw != SW_OK || body.len <= 1)
        return sw;

    if (apdu_is_extended(command) && apdu->cla != CLA_GSM)
        return parse_extended(bytes_from(body, 1), apdu);
    const size_t lc = body.data[0];
    if (lc == 0 || body.len < 1 + lc || body.len > 2 + lc)
        return SW_WRONG_LENGTH;
    apdu->data = bytes_slice(body, 1, lc);
    if (body.len == 2 + lc)
        apdu->le = decode_le(body.data[1 + lc]);
    return SW_OK;
}
