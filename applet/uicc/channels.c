/* MANAGE CHANNEL (TS 102 221 11.1.17). */
#include "applet/uicc/uicc.h"

enum {
    CHANNEL_OPEN = 0x00,
    CHANNEL_CLOSE = 0x80,
};

/* Those past the fourth are for a terminal that has said that it can use them (11.1.17.1). */
static size_t usable_channels(const struct session *session)
{
    return min_size(session->channel_count,
                    session->extended_channels ? CHANNELS_MAX : CHANNELS_STANDARD);
}

static bool is_exclusive(const struct fs *fs, file_id id)
{
    const struct file *file = fs_file(fs, id);
    return file && file->exclusive;
}

/* A channel opened from any but the basic one starts in that one's application and DF (8.7). */
static sw_t start_channel(struct vusim_call *call, struct channel *opened, bool inherits)
{
    const struct fs *fs = call_fs(call);
    const struct channel *origin = call->channel;
    if (is_exclusive(fs, origin->df) || is_exclusive(fs, inherits ? origin->adf : FILE_NONE))
        return vusim_refuse(call, SW_CONDITIONS_NOT_SATISFIED,
                            "the current DF or application is not shareable");
    *opened = channel_at_mf();
    if (!inherits)
        return SW_OK;
    const struct application application = registry_active(call->card, origin);
    const sw_t sw = uicc_start_quietly(call, opened, &application);
    opened->df = origin->df;
    return sw;
}

static sw_t open_channel(struct vusim_call *call, const apdu_t *apdu)
{
    struct channel *channels = call->card->session.channels;
    const size_t count = usable_channels(&call->card->session);
    uint8_t number = apdu->p2;
    while (apdu->p2 == 0 && number < count && channels[number].open)
        number++;
    if (number >= count)
        return vusim_refuse(call,
                            apdu->p2 == 0 ? SW_FUNCTION_NOT_SUPPORTED : SW_CHANNEL_NOT_SUPPORTED,
                            count < call->card->session.channel_count
                                ? "channels from 4 on need a TERMINAL CAPABILITY with tag 81"
                                : "all the channels that the ATR promises are open");
    if (channels[number].open)
        return vusim_refuse(call, SW_WRONG_P1_P2, "that channel is open already");
    if (apdu->p2 == 0)
        put_byte(call->out, number);
    return start_channel(call, &channels[number], apdu->channel != 0);
}

static sw_t close_channel(struct vusim_call *call, const apdu_t *apdu)
{
    const uint8_t number = apdu->p2 != 0 ? apdu->p2 : apdu->channel;
    if (number == 0)
        return vusim_refuse(call, SW_WRONG_P1_P2, "the basic channel cannot be closed");
    struct vusim_call closed = *call;
    closed.channel = &call->card->session.channels[number];
    if (!closed.channel->open)
        return SW_CHANNEL_NOT_SUPPORTED;
    activation_end(&closed);
    closed.channel->open = false;
    return SW_OK;
}

sw_t uicc_manage_channel(struct vusim_call *call, const apdu_t *apdu)
{
    if ((apdu->p1 != CHANNEL_OPEN && apdu->p1 != CHANNEL_CLOSE) || apdu->p2 >= CHANNELS_MAX)
        return SW_WRONG_P1_P2;
    if (apdu->p2 >= call->card->session.channel_count)
        return vusim_refuse(call, SW_CHANNEL_NOT_SUPPORTED, "the ATR promises fewer channels");
    return apdu->p1 == CHANNEL_OPEN ? open_channel(call, apdu) : close_channel(call, apdu);
}
