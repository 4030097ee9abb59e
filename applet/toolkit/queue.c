#include "applet/toolkit/queue.h"

#include "applet/runtime/memory.h"

enum {
    RETRIES_MAX = 3,
    LAST_NUMBER = 0xFE, /* TS 102 223 6.5.1 */
};

enum first_is {
    FIRST_ANNOUNCED,
    FIRST_FETCHED,
    FIRST_PUT_OFF,
};

struct queue {
    struct queued commands[TOOLKIT_QUEUE_MAX];
    uint8_t count;
    enum first_is first;
};

const struct terminal *terminal_known(const struct card *card)
{
    return card->session.has_terminal_profile ? memory_peek(card, MEMORY_TERMINAL) : NULL;
}

struct terminal *terminal_edit(struct vusim_call *call)
{
    return memory_of_card(call, MEMORY_TERMINAL, sizeof(struct terminal));
}

static const struct queue *queue_known(const struct card *card)
{
    return memory_peek(card, MEMORY_PROACTIVE);
}

static struct queue *queue_edit(struct vusim_call *call)
{
    return memory_of_card(call, MEMORY_PROACTIVE, sizeof(struct queue));
}

static void set_first(struct vusim_call *call, struct queue *queue, enum first_is first)
{
    queue->first = first;
    call->card->session.proactive_len =
        queue->count > 0 && first == FIRST_ANNOUNCED ? queue->commands[0].len : 0;
}

bool toolkit_offers(const struct card *card, uint8_t type, uint8_t qualifier)
{
    const struct terminal *terminal = terminal_known(card);
    return terminal && cat_profile_offers(BYTES_OF(terminal->profile), type, qualifier);
}

size_t toolkit_room(const struct card *card)
{
    const struct queue *queue = queue_known(card);
    return TOOLKIT_QUEUE_MAX - (queue ? queue->count : 0U);
}

bool toolkit_is_busy(const struct card *card)
{
    return toolkit_room(card) < TOOLKIT_QUEUE_MAX;
}

sw_t queue_add(struct vusim_call *call, uint8_t owner, struct cat_details details,
               uint8_t destination, bytes_t objects)
{
    if (!toolkit_offers(call->card, details.type, details.qualifier))
        return SW_FUNCTION_NOT_SUPPORTED;
    struct terminal *terminal = terminal_edit(call);
    struct queue *queue = queue_edit(call);
    if (!terminal || !queue || queue->count == TOOLKIT_QUEUE_MAX)
        return SW_NO_SPACE;
    details.number = (uint8_t)(terminal->last_number % LAST_NUMBER + 1);
    struct queued *command = &queue->commands[queue->count];
    struct writer w = WRITER_ON(command->bytes);
    const size_t opened = tlv_open(&w, CAT_PROACTIVE);
    cat_put_details(&w, details);
    cat_put_devices(&w, CAT_UICC, destination);
    put_bytes(&w, objects);
    tlv_close(&w, opened);
    if (w.overflow)
        return SW_WRONG_LENGTH;
    command->details = details;
    command->owner = owner;
    command->retries = 0;
    command->len = (uint8_t)w.len;
    terminal->last_number = details.number;
    if (terminal->abandoned == details.number) /* the numbers have come round */
        terminal->abandoned = 0;
    queue->count++;
    if (queue->first != FIRST_FETCHED)
        set_first(call, queue, FIRST_ANNOUNCED);
    return SW_OK;
}

sw_t toolkit_queue(struct vusim_call *call, uint8_t type, uint8_t qualifier, uint8_t destination,
                   bytes_t objects)
{
    return queue_add(call, APPLET_UICC, (struct cat_details){0, type, qualifier}, destination,
                     objects);
}

const struct queued *queue_fetch(struct vusim_call *call)
{
    if (call->card->session.proactive_len == 0)
        return NULL;
    struct queue *queue = queue_edit(call);
    set_first(call, queue, FIRST_FETCHED);
    return &queue->commands[0];
}

const struct queued *queue_outstanding(const struct card *card)
{
    const struct queue *queue = queue_known(card);
    return queue && queue->first == FIRST_FETCHED ? &queue->commands[0] : NULL;
}

static void drop(struct queue *queue, size_t index)
{
    queue->count--;
    memmove(&queue->commands[index], &queue->commands[index + 1],
            (queue->count - index) * sizeof *queue->commands);
    memset(&queue->commands[queue->count], 0, sizeof *queue->commands);
}

void queue_finish(struct vusim_call *call)
{
    struct queue *queue = queue_edit(call);
    drop(queue, 0);
    set_first(call, queue, FIRST_ANNOUNCED);
}

bool queue_put_off(struct vusim_call *call)
{
    struct queue *queue = queue_edit(call);
    if (queue->commands[0].retries == RETRIES_MAX)
        return false;
    queue->commands[0].retries++;
    set_first(call, queue, FIRST_PUT_OFF);
    return true;
}

void queue_wake(struct vusim_call *call)
{
    const struct queue *queue = queue_known(call->card);
    if (queue && queue->first == FIRST_PUT_OFF)
        set_first(call, queue_edit(call), FIRST_ANNOUNCED);
}

void queue_review(struct vusim_call *call)
{
    if (!toolkit_is_busy(call->card))
        return;
    struct queue *queue = queue_edit(call);
    if (queue->first == FIRST_FETCHED) {
        terminal_edit(call)->abandoned = queue->commands[0].details.number;
        drop(queue, 0);
    }
    for (size_t i = queue->count; i-- > 0;) {
        const struct cat_details details = queue->commands[i].details;
        if (!toolkit_offers(call->card, details.type, details.qualifier))
            drop(queue, i);
    }
    set_first(call, queue, FIRST_ANNOUNCED);
}
