#include "sim/transport/toolkit.h"

enum {
    SESSION_COMMANDS_MAX = 256,
    STATUS_NO_DATA = 0x0C,
};

bool toolkit_send_profile(struct link *link, uint8_t cla, bytes_t profile, sw_t *sw,
                          struct vusim_error *err)
{
    return link_ask(link, command_header(cla, INS_TERMINAL_PROFILE, 0, 0), profile, LE_NONE, NULL,
                    sw, err);
}

bool toolkit_send_envelope(struct link *link, uint8_t cla, bytes_t envelope,
                           struct writer *response, sw_t *sw, struct vusim_error *err)
{
    return link_ask(link, command_header(cla, INS_ENVELOPE, 0, 0), envelope, LE_ANY, response, sw,
                    err);
}

/* A GSM SIM has no STATUS without data. */
static bool serve_one(struct link *link, uint8_t cla, toolkit_performer *perform, void *context,
                      struct vusim_error *err)
{
    uint8_t buffers[3][APDU_DATA_MAX];
    struct writer fetched = WRITER_ON(buffers[0]);
    struct writer more = writer_on(buffers[1], CAT_COMMAND_MAX - 13);
    struct writer response = WRITER_ON(buffers[2]);
    sw_t sw = SW_OK;
    if (!link_ask(link, command_header(cla, INS_FETCH, 0, 0), NO_BYTES, link->proactive_len,
                  &fetched, &sw, err))
        return false;
    if (sw != SW_OK)
        return check_failed(err, "the card answers FETCH with %04X", sw);
    struct proactive command;
    const bool understood = proactive_parse(writer_bytes(&fetched), &command);
    uint8_t result = understood ? CAT_BEYOND_TERMINAL : CAT_DATA_NOT_UNDERSTOOD;
    if (understood && perform && !perform(context, &command, &result, &more, err))
        return false;
    if (command.details.type == CAT_REFRESH &&
        command.details.qualifier == CAT_REFRESH_UICC_RESET && result < CAT_USER_QUIT)
        return true;
    proactive_put_response(&response, command.details, result, writer_bytes(&more));
    return link_ask(link, command_header(cla, INS_TERMINAL_RESPONSE, 0, 0), writer_bytes(&response),
                    LE_NONE, NULL, &sw, err) &&
           (sw == SW_OK || check_failed(err, "the card answers TERMINAL RESPONSE with %04X", sw));
}

bool toolkit_serve(struct link *link, uint8_t cla, toolkit_performer *perform, void *context,
                   struct vusim_error *err)
{
    for (size_t count = 0; link->proactive_len > 0; count++) {
        if (count == SESSION_COMMANDS_MAX)
            return check_failed(err, "the card has more than %d proactive commands in a row",
                                SESSION_COMMANDS_MAX);
        if (!serve_one(link, cla, perform, context, err))
            return false;
    }
    return true;
}
