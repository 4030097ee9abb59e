/* TERMINAL PROFILE, FETCH, TERMINAL RESPONSE and ENVELOPE (TS 102 221 11.2). */
#include "applet/toolkit/events.h"
#include "applet/toolkit/queue.h"
#include "applet/toolkit/registrations.h"

static sw_t check_header(struct vusim_call *call, const apdu_t *apdu)
{
    /* Table 10.5. A profile is about the terminal, whichever channel brings it. */
    if (apdu->channel != 0 && apdu->ins != INS_TERMINAL_PROFILE)
        return vusim_refuse(call, SW_CLA_NOT_SUPPORTED, "this is for the basic channel only");
    return apdu->p1 == 0 && apdu->p2 == 0 ? SW_OK : SW_WRONG_P1_P2;
}

/* A GSM SIM has no nearer status word for these than 6F00 (TS 51.011 table 11). */
static sw_t refuse(struct vusim_call *call, const apdu_t *apdu, sw_t sw, const char *reason)
{
    return vusim_refuse(call, apdu->cla == CLA_GSM ? SW_TECHNICAL_PROBLEM : sw, reason);
}

sw_t toolkit_terminal_profile(struct vusim_call *call, const apdu_t *apdu)
{
    const sw_t sw = check_header(call, apdu);
    if (sw != SW_OK)
        return sw;
    struct terminal *terminal = terminal_edit(call);
    if (!terminal)
        return SW_MEMORY_PROBLEM;
    *terminal = (struct terminal){.last_number = terminal->last_number};
    bytes_copy(terminal->profile, bytes_slice(apdu->data, 0, sizeof terminal->profile));
    call->card->session.has_terminal_profile = true;
    queue_review(call);
    events_trigger(call, &(struct vusim_toolkit_event){VUSIM_EVENT_PROFILE_DOWNLOAD}, NULL);
    return SW_OK;
}

sw_t toolkit_fetch(struct vusim_call *call, const apdu_t *apdu)
{
    const sw_t sw = check_header(call, apdu);
    if (sw != SW_OK)
        return sw;
    const struct queued *command = queue_fetch(call);
    if (!command)
        return refuse(call, apdu, SW_CONDITIONS_NOT_SATISFIED,
                      queue_outstanding(call->card)
                          ? "the last proactive command has had no TERMINAL RESPONSE"
                          : "no proactive command is waiting");
    put_bytes(call->out, bytes_at(command->bytes, command->len));
    return SW_OK;
}

static void take_response(struct vusim_call *call, const struct queued *command, uint8_t result,
                          bytes_t objects)
{
    const uint8_t owner = command->owner;
    struct vusim_toolkit_event event = {.event = VUSIM_EVENT_TERMINAL_RESPONSE,
                                        .command = command->details.type,
                                        .result = result,
                                        .objects = objects};
    const bool busy = result == CAT_TERMINAL_BUSY || result == CAT_NETWORK_BUSY;
    if (owner == APPLET_UICC && busy && queue_put_off(call)) {
        events_follow_commands(call->card);
        return;
    }
    queue_finish(call);
    cat_find_byte(objects, CAT_TAG_ITEM_ID, &event.item);
    events_trigger_one(call, owner, &event, NULL);
}

sw_t toolkit_terminal_response(struct vusim_call *call, const apdu_t *apdu)
{
    const sw_t sw = check_header(call, apdu);
    if (sw != SW_OK)
        return sw;
    struct cat_details details;
    uint8_t result = 0;
    if (!cat_well_formed(apdu->data) || !cat_find_details(apdu->data, &details) ||
        !cat_find_byte(apdu->data, CAT_TAG_RESULT, &result))
        return refuse(call, apdu, SW_WRONG_DATA,
                      "the data is not whole objects, with the command's details and a result");
    const struct terminal *terminal = terminal_known(call->card);
    /* A REFRESH may make the terminal send its profile before it answers. */
    if (terminal && terminal->abandoned != 0 && terminal->abandoned == details.number) {
        terminal_edit(call)->abandoned = 0;
        return SW_OK;
    }
    const struct queued *command = queue_outstanding(call->card);
    if (!command)
        return refuse(call, apdu, SW_CONDITIONS_NOT_SATISFIED,
                      "no proactive command has been fetched");
    /* Number 0 is from a terminal that could not read the details (TS 102 223 6.8.1). */
    if (details.number != 0 &&
        (details.number != command->details.number || details.type != command->details.type))
        return refuse(call, apdu, SW_WRONG_DATA,
                      "the details are not those of the command that was fetched");
    take_response(call, command, result, apdu->data);
    return SW_OK;
}

static sw_t select_from_menu(struct vusim_call *call, struct vusim_toolkit_event *event)
{
    const struct registrations *all = registrations_known(call->card);
    if (!all || !cat_find_byte(event->objects, CAT_TAG_ITEM_ID, &event->item) ||
        event->item < FIRST_ITEM || event->item >= FIRST_ITEM + all->item_count)
        return vusim_refuse(call, SW_OK, "the menu has no such item");
    if (call->card->session.proactive_len > 0 || queue_outstanding(call->card))
        return vusim_refuse(call, SW_TOOLKIT_BUSY, "a proactive command is not yet answered");
    const struct menu_item *item = &all->items[event->item - FIRST_ITEM];
    bytes_t unused;
    const bool help = cat_find(event->objects, CAT_TAG_HELP_REQUEST, &unused);
    event->event = help ? VUSIM_EVENT_MENU_HELP : VUSIM_EVENT_MENU_SELECTION;
    return item->enabled && (!help || item->has_help)
               ? events_trigger_one(call, item->applet, event, NULL)
               : SW_OK;
}

static sw_t expire_timer(struct vusim_call *call, struct vusim_toolkit_event *event)
{
    const struct registrations *all = registrations_known(call->card);
    if (!all || !cat_find_byte(event->objects, CAT_TAG_TIMER_ID, &event->item) || event->item < 1 ||
        event->item > TOOLKIT_TIMERS)
        return SW_OK;
    event->event = VUSIM_EVENT_TIMER_EXPIRATION;
    return events_trigger_one(call, all->timer_owners[event->item - 1], event, NULL);
}

static sw_t download_event(struct vusim_call *call, struct vusim_toolkit_event *event)
{
    uint8_t code = 0;
    if (cat_find_byte(event->objects, CAT_TAG_EVENT_LIST, &code) &&
        code < VUSIM_EVENT_PROFILE_DOWNLOAD)
        event->event = (enum vusim_event)code;
    return events_trigger(call, event, call->out);
}

/* TS 31.111 7.1.1.2 */
static sw_t download_sms(struct vusim_call *call, const apdu_t *apdu,
                         struct vusim_toolkit_event *event)
{
    bytes_t tpdu;
    if (!cat_find(event->objects, CAT_TAG_SMS_TPDU, &tpdu))
        return refuse(call, apdu, SW_WRONG_DATA, "the SMS-PP download has no TPDU");
    const sw_t sw = ota_download(call, tpdu);
    if (sw != SW_INS_NOT_SUPPORTED)
        return sw;
    event->event = VUSIM_EVENT_UNFORMATTED_SMS;
    return events_trigger(call, event, call->out);
}

/* With no data in the answer, a call or a message is allowed as it is (TS 102 223 7.3.1.6). */
sw_t toolkit_envelope(struct vusim_call *call, const apdu_t *apdu)
{
    const sw_t sw = check_header(call, apdu);
    if (sw != SW_OK)
        return sw;
    struct tlv envelope;
    if (apdu->data.len > UINT8_MAX || !cat_open(apdu->data, &envelope))
        return refuse(call, apdu, SW_WRONG_DATA, "the data is not one template of whole objects");
    struct vusim_toolkit_event event = {.event = VUSIM_EVENT_UNRECOGNIZED_ENVELOPE,
                                        .command = (uint8_t)envelope.tag,
                                        .objects = envelope.value};
    switch (envelope.tag) {
    case CAT_SMS_PP_DOWNLOAD:
        return download_sms(call, apdu, &event);
    case CAT_MENU_SELECTION:
        return select_from_menu(call, &event);
    case CAT_TIMER_EXPIRATION:
        return expire_timer(call, &event);
    case CAT_EVENT_DOWNLOAD:
        return download_event(call, &event);
    case CAT_CELL_BROADCAST:
        event.event = VUSIM_EVENT_CELL_BROADCAST;
        break;
    case CAT_CALL_CONTROL:
        event.event = VUSIM_EVENT_CALL_CONTROL;
        break;
    case CAT_MO_SMS_CONTROL:
        event.event = VUSIM_EVENT_MO_SMS_CONTROL;
        break;
    default:
        break;
    }
    return events_trigger(call, &event, call->out);
}
