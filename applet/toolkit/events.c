#include "applet/toolkit/events.h"

#include "applet/toolkit/queue.h"
#include "applet/toolkit/registrations.h"
#include "base/secret.h"
#include "fs/path.h"

enum {
    MENU_HAS_HELP = 0x80, /* the qualifier of SET UP MENU */
    MENU_OBJECTS_MAX = CAT_COMMAND_MAX - 12,
};

sw_t events_trigger_one(struct vusim_call *call, uint8_t applet,
                        const struct vusim_toolkit_event *event, struct writer *reply)
{
    const struct registrations *all = registrations_known(call->card);
    if (!all || !all->applets[applet].handler)
        return SW_OK;
    uint8_t buffer[APDU_DATA_MAX];
    struct writer own = WRITER_ON(buffer);
    struct vusim_call inner = call_into(call, applet);
    inner.out = &own;
    const sw_t sw = all->applets[applet].handler(&inner, event);
    /* An applet's failure is not the terminal's concern (6.1.1). */
    const bool stands = (sw == SW_OK || sw == SW_WARNING) && !own.overflow;
    if (reply && stands && reply->len == 0)
        put_bytes(reply, writer_bytes(&own));
    secret_wipe(buffer, own.len);
    return stands || sw == SW_TOOLKIT_BUSY ? sw : SW_OK;
}

static bool is_registered(const struct registrations *all, size_t applet, enum vusim_event event)
{
    return all->applets[applet].events & event_bit(event);
}

/* The latest applet comes first (6.1.0). */
sw_t events_trigger(struct vusim_call *call, const struct vusim_toolkit_event *event,
                    struct writer *reply)
{
    const struct registrations *all = registrations_known(call->card);
    sw_t outcome = SW_OK;
    size_t triggered = 0;
    for (size_t i = TOOLKIT_APPLETS_MAX; all && i-- > 0;) {
        if (!is_registered(all, i, event->event))
            continue;
        const sw_t sw = events_trigger_one(call, (uint8_t)i, event, reply);
        outcome = outcome == SW_OK ? sw : outcome;
        triggered++;
    }
    return outcome == SW_TOOLKIT_BUSY && triggered > 1 ? SW_OK : outcome;
}

/* The qualifier of SET UP MENU and then its items; nothing if there is no item. */
static void put_menu(struct writer *w, const struct registrations *all)
{
    for (size_t i = 0; i < all->item_count; i++) {
        const struct menu_item *item = &all->items[i];
        if (!item->enabled)
            continue;
        if (w->len == 0)
            put_byte(w, 0);
        w->data[0] |= item->has_help ? MENU_HAS_HELP : 0;
        const size_t opened = tlv_open(w, CAT_TAG_ITEM | CAT_REQUIRED);
        put_byte(w, (uint8_t)(FIRST_ITEM + i));
        put_bytes(w, bytes_at(item->text, item->len));
        tlv_close(w, opened);
    }
}

static void send_menu(struct vusim_call *call, bytes_t menu)
{
    const bytes_t items = bytes_from(menu, 1);
    const struct file *sume = path_find(call_fs(call), "7F10/6F54");
    bytes_t title = NO_BYTES;
    if (!sume || !cat_find(sume->content, CAT_TAG_ALPHA, &title) ||
        3 + title.len + items.len > MENU_OBJECTS_MAX)
        title = bytes_of_text("vusim");
    uint8_t buffer[MENU_OBJECTS_MAX];
    struct writer objects = WRITER_ON(buffer);
    cat_put(&objects, CAT_TAG_ALPHA, title);
    put_bytes(&objects, items);
    if (items.len == 0) /* a null item removes the menu (TS 102 223 6.6.7) */
        cat_put(&objects, CAT_TAG_ITEM, NO_BYTES);
    toolkit_queue(call, CAT_SET_UP_MENU, menu.len > 0 ? menu.data[0] : 0, CAT_TERMINAL,
                  writer_bytes(&objects));
}

static void update_menu(struct vusim_call *call, const struct registrations *all,
                        const struct terminal *told)
{
    uint8_t buffer[sizeof told->menu];
    struct writer menu = WRITER_ON(buffer);
    put_menu(&menu, all);
    if (bytes_equal(writer_bytes(&menu), bytes_at(told->menu, told->menu_len)))
        return;
    struct terminal *terminal = terminal_edit(call);
    bytes_copy(terminal->menu, writer_bytes(&menu));
    terminal->menu_len = (uint8_t)menu.len;
    send_menu(call, writer_bytes(&menu));
}

static void update_events(struct vusim_call *call, const struct registrations *all,
                          const struct terminal *told)
{
    uint64_t wanted = 0;
    for (size_t i = 0; i < TOOLKIT_APPLETS_MAX; i++)
        wanted |= all->applets[i].events;
    uint8_t buffer[2 + VUSIM_EVENT_PROFILE_DOWNLOAD];
    struct writer list = WRITER_ON(buffer);
    uint32_t events = 0;
    const size_t opened = tlv_open(&list, CAT_TAG_EVENT_LIST | CAT_REQUIRED);
    for (uint8_t event = 0; event < (uint8_t)VUSIM_EVENT_PROFILE_DOWNLOAD; event++) {
        if (wanted >> event & 1 && cat_profile_reports(BYTES_OF(told->profile), event)) {
            events |= UINT32_C(1) << event;
            put_byte(&list, event);
        }
    }
    tlv_close(&list, opened);
    if (events == told->events)
        return;
    terminal_edit(call)->events = events;
    toolkit_queue(call, CAT_SET_UP_EVENT_LIST, 0, CAT_TERMINAL, writer_bytes(&list));
}

static void update_polling(struct vusim_call *call, const struct registrations *all,
                           const struct terminal *told)
{
    enum {
        MINUTES = 0x00,
        SECONDS = 0x01,
    };
    uint16_t shortest = 0;
    for (size_t i = 0; i < TOOLKIT_APPLETS_MAX; i++) {
        const uint16_t seconds = all->applets[i].poll_seconds;
        if (seconds > 0 && (shortest == 0 || seconds < shortest))
            shortest = seconds;
    }
    if (shortest == told->poll_seconds)
        return;
    terminal_edit(call)->poll_seconds = shortest;
    /* POLLING OFF would keep the card from retrying, so the default comes back (TS 102 221 14.5.2).
     */
    const unsigned seconds = shortest > 0 ? shortest : 30;
    const bool is_long = seconds > UINT8_MAX;
    const uint8_t duration[] = {CAT_TAG_DURATION | CAT_REQUIRED, 2, is_long ? MINUTES : SECONDS,
                                (uint8_t)(is_long ? seconds / 60 : seconds)};
    toolkit_queue(call, CAT_POLL_INTERVAL, 0, CAT_TERMINAL, BYTES_OF(duration));
}

static void after_command(struct vusim_call *call, const apdu_t *apdu)
{
    const struct terminal *told = terminal_known(call->card);
    if (!told || apdu->ins == INS_SUSPEND_UICC) /* which has no 91xx (TS 102 221 11.1.22) */
        return;
    if (apdu->ins == INS_STATUS && call->applet == APPLET_UICC) {
        queue_wake(call);
        events_trigger(call, &(struct vusim_toolkit_event){VUSIM_EVENT_STATUS}, NULL);
    }
    const struct registrations *all = registrations_known(call->card);
    if (!all || toolkit_is_busy(call->card))
        return;
    update_menu(call, all, told);
    update_events(call, all, told);
    update_polling(call, all, told);
}

void events_follow_commands(struct card *card)
{
    card->after_command = after_command;
}
