#include "applet/runtime/activation.h"

#include "applet/runtime/memory.h"

void activation_end(struct vusim_call *call)
{
    struct vusim_call inner = call_into(call, call->channel->applet);
    const struct vusim_applet *applet = registry_applet(call->card, inner.applet);
    uint8_t unheard[VUSIM_REPLY_MAX];
    struct writer out = WRITER_ON(unheard);
    inner.out = &out;
    if (applet->deselect)
        applet->deselect(&inner);
    memory_clear_channel(call->card, call->channel);
    *call->channel = channel_at_mf();
}

sw_t activation_start(struct vusim_call *call, const struct application *application)
{
    activation_end(call);
    call->channel->applet = application->applet;
    call->channel->adf = application->adf;
    call->channel->pin = 0;
    if (application->adf != FILE_NONE)
        call->channel->df = application->adf;
    struct vusim_call inner = call_into(call, application->applet);
    const struct vusim_applet *applet = registry_applet(call->card, inner.applet);
    return applet->select ? applet->select(&inner) : SW_OK;
}
