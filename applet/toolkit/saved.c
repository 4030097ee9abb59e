/* The toolkit across SUSPEND UICC: the profile, the last command's number, the events (4), the poll
 * interval (2), and the menu after its length. */
#include "applet/toolkit/queue.h"

enum {
    AT_NUMBER = TOOLKIT_PROFILE_MAX,
    AT_EVENTS = AT_NUMBER + 1,
    AT_POLL = AT_EVENTS + 4,
    AT_MENU_LEN = AT_POLL + 2,
    AT_MENU = AT_MENU_LEN + 1,
};

_Static_assert(AT_MENU + CAT_COMMAND_MAX <= TOOLKIT_STATE_MAX, "the state fits");

void toolkit_save(const struct card *card, struct writer *w)
{
    const struct terminal *terminal = terminal_known(card);
    if (!terminal)
        return;
    put_bytes(w, BYTES_OF(terminal->profile));
    put_byte(w, terminal->last_number);
    put_number(w, 4, terminal->events);
    put_number(w, 2, terminal->poll_seconds);
    put_byte(w, terminal->menu_len);
    put_bytes(w, bytes_at(terminal->menu, terminal->menu_len));
}

bool toolkit_take_saved(bytes_t *rest, bytes_t *saved)
{
    const size_t len = AT_MENU + (size_t)bytes_number(bytes_slice(*rest, AT_MENU_LEN, 1));
    *saved = bytes_slice(*rest, 0, len);
    *rest = bytes_from(*rest, len);
    return saved->len == len;
}

sw_t toolkit_restore(struct vusim_call *call, bytes_t saved)
{
    if (saved.len < AT_MENU)
        return SW_OK;
    struct terminal *terminal = terminal_edit(call);
    if (!terminal)
        return SW_MEMORY_PROBLEM;
    *terminal = (struct terminal){
        .last_number = saved.data[AT_NUMBER],
        .events = (uint32_t)bytes_number(bytes_slice(saved, AT_EVENTS, 4)),
        .poll_seconds = (uint16_t)bytes_number(bytes_slice(saved, AT_POLL, 2)),
        .menu_len = saved.data[AT_MENU_LEN],
    };
    bytes_copy(terminal->profile, bytes_slice(saved, 0, TOOLKIT_PROFILE_MAX));
    bytes_copy(terminal->menu, bytes_from(saved, AT_MENU));
    return SW_OK;
}
