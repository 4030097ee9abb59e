/* Applets' persistent memory, in the vault under their AIDs. It stays there while a card runs
 * without the applet. */
#ifndef APPLET_RUNTIME_PERSISTENT_H
#define APPLET_RUNTIME_PERSISTENT_H

#include "fs/fs.h"

struct applet_memory {
    file_id file;
    bytes_t aid;
    bytes_t content; /* the tail of the file */
};

/* The memory of the card's `index`th applet that has any, from 0; false past the last. */
bool persistent_at(const struct fs *fs, size_t index, struct applet_memory *memory);
bool persistent_find(const struct fs *fs, bytes_t aid, struct applet_memory *memory);
/* Sets the memory to `content`, extended with zeros to at least `size` bytes. */
sw_t persistent_set(struct fs *fs, bytes_t aid, bytes_t content, size_t size);

/* The same for applets' PINs, each named by an AID and a number. */
bool persistent_find_pin(const struct fs *fs, bytes_t name, struct applet_memory *pin);
sw_t persistent_set_pin(struct fs *fs, bytes_t name, bytes_t content);

#endif
