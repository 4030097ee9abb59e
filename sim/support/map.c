#include "sim/support/map.h"

#include <stdlib.h>

#include "sim/support/entropy.h"

struct map_slot {
    struct map_key key;
    void *value;
};

static uint64_t mix(uint64_t x)
{
    x = (x ^ x >> 30) * UINT64_C(0xBF58476D1CE4E5B9);
    x = (x ^ x >> 27) * UINT64_C(0x94D049BB133111EB);
    return x ^ x >> 31;
}

/* Keys come from input, and the seed keeps a file from aiming them all at one slot. */
static size_t home_of(const struct map *map, struct map_key key)
{
    return (size_t)mix(mix(key.high ^ map->seed) ^ key.low) & (map->capacity - 1);
}

/* The key's slot, or the empty one where it would go. */
static struct map_slot *find(const struct map *map, struct map_key key)
{
    for (size_t at = home_of(map, key);; at = (at + 1) & (map->capacity - 1)) {
        struct map_slot *slot = &map->slots[at];
        if (!slot->value || (slot->key.high == key.high && slot->key.low == key.low))
            return slot;
    }
}

void map_free(struct map *map)
{
    free(map->slots);
    *map = (struct map){0};
}

void *map_get(const struct map *map, struct map_key key)
{
    return map->count > 0 ? find(map, key)->value : NULL;
}

static bool grow(struct map *map)
{
    struct map larger = {NULL, map->count, map->capacity > 0 ? 2 * map->capacity : 16};
    larger.slots = calloc(larger.capacity, sizeof *larger.slots);
    if (!larger.slots)
        return false;
    (void)host_random((uint8_t *)&larger.seed, sizeof larger.seed);
    for (size_t i = 0; i < map->capacity; i++)
        if (map->slots[i].value)
            *find(&larger, map->slots[i].key) = map->slots[i];
    free(map->slots);
    *map = larger;
    return true;
}

bool map_put(struct map *map, struct map_key key, void *value)
{
    if (4 * map->count >= 3 * map->capacity && !grow(map))
        return false;
    struct map_slot *slot = find(map, key);
    map->count += !slot->value;
    *slot = (struct map_slot){key, value};
    return true;
}

/* Later slots move back into the hole, unless that would put one before its home. */
void map_remove(struct map *map, struct map_key key, const void *value)
{
    if (!value || map_get(map, key) != value)
        return;
    const size_t mask = map->capacity - 1;
    size_t hole = (size_t)(find(map, key) - map->slots);
    for (size_t at = (hole + 1) & mask; map->slots[at].value; at = (at + 1) & mask) {
        if (((at - home_of(map, map->slots[at].key)) & mask) >= ((at - hole) & mask)) {
            map->slots[hole] = map->slots[at];
            hole = at;
        }
    }
    map->slots[hole].value = NULL;
    map->count--;
}

struct map_key map_key_of_text(const char *text)
{
    struct map_key key = {0};
    for (; *text; text++)
        key = (struct map_key){mix(key.high + (uint8_t)*text), key.low + key.high};
    return key;
}
