#include "applet/runtime/memory.h"

#include <stdlib.h>

#include "applet/runtime/persistent.h"
#include "applet/runtime/registry.h"
#include "base/secret.h"

struct memory {
    struct memory *next;
    const struct channel *channel; /* NULL unless it is cleared on deselect */
    size_t size;
    unsigned kind;
    uint8_t applet;
    bool touched;       /* by this command */
    max_align_t data[]; /* as it is now; then, if touched, as it was */
};

static uint8_t *now(struct memory *memory)
{
    return (uint8_t *)memory->data;
}

static bool differs(const struct memory *memory)
{
    const uint8_t *data = (const uint8_t *)memory->data;
    return memory->touched &&
           !secret_equal(bytes_at(data, memory->size), bytes_at(data + memory->size, memory->size));
}

static void touch(struct memory *memory)
{
    if (!memory->touched)
        memcpy(now(memory) + memory->size, now(memory), memory->size);
    memory->touched = true;
}

static struct memory *add(struct card *card, uint8_t applet, unsigned kind, size_t size)
{
    struct memory *memory = size > 0 ? calloc(1, sizeof *memory + 2 * size) : NULL;
    if (!memory)
        return NULL;
    memory->next = card->memories;
    memory->size = size;
    memory->kind = kind;
    memory->applet = applet;
    card->memories = memory;
    return memory;
}

static struct memory *allocate(struct vusim_call *call, unsigned kind)
{
    const struct vusim_applet *applet = registry_applet(call->card, call->applet);
    const size_t sizes[] = {applet->persistent_size, applet->reset_size,
                            applet->deselect_size, [MEMORY_VALIDATED_PINS] = 1};
    struct memory *memory = add(call->card, call->applet, kind, sizes[kind]);
    if (!memory)
        return NULL;
    memory->channel = kind == VUSIM_CLEAR_ON_DESELECT ? call->channel : NULL;

    struct applet_memory stored;
    if (kind == VUSIM_PERSISTENT && persistent_find(call_fs(call), applet->aid, &stored))
        bytes_copy(now(memory), bytes_slice(stored.content, 0, memory->size));
    return memory;
}

static struct memory *memory_of(struct vusim_call *call, unsigned kind)
{
    struct memory *memory = call->card->memories;
    while (memory && !(memory->applet == call->applet && memory->kind == kind &&
                       (!memory->channel || memory->channel == call->channel)))
        memory = memory->next;
    return memory ? memory : allocate(call, kind);
}

void *vusim_memory(struct vusim_call *call, enum vusim_memory kind)
{
    struct memory *memory = (unsigned)kind < MEMORY_VALIDATED_PINS ? memory_of(call, kind) : NULL;
    if (!memory)
        return NULL;
    touch(memory);
    return now(memory);
}

uint8_t *memory_validated_pins(struct vusim_call *call)
{
    struct memory *memory = memory_of(call, MEMORY_VALIDATED_PINS);
    return memory ? now(memory) : NULL;
}

static struct memory *find(const struct card *card, enum card_memory kind)
{
    struct memory *memory = card->memories;
    while (memory && memory->kind != kind)
        memory = memory->next;
    return memory;
}

void *memory_of_card(struct vusim_call *call, enum card_memory kind, size_t size)
{
    struct memory *memory = find(call->card, kind);
    memory = memory ? memory : add(call->card, APPLET_UICC, kind, size);
    if (!memory)
        return NULL;
    touch(memory);
    return now(memory);
}

const void *memory_peek(const struct card *card, enum card_memory kind)
{
    struct memory *memory = find(card, kind);
    return memory ? now(memory) : NULL;
}

bool memory_changed(const struct card *card)
{
    for (const struct memory *memory = card->memories; memory; memory = memory->next)
        if (differs(memory))
            return true;
    return false;
}

/* A longer memory that another version of the applet stored keeps its tail. */
static sw_t write_back(struct card *card, struct memory *memory)
{
    const bytes_t aid = registry_applet(card, memory->applet)->aid;
    struct applet_memory stored;
    if (!persistent_find(&card->fs, aid, &stored) || stored.content.len <= memory->size)
        return persistent_set(&card->fs, aid, bytes_at(now(memory), memory->size), 0);
    const size_t offset = fs_file(&card->fs, stored.file)->content.len - stored.content.len;
    uint8_t *content = fs_edit(&card->fs, stored.file);
    if (!content)
        return SW_MEMORY_PROBLEM;
    memcpy(content + offset, now(memory), memory->size);
    return SW_OK;
}

sw_t memory_flush(struct card *card)
{
    sw_t sw = SW_OK;
    for (struct memory *memory = card->memories; memory && sw == SW_OK; memory = memory->next)
        if (memory->kind == VUSIM_PERSISTENT && differs(memory))
            sw = write_back(card, memory);
    return sw;
}

void memory_settle(struct card *card, bool keep)
{
    for (struct memory *memory = card->memories; memory; memory = memory->next) {
        if (!memory->touched)
            continue;
        if (!keep)
            memcpy(now(memory), now(memory) + memory->size, memory->size);
        secret_wipe(now(memory) + memory->size, memory->size);
        memory->touched = false;
    }
}

void memory_clear_channel(struct card *card, const struct channel *channel)
{
    for (struct memory *memory = card->memories; memory; memory = memory->next) {
        if (memory->channel == channel) {
            touch(memory);
            secret_wipe(now(memory), memory->size);
        }
    }
}

void memory_move(struct memory **from, struct memory **to)
{
    while (*from) {
        struct memory *memory = *from;
        if (memory->kind == MEMORY_REGISTRATIONS) {
            from = &memory->next;
            continue;
        }
        *from = memory->next;
        memory->next = *to;
        *to = memory;
    }
}

void memory_free(struct memory **memories)
{
    while (*memories) {
        struct memory *memory = *memories;
        *memories = memory->next;
        secret_wipe(now(memory), 2 * memory->size);
        free(memory);
    }
}

void memory_reset(struct card *card)
{
    struct memory *lost = NULL;
    memory_move(&card->memories, &lost);
    memory_free(&lost);
}
