#include "sim/diagnose/program/fit.h"

#include <stdlib.h>

#include "base/secret.h"
#include "sim/codec/ef/value.h"

/* Lists are padded with their own empty entries, and a dialling number stands at its record's end,
 * so only the value says where each byte belongs. */
static bool fit_value(const struct catalog_entry *row, json_t *value, const struct file *to,
                      struct writer *w)
{
    struct vusim_error err;
    json_t *list = json_pack("[O]", value);
    char *text = list ? json_dumps(list, 0) : NULL;
    struct node *node = text ? node_parse_at(bytes_of_text(text), (struct origin){0}, &err) : NULL;
    const size_t record_len = file_has_records(to) ? to->record_len : 0;
    struct ef_shape shape = {to->content.len, record_len};
    const bool fits = node && ef_encode(row, node->children, NO_BYTES, &shape, w, &err) &&
                      shape.size == to->content.len && shape.record_len == record_len;
    node_free(node);
    if (text)
        secret_wipe(text, strlen(text));
    free(text);
    json_decref(list);
    return fits;
}

static bool fit_bytes(bytes_t content, size_t size, struct writer *w)
{
    put_bytes(w, bytes_slice(content, 0, size));
    put_fill(w, 0xFF, size - min_size(size, content.len));
    return bytes_all(bytes_from(content, size), 0xFF);
}

bool fit_contents(const struct catalog_entry *row, const struct file *from, const struct file *to,
                  struct writer *w)
{
    const size_t record_len = file_has_records(from) ? from->record_len : 0;
    const bool is_alike =
        from->content.len == to->content.len && (record_len == 0 || record_len == to->record_len);
    json_t *value = is_alike ? NULL : ef_value(row, from->content, record_len);
    const bool has_value = value && !json_is_null(value);
    bool fits = !has_value || fit_value(row, value, to, w);
    json_decref(value);
    if (has_value)
        return fits;
    if (record_len == 0)
        return fit_bytes(from->content, to->content.len, w);
    const size_t count = file_record_count(to);
    for (size_t number = 1; number <= count; number++)
        fits &= fit_bytes(file_record(from, number), to->record_len, w);
    return fits && bytes_all(bytes_from(from->content, count * record_len), 0xFF);
}
