/* The codings of EFs. Two bytes choose the row; the rest is tried as contents, and as a value. */
#include "sim/codec/trace/describe.h"
#include "tests/fuzz/fuzz.h"
#include "tests/support/ef_properties.h"

static const struct catalog_entry *row_at(uint64_t place)
{
    static const struct catalog_entry *rows[1024];
    static size_t count;
    if (count == 0)
        for (const struct catalog_entry *row = NULL; (row = catalog_next(row));)
            if (row->coding && count < COUNT_OF(rows))
                rows[count++] = row;
    REQUIRE(count > 0);
    return rows[place % count];
}

static void try_contents(const struct catalog_entry *row, bytes_t content, size_t record_len)
{
    json_t *value = ef_value(row, content, record_len);
    REQUIRE(json_is_null(value) || value_gives(row, value, NO_BYTES, content, record_len));
    json_decref(value);
    char text[DESCRIPTION_MAX];
    struct writer w = WRITER_ON(text);
    describe_file(&w, row, content, record_len);
}

static void try_value(const struct catalog_entry *row, bytes_t text)
{
    static uint8_t content[FILE_SIZE_MAX];
    struct writer w = WRITER_ON(content);
    struct ef_shape shape = {(size_t)row->size * (row->records + !row->records),
                             row->records > 0 ? row->size : 0};
    const size_t size = shape.size;
    struct vusim_error err;
    struct node *value = node_parse_at(text, (struct origin){0}, &err);
    if (value && ef_encode(row, value, NO_BYTES, &shape, &w, &err)) {
        REQUIRE(w.len == shape.size && w.len >= size);
        try_contents(row, writer_bytes(&w), shape.record_len);
    }
    node_free(value);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const bytes_t input = bytes_at(data, size), rest = bytes_slice(input, 2, 4096);
    const struct catalog_entry *row = row_at(bytes_number(bytes_slice(input, 0, 2)));
    const bytes_t content = row->records > 0 ? bytes_slice(rest, 0, UINT8_MAX) : rest;
    try_contents(row, content, row->records > 0 ? content.len : 0);
    try_value(row, rest);
    return 0;
}
