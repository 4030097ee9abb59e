/* A toolkit applet with a menu. "Greet" shows a greeting, and "Settings" lets the user change or
 * forget the name in it, which lasts as the card's files do.
 *
 *     vusim run --applet ./menu.so        and then: profile, respond, menu Greet */
#include <string.h>
#include <vusim/applet.h>

/* TS 102 223 8 and 9 */
enum {
    DONE = 0x9000,
    DISPLAY_TEXT = 0x21,
    GET_INPUT = 0x23,
    SELECT_ITEM = 0x24,
    TO_DISPLAY = 0x02,
    TO_TERMINAL = 0x82,
    TAG_ALPHA = 0x85,
    TAG_TEXT = 0x8D,
    TAG_ITEM = 0x8F,
    TAG_RESPONSE_LENGTH = 0x91,
    WAIT_FOR_USER = 0x80, /* qualifiers */
    ANY_CHARACTERS = 0x01,
    UNPACKED = 0x04, /* the coding of a text */
    FIRST_FAILURE = 0x10,
};

enum {
    CHANGE_NAME = 1,
    FORGET_NAME = 2,
    NAME_MAX_LEN = 16,
};

struct state {
    uint8_t greet_item;
    uint8_t name_len;
    uint8_t name[NAME_MAX_LEN];
};

#define TEXT(literal) ((struct vusim_bytes){(const uint8_t *)(literal), sizeof(literal) - 1})

static vusim_sw display(struct vusim_call *call, struct vusim_bytes start, struct vusim_bytes end)
{
    uint8_t text[64] = {UNPACKED};
    memcpy(text + 1, start.data, start.len);
    memcpy(text + 1 + start.len, end.data, end.len);
    const struct vusim_object object = {TAG_TEXT, {text, 1 + start.len + end.len}};
    return vusim_proactive_send(call, DISPLAY_TEXT, WAIT_FOR_USER, TO_DISPLAY, &object, 1);
}

static vusim_sw greet(struct vusim_call *call, const struct state *state)
{
    const struct vusim_bytes name = {state->name, state->name_len};
    return display(call, TEXT("Hello, "), name.len > 0 ? name : TEXT("world"));
}

static vusim_sw offer_settings(struct vusim_call *call)
{
    const struct vusim_object objects[] = {
        {TAG_ALPHA, TEXT("Settings")},
        {TAG_ITEM, TEXT("\1Change name")},
        {TAG_ITEM, TEXT("\2Forget name")},
    };
    return vusim_proactive_send(call, SELECT_ITEM, 0, TO_TERMINAL, objects, 3);
}

static vusim_sw ask_for_name(struct vusim_call *call)
{
    static const uint8_t lengths[] = {1, NAME_MAX_LEN};
    const struct vusim_object objects[] = {
        {TAG_TEXT, TEXT("\4Your name?")},
        {TAG_RESPONSE_LENGTH, {lengths, sizeof lengths}},
    };
    return vusim_proactive_send(call, GET_INPUT, ANY_CHARACTERS, TO_TERMINAL, objects, 2);
}

/* Each step of a dialogue is a call of its own: the response to one command sends the next. */
static vusim_sw take_response(struct vusim_call *call, struct state *state,
                              const struct vusim_toolkit_event *event)
{
    if (event->result >= FIRST_FAILURE)
        return DONE;
    if (event->command == SELECT_ITEM && event->item == CHANGE_NAME)
        return ask_for_name(call);
    if (event->command == SELECT_ITEM && event->item == FORGET_NAME)
        state->name_len = 0;
    struct vusim_bytes text;
    if (event->command != GET_INPUT || !vusim_find_object(event->objects, TAG_TEXT, &text) ||
        text.len < 2 || text.len > 1 + NAME_MAX_LEN || text.data[0] != UNPACKED)
        return DONE;
    state->name_len = (uint8_t)(text.len - 1);
    memcpy(state->name, text.data + 1, state->name_len);
    return greet(call, state);
}

static vusim_sw handle(struct vusim_call *call, const struct vusim_toolkit_event *event)
{
    struct state *state = vusim_memory(call, VUSIM_PERSISTENT);
    if (!state || state->name_len > NAME_MAX_LEN)
        return 0x6F00;
    switch (event->event) {
    case VUSIM_EVENT_MENU_SELECTION:
        return event->item == state->greet_item ? greet(call, state) : offer_settings(call);
    case VUSIM_EVENT_MENU_HELP:
        return display(call, TEXT("Sets the name"), TEXT(" in the greeting"));
    case VUSIM_EVENT_TERMINAL_RESPONSE:
        return take_response(call, state, event);
    default:
        return DONE;
    }
}

static vusim_sw install(struct vusim_call *call)
{
    struct state *state = vusim_memory(call, VUSIM_PERSISTENT);
    uint8_t settings_item = 0;
    vusim_sw sw = state ? vusim_toolkit_register(call, handle) : 0x6F00;
    if (sw == DONE)
        sw = vusim_menu_add(call, TEXT("Greet"), false, &state->greet_item);
    if (sw == DONE)
        sw = vusim_menu_add(call, TEXT("Settings"), true, &settings_item);
    return sw;
}

static const uint8_t aid[] = {0xF0, 'v', 'u', 's', 'i', 'm', 'M', 'N'};

const struct vusim_applet vusim_applet = {
    .abi = VUSIM_APPLET_ABI,
    .name = "menu",
    .aid = {aid, sizeof aid},
    .persistent_size = sizeof(struct state),
    .install = install,
};
