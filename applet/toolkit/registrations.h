/* What applets have registered for (TS 102 241 6.3). It outlasts resets. */
#ifndef APPLET_TOOLKIT_REGISTRATIONS_H
#define APPLET_TOOLKIT_REGISTRATIONS_H

#include "applet/runtime/card.h"
#include "applet/runtime/memory.h"

enum {
    TOOLKIT_APPLETS_MAX = APPLET_BUILT_IN_COUNT + CARD_EXTRA_APPLETS_MAX,
    TOOLKIT_TIMERS = 8,
    FIRST_ITEM = 0x80, /* 6.7.1.1 */
    /* What SET UP MENU has left for its items, beside the usual title. */
    MENU_ITEMS_LEN_MAX = 236,
};

struct menu_item {
    uint8_t applet;
    bool has_help, enabled;
    uint8_t len;
    uint8_t text[VUSIM_MENU_TEXT_MAX];
};

struct registrations {
    struct registration {
        vusim_toolkit_handler *handler;
        uint64_t events;
        uint16_t poll_seconds;
    } applets[TOOLKIT_APPLETS_MAX];
    uint8_t timer_owners[TOOLKIT_TIMERS]; /* 0: free */
    uint8_t item_count;
    struct menu_item items[VUSIM_MENU_ITEMS_MAX];
};

/* NULL if no applet has registered. */
static inline const struct registrations *registrations_known(const struct card *card)
{
    return memory_peek(card, MEMORY_REGISTRATIONS);
}

static inline uint64_t event_bit(enum vusim_event event)
{
    return UINT64_C(1) << event;
}

#endif
