#include "sim/support/map.h"
#include "tests/support/test.h"

TEST(what_was_put_and_not_removed_is_found)
{
    static char values[3000];
    struct map map = {0};
    for (uint64_t i = 0; i < COUNT_OF(values); i++)
        ck_assert(map_put(&map, (struct map_key){i % 7, i}, &values[i]));
    for (uint64_t i = 0; i < COUNT_OF(values); i++)
        map_remove(&map, (struct map_key){i % 7, i}, &values[i % 3 == 0 ? 1 : i]);
    ck_assert_uint_eq(map.count, COUNT_OF(values) / 3);
    for (uint64_t i = 0; i < COUNT_OF(values); i++)
        ck_assert_ptr_eq(map_get(&map, (struct map_key){i % 7, i}), i % 3 == 0 ? &values[i] : NULL);
    map_free(&map);
}
