#include "applet/runtime/memory.h"

#include <stdlib.h>

#include "applet/runtime/persistent.h"
#include "applet/runtime/registry.h"
#include "base/secret.h"

/* The runtime's own kind of memory, after those of enum vusim_memory. */
enum {
    VALIDATED_PINS = VUSIM_CLEAR_ON_DESELECT + 1
};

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

static struct memory *allocate(struct vusim_call *call, unsigned kind)
{
    const struct vusim_applet *applet = registry_applet(call->card, call->applet);
    const size_t sizes[] = {applet->persistent_size, applet->reset_size,
                            applet->deselect_size, [VALIDATED_PINS] = 1};
    if (sizes[kind] == 0)
        return NULL;
    struct memory *memory = calloc(1, sizeof *memory + 2 * sizes[kind]);
    if (!memory)
        return NULL;
    memory->next = call->card->memories;
    memory->channel = kind == VUSIM_CLEAR_ON_DESELECT ? call->channel : NULL;
    memory->size = sizes[kind];
    memory->kind = kind;
    memory->applet = call->applet;
    call->card->memories = memory;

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
    struct memory *memory = (unsigned)kind < VALIDATED_PINS ? memory_of(call, kind) : NULL;
    if (!memory)
        return NULL;
    touch(memory);
    return now(memory);
}

uint8_t *memory_validated_pins(struct vusim_call *call)
{
    struct memory *memory = memory_of(call, VALIDATED_PINS);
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

void memory_free(struct card *card)
{
    while (card->memories) {
        struct memory *memory = card->memories;
        card->memories = memory->next;
        secret_wipe(now(memory), 2 * memory->size);
        free(memory);
    }
}
