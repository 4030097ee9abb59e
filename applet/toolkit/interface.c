/* The toolkit's part of the applet interface. */
#include "applet/toolkit/events.h"
#include "applet/toolkit/queue.h"
#include "applet/toolkit/registrations.h"

enum {
    ITEM_OVERHEAD = 3, /* tag, length and identifier */
    POLL_SECONDS_MAX = UINT8_MAX * 60,
};

static struct registrations *edit(struct vusim_call *call)
{
    return memory_of_card(call, MEMORY_REGISTRATIONS, sizeof(struct registrations));
}

/* NULL unless the applet has a handler. */
static struct registrations *edit_registered(struct vusim_call *call)
{
    const struct registrations *all = registrations_known(call->card);
    return all && all->applets[call->applet].handler ? edit(call) : NULL;
}

sw_t vusim_toolkit_register(struct vusim_call *call, vusim_toolkit_handler *handler)
{
    if (!handler)
        return SW_WRONG_DATA;
    struct registrations *all = edit(call);
    if (!all)
        return SW_MEMORY_PROBLEM;
    all->applets[call->applet].handler = handler;
    events_follow_commands(call->card);
    return SW_OK;
}

sw_t vusim_event_set(struct vusim_call *call, enum vusim_event event, bool wanted)
{
    struct registrations *all = edit_registered(call);
    if (!all)
        return SW_CONDITIONS_NOT_SATISFIED;
    if ((unsigned)event > VUSIM_EVENT_UNRECOGNIZED_ENVELOPE)
        return SW_WRONG_DATA;
    const bool exclusive = event == VUSIM_EVENT_CALL_CONTROL || event == VUSIM_EVENT_MO_SMS_CONTROL;
    for (size_t i = 0; wanted && exclusive && i < TOOLKIT_APPLETS_MAX; i++)
        if (i != call->applet && all->applets[i].events & event_bit(event))
            return SW_CONDITIONS_NOT_SATISFIED;
    struct registration *own = &all->applets[call->applet];
    own->events = wanted ? own->events | event_bit(event) : own->events & ~event_bit(event);
    return SW_OK;
}

sw_t vusim_poll_interval(struct vusim_call *call, unsigned seconds)
{
    if (seconds > POLL_SECONDS_MAX)
        return SW_WRONG_DATA;
    const sw_t sw = vusim_event_set(call, VUSIM_EVENT_STATUS, seconds > 0);
    if (sw == SW_OK)
        edit(call)->applets[call->applet].poll_seconds = (uint16_t)seconds;
    return sw;
}

static sw_t set_text(struct registrations *all, struct menu_item *item, bytes_t text)
{
    if (text.len == 0 || text.len > sizeof item->text)
        return SW_WRONG_LENGTH;
    size_t len = ITEM_OVERHEAD + text.len;
    for (size_t i = 0; i < all->item_count; i++)
        len += &all->items[i] == item ? 0U : ITEM_OVERHEAD + (size_t)all->items[i].len;
    if (len > MENU_ITEMS_LEN_MAX)
        return SW_NO_SPACE;
    bytes_copy(item->text, text);
    item->len = (uint8_t)text.len;
    return SW_OK;
}

sw_t vusim_menu_add(struct vusim_call *call, bytes_t text, bool has_help, uint8_t *item)
{
    struct registrations *all = edit_registered(call);
    if (!all)
        return SW_CONDITIONS_NOT_SATISFIED;
    if (all->item_count == VUSIM_MENU_ITEMS_MAX)
        return SW_NO_SPACE;
    struct menu_item *added = &all->items[all->item_count];
    *added = (struct menu_item){.applet = call->applet, .has_help = has_help, .enabled = true};
    const sw_t sw = set_text(all, added, text);
    if (sw == SW_OK)
        *item = (uint8_t)(FIRST_ITEM + all->item_count++);
    return sw;
}

sw_t vusim_menu_change(struct vusim_call *call, uint8_t item, bytes_t text, bool enabled)
{
    struct registrations *all = edit_registered(call);
    if (!all || item < FIRST_ITEM || item >= FIRST_ITEM + all->item_count ||
        all->items[item - FIRST_ITEM].applet != call->applet)
        return SW_DATA_NOT_FOUND;
    struct menu_item *changed = &all->items[item - FIRST_ITEM];
    const sw_t sw = text.len > 0 ? set_text(all, changed, text) : SW_OK;
    if (sw == SW_OK)
        changed->enabled = enabled;
    return sw;
}

sw_t vusim_timer_allocate(struct vusim_call *call, uint8_t *timer)
{
    struct registrations *all = edit_registered(call);
    if (!all)
        return SW_CONDITIONS_NOT_SATISFIED;
    for (size_t i = 0; i < TOOLKIT_TIMERS; i++) {
        if (all->timer_owners[i] == 0) {
            all->timer_owners[i] = call->applet;
            *timer = (uint8_t)(i + 1);
            return SW_OK;
        }
    }
    return SW_NO_SPACE;
}

static bool owns_timer(const struct vusim_call *call, uint8_t timer)
{
    const struct registrations *all = registrations_known(call->card);
    return all && timer >= 1 && timer <= TOOLKIT_TIMERS &&
           all->timer_owners[timer - 1] == call->applet;
}

sw_t vusim_timer_release(struct vusim_call *call, uint8_t timer)
{
    if (!owns_timer(call, timer))
        return SW_DATA_NOT_FOUND;
    edit(call)->timer_owners[timer - 1] = 0;
    return SW_OK;
}

bool vusim_terminal_has(const struct vusim_call *call, size_t byte, uint8_t mask)
{
    const struct terminal *terminal = terminal_known(call->card);
    return terminal && cat_profile_has(BYTES_OF(terminal->profile), byte, mask);
}

/* TS 102 241 6.4 */
static bool may_send(const struct vusim_call *call, uint8_t type, bytes_t objects)
{
    uint8_t timer = 0;
    if (type == CAT_TIMER_MANAGEMENT)
        return cat_find_byte(objects, CAT_TAG_TIMER_ID, &timer) && owns_timer(call, timer);
    return type != CAT_SET_UP_MENU && type != CAT_SET_UP_EVENT_LIST && type != CAT_POLL_INTERVAL &&
           type != CAT_POLLING_OFF;
}

sw_t vusim_proactive_send(struct vusim_call *call, uint8_t type, uint8_t qualifier,
                          uint8_t destination, const struct vusim_object *objects, size_t count)
{
    uint8_t buffer[CAT_COMMAND_MAX];
    struct writer w = WRITER_ON(buffer);
    for (size_t i = 0; i < count; i++) {
        const unsigned tag = objects[i].tag & 0x7FU;
        if (tag == 0 || tag == 0x7F)
            return SW_WRONG_DATA;
        tlv_put(&w, objects[i].tag, objects[i].value);
    }
    if (w.overflow)
        return SW_WRONG_LENGTH;
    if (!may_send(call, type, writer_bytes(&w)))
        return SW_NOT_ALLOWED;
    return queue_add(call, call->applet, (struct cat_details){0, type, qualifier}, destination,
                     writer_bytes(&w));
}

bool vusim_find_object(bytes_t objects, uint8_t tag, bytes_t *value)
{
    return cat_find(objects, tag & 0x7FU, value);
}
