#include "sim/transport/ota.h"

#include "applet/ota/packet.h"
#include "sim/transport/uicc.h"

struct courier {
    struct link *link;
    struct ota_delivery *delivery;
    uint8_t cla;
    struct sms_inbox inbox;
};

bool ota_send_message(struct link *link, uint8_t cla, bytes_t tpdu, struct writer *report, sw_t *sw,
                      struct vusim_error *err)
{
    uint8_t buffer[CAT_COMMAND_MAX];
    struct writer envelope = WRITER_ON(buffer);
    const size_t opened = tlv_open(&envelope, CAT_SMS_PP_DOWNLOAD);
    cat_put_devices(&envelope, CAT_NETWORK, CAT_UICC);
    cat_put(&envelope, CAT_TAG_SMS_TPDU, tpdu);
    tlv_close(&envelope, opened);
    return envelope.overflow
               ? bad_input(err, "a short message of %zu bytes is too long", tpdu.len)
               : toolkit_send_envelope(link, cla, writer_bytes(&envelope), report, sw, err);
}

/* A response by short message takes the place of the one that announced it. */
static bool take_message(struct courier *courier, bytes_t objects)
{
    static const uint8_t prefix[OTA_RESPONSE_PREFIX_LEN] = {2, SMS_RESPONSE, 0};
    struct writer *response = &courier->delivery->response;
    uint8_t whole[SMS_WHOLE_MAX];
    bytes_t tpdu;
    struct sms sms;
    if (!cat_find(objects, CAT_TAG_SMS_TPDU, &tpdu) || !sms_parse(tpdu, &sms) ||
        (sms.total == 1 && sms.content != SMS_RESPONSE))
        return false;
    if (sms_gather(&courier->inbox, &sms, whole) == SMS_COMPLETE && sms.content == SMS_RESPONSE) {
        response->len = 0;
        put_bytes(response, BYTES_OF(prefix));
        put_bytes(response, sms.body);
    }
    return true;
}

static bool perform(void *context, const struct proactive *command, uint8_t *result,
                    struct writer *more, struct vusim_error *err)
{
    (void)more;
    struct courier *courier = context;
    const struct cat_details details = command->details;
    const bool is_response =
        details.type == CAT_SEND_SHORT_MESSAGE && take_message(courier, command->objects);
    if (is_response || details.type == CAT_REFRESH || details.type == CAT_DISPLAY_TEXT ||
        details.type == CAT_PLAY_TONE)
        *result = CAT_DONE;
    if (!is_response && courier->delivery->observe)
        courier->delivery->observe(courier->delivery->context, command->objects);
    return details.type != CAT_REFRESH || details.qualifier != CAT_REFRESH_UICC_RESET ||
           link_reset(courier->link, NULL, err);
}

static bool serve(struct courier *courier, struct vusim_error *err)
{
    return courier->delivery->is_guest ||
           toolkit_serve(courier->link, courier->cla, perform, courier, err);
}

/* Some cards take no download before they know the terminal, or outside an application. */
static bool introduce(struct courier *courier, struct vusim_error *err)
{
    /* TS 102 223 5.2: SMS-PP download; DISPLAY TEXT, PLAY TONE, REFRESH; SEND SHORT MESSAGE. */
    static const uint8_t profile[] = {0x13, 0x01, 0x91, 0x02};
    sw_t sw = 0;
    if (!toolkit_send_profile(courier->link, courier->cla, BYTES_OF(profile), &sw, err))
        return false;
    if (sw != SW_CLA_NOT_SUPPORTED)
        return serve(courier, err) && uicc_select_usim(courier->link, &sw, err);
    courier->cla = CLA_GSM;
    return toolkit_send_profile(courier->link, courier->cla, BYTES_OF(profile), &sw, err) &&
           serve(courier, err);
}

static bool send_part(struct courier *courier, bytes_t tpdu, struct vusim_error *err)
{
    struct writer *response = &courier->delivery->response;
    sw_t sw = 0;
    response->len = 0;
    if (!ota_send_message(courier->link, courier->cla, tpdu, response, &sw, err))
        return false;
    if (sw == SW_CLA_NOT_SUPPORTED && courier->cla != CLA_GSM) {
        courier->cla = CLA_GSM;
        return send_part(courier, tpdu, err);
    }
    courier->delivery->reason = link_reason(courier->link);
    return sw == SW_OK || response->len > 0 ||
           check_failed(err, "the card answers the ENVELOPE with %04X (%s)", sw, sw_meaning(sw));
}

bool ota_deliver(struct link *link, const struct sms *command, struct ota_delivery *delivery,
                 struct vusim_error *err)
{
    struct courier courier = {link, delivery, CLA_UICC};
    if (!delivery->is_guest && !introduce(&courier, err))
        return false;
    for (size_t number = 1; number <= sms_part_count(command->body.len); number++) {
        uint8_t buffer[SMS_TPDU_MAX];
        struct writer tpdu = WRITER_ON(buffer);
        sms_put_part(&tpdu, command, number);
        if (!send_part(&courier, writer_bytes(&tpdu), err) || !serve(&courier, err))
            return false;
    }
    return true;
}
