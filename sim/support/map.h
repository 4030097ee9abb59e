/* A hash table from a pair of numbers to a pointer. All zero is empty. */
#ifndef SIM_SUPPORT_MAP_H
#define SIM_SUPPORT_MAP_H

#include "base/bytes.h"

struct map_key {
    uint64_t high, low;
};

struct map {
    struct map_slot *slots;
    size_t count, capacity;
    uint64_t seed;
};

void map_free(struct map *map);
/* NULL if the key is not there. */
void *map_get(const struct map *map, struct map_key key);
/* Adds or replaces; `value` is not NULL. False if memory ran out. */
bool map_put(struct map *map, struct map_key key, void *value);
/* Only if the key still leads to `value`. */
void map_remove(struct map *map, struct map_key key, const void *value);

/* For text as a key. Two texts may share one, so compare what is found. */
struct map_key map_key_of_text(const char *text);

#endif
