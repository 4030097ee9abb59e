/* What must hold of a coding whatever the bytes are. The seeded test and the fuzzer share it. */
#ifndef TESTS_SUPPORT_EF_PROPERTIES_H
#define TESTS_SUPPORT_EF_PROPERTIES_H

#include "sim/codec/ef/value.h"

/* Whether a value, written as `export` does, gives `content` in a file that held `old`. */
static inline bool value_gives(const struct catalog_entry *row, json_t *value, bytes_t old,
                               bytes_t content, size_t record_len)
{
    static char text[1 << 20];
    static uint8_t again[FILE_SIZE_MAX];
    struct writer t = WRITER_ON(text), w = WRITER_ON(again);
    struct ef_shape shape = {content.len, record_len};
    struct vusim_error err;
    put_text(&t, "- ");
    put_ef_value(&t, value, false);
    struct node *node = node_parse_at(writer_bytes(&t), (struct origin){0}, &err);
    const bool same = node && ef_encode(row, node->children, old, &shape, &w, &err) &&
                      shape.record_len == record_len && bytes_equal(writer_bytes(&w), content);
    node_free(node);
    return same;
}

#endif
