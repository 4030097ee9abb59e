#include "applet/runtime/persistent.h"

#include <stdlib.h>

#include "base/secret.h"
#include "base/writer.h"
#include "fs/vault.h"

/* An entry is the AID's length, the AID, and the memory. Entries follow on from `first`. A PIN's
 * entry has its number after the AID. */
enum {
    ENTRIES_MAX = 256
};

static bool entry_at(const struct fs *fs, enum vault_entry first, size_t index,
                     struct applet_memory *memory)
{
    const struct file *file =
        index < ENTRIES_MAX ? fs_child(fs, FILE_VAULT, (uint16_t)(first + index)) : NULL;
    if (!file || file->content.len == 0 || file->content.data[0] >= file->content.len)
        return false;
    const size_t aid_len = file->content.data[0];
    *memory = (struct applet_memory){file->id, bytes_slice(file->content, 1, aid_len),
                                     bytes_from(file->content, 1 + aid_len)};
    return true;
}

/* The AID's entry, or the first that is free. */
static size_t index_of(const struct fs *fs, enum vault_entry first, bytes_t aid)
{
    size_t index = 0;
    struct applet_memory memory;
    while (entry_at(fs, first, index, &memory) && !bytes_equal(memory.aid, aid))
        index++;
    return index;
}

static sw_t set_entry(struct fs *fs, enum vault_entry first, bytes_t aid, bytes_t content,
                      size_t size)
{
    const size_t index = index_of(fs, first, aid);
    const size_t len = 1 + aid.len + (size > content.len ? size : content.len);
    if (index == ENTRIES_MAX || len > FILE_SIZE_MAX)
        return SW_NO_SPACE;
    uint8_t *entry = calloc(1, len);
    if (!entry)
        return SW_MEMORY_PROBLEM;
    struct writer w = writer_on(entry, len);
    put_byte(&w, (uint8_t)aid.len);
    put_bytes(&w, aid);
    put_bytes(&w, content);
    const sw_t sw = vault_set(fs, (uint16_t)(first + index), bytes_at(entry, len));
    secret_wipe(entry, len);
    free(entry);
    return sw;
}

bool persistent_at(const struct fs *fs, size_t index, struct applet_memory *memory)
{
    return entry_at(fs, VAULT_APPLET, index, memory);
}

bool persistent_find(const struct fs *fs, bytes_t aid, struct applet_memory *memory)
{
    return entry_at(fs, VAULT_APPLET, index_of(fs, VAULT_APPLET, aid), memory);
}

sw_t persistent_set(struct fs *fs, bytes_t aid, bytes_t content, size_t size)
{
    return aid.len > AID_MAX ? SW_NO_SPACE : set_entry(fs, VAULT_APPLET, aid, content, size);
}

bool persistent_find_pin(const struct fs *fs, bytes_t name, struct applet_memory *pin)
{
    return entry_at(fs, VAULT_APPLET_PIN, index_of(fs, VAULT_APPLET_PIN, name), pin);
}

sw_t persistent_set_pin(struct fs *fs, bytes_t name, bytes_t content)
{
    return set_entry(fs, VAULT_APPLET_PIN, name, content, 0);
}
