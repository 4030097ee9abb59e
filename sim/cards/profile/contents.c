/* The size and the contents of one file under `files`. */
#include "sim/cards/profile/layer.h"

#include <stdlib.h>

#include "apdu/tlv.h"
#include "base/secret.h"
#include "fs/fcp.h"

enum {
    RECORDS_MAX = 254,
    RECORD_LEN_MAX = 255,
};

/* Each is 0 while it is open. */
struct shape {
    size_t record_len, records;
};

void put_resized_fcp(struct writer *w, bytes_t fcp, size_t record_len, size_t size)
{
    uint8_t resized[2 * FCP_MAX], number[2], descriptor[5] = {0};
    struct writer step = WRITER_ON(resized);
    store_number(number, sizeof number, size);
    fcp_put_changed(&step, fcp, TAG_FILE_SIZE, BYTES_OF(number));
    bytes_t objects, old;
    if (tlv_find(fcp, TAG_FCP, &objects) && tlv_find(objects, TAG_DESCRIPTOR, &old))
        bytes_copy(descriptor, bytes_slice(old, 0, 2));
    store_number(descriptor + 2, 2, record_len);
    descriptor[4] = (uint8_t)(size / record_len);
    fcp_put_changed(w, writer_bytes(&step), TAG_DESCRIPTOR, BYTES_OF(descriptor));
}

static bool read_size(const struct layer *layer, const struct node *node, size_t min, size_t max,
                      size_t *size)
{
    uint64_t number = *size;
    if (node && !node_number(node, min, max, &number, layer->err))
        return false;
    *size = (size_t)number;
    return true;
}

static void pad_to(struct writer *w, size_t len)
{
    put_fill(w, 0xFF, len > w->len ? len - w->len : 0);
}

/* Widens an open `record_len` from `usual_len` to the longest record. */
static bool put_record_list(const struct layer *layer, const struct node *list, size_t usual_len,
                            struct shape *shape, struct writer *w)
{
    const size_t max_len = shape->record_len > 0 ? shape->record_len : RECORD_LEN_MAX;
    const size_t max_count = shape->records > 0 ? shape->records : RECORDS_MAX;
    size_t len = shape->record_len > 0 ? shape->record_len : usual_len;
    for (int measured = 0; measured <= 1; measured++) {
        size_t count = 0;
        for (const struct node *item = list->children; item; item = item->next) {
            const size_t start = w->len;
            if (++count > max_count)
                return bad_node(item, layer->err, "more than %zu records", max_count);
            if (!node_hex(item, 0, max_len, w, layer->err))
                return false;
            len = w->len - start > len ? w->len - start : len;
            pad_to(w, start + len);
        }
        if (!measured) {
            secret_wipe(w->data, w->len);
            w->len = 0;
        }
    }
    shape->record_len = len;
    return true;
}

static bool put_whole_records(const struct layer *layer, const struct node *data, size_t usual_len,
                              struct shape *shape, struct writer *w)
{
    if (!node_hex(data, 0, (size_t)RECORDS_MAX * RECORD_LEN_MAX, w, layer->err))
        return false;
    if (shape->record_len == 0)
        shape->record_len = usual_len > 0 ? usual_len : w->len / (shape->records + !shape->records);
    if (shape->record_len > 0 && shape->records == 0 && w->len % shape->record_len != 0)
        return bad_node(data, layer->err,
                        "%zu bytes are not whole records of %zu; give a list of records", w->len,
                        shape->record_len);
    return true;
}

static void put_old_records(const struct file *old, struct shape *shape, struct writer *w)
{
    shape->record_len = shape->record_len > 0 ? shape->record_len : old->record_len;
    shape->records = shape->records > 0 ? shape->records : file_record_count(old);
    for (size_t number = 1; number <= shape->records; number++) {
        put_bytes(w, bytes_slice(file_record(old, number), 0, shape->record_len));
        pad_to(w, number * shape->record_len);
    }
}

/* `old` is NULL for a file that has no shape yet. */
static bool put_records(const struct layer *layer, const struct node *value,
                        const struct node *data, const struct file *old, struct shape *shape,
                        struct writer *w)
{
    const size_t usual_len = old ? old->record_len : 0;
    if (data && (data->kind == NODE_LIST ? !put_record_list(layer, data, usual_len, shape, w)
                                         : !put_whole_records(layer, data, usual_len, shape, w)))
        return false;
    if (!data && old)
        put_old_records(old, shape, w);
    if (shape->records == 0 && shape->record_len > 0)
        shape->records = w->len / shape->record_len;
    if (shape->record_len == 0 || shape->records == 0)
        return bad_node(value, layer->err, "needs records in data, or record_length and records");
    if (shape->record_len > RECORD_LEN_MAX || shape->records > RECORDS_MAX)
        return bad_node(value, layer->err, "a file holds up to %d records of up to %d bytes",
                        RECORDS_MAX, RECORD_LEN_MAX);
    if (w->len > shape->records * shape->record_len)
        return bad_node(value, layer->err, "%zu bytes do not fit %zu records of %zu", w->len,
                        shape->records, shape->record_len);
    pad_to(w, shape->records * shape->record_len);
    return true;
}

static bool check_objects(const struct layer *layer, const struct node *at, bytes_t rest)
{
    struct tlv tlv;
    enum tlv_result result;
    do
        result = tlv_next(&rest, &tlv);
    while (result == TLV_FOUND);
    return result == TLV_END || bad_node(at, layer->err, "not whole BER-TLV objects");
}

static bool put_unstructured(const struct layer *layer, const struct node *value,
                             const struct node *data, const struct file *file, bool is_new,
                             struct writer *w)
{
    const struct node *size_node = node_get(value, "size");
    size_t size = FILE_SIZE_MAX;
    if (is_new && !data && !size_node)
        return bad_node(value, layer->err, "a new file needs data or a size");
    if (!read_size(layer, size_node, 0, FILE_SIZE_MAX, &size) ||
        (data && !node_hex(data, 0, size, w, layer->err)))
        return false;
    if (!data)
        put_bytes(w, bytes_slice(file->content, 0, size));
    /* A BER-TLV file's size is its capacity, which its present objects say nothing about. */
    pad_to(w, size_node ? size : file->type == FILE_BER_TLV ? file->content.len : 0);
    return file->type != FILE_BER_TLV || (!data && !size_node) ||
           check_objects(layer, value, writer_bytes(w));
}

static bool refuse_keys(const struct layer *layer, const struct node *value,
                        const char *const *keys, const char *what)
{
    for (; *keys; keys++)
        if (node_get(value, *keys))
            return bad_node(node_get(value, *keys), layer->err, "does not apply to %s", what);
    return true;
}

static const struct node *data_of(const struct node *value)
{
    return value->kind == NODE_MAP ? node_get(value, "data") : value;
}

bool store_contents(const struct layer *layer, const struct node *at, const struct file *file,
                    size_t record_len, bytes_t content)
{
    if (record_len == 0 || record_len == file->record_len)
        return layer_check(layer, at, fs_set_content(layer->fs, file->id, content));
    uint8_t buffer[2 * FCP_MAX];
    struct writer fcp = WRITER_ON(buffer);
    put_resized_fcp(&fcp, file->fcp, record_len, content.len);
    return layer_check(layer, at, fs_set_fcp(layer->fs, file->id, writer_bytes(&fcp), content));
}

static bool resize(const struct layer *layer, const struct node *value, const struct file *file,
                   bool is_new, struct writer *w)
{
    static const char *const of_records[] = {"record_length", "records", NULL};
    static const char *const of_others[] = {"size", NULL};
    struct shape shape = {0};
    const bool filled =
        file_has_records(file)
            ? refuse_keys(layer, value, of_others, "a file of records") &&
                  read_size(layer, node_get(value, "record_length"), 1, RECORD_LEN_MAX,
                            &shape.record_len) &&
                  read_size(layer, node_get(value, "records"), 1, RECORDS_MAX, &shape.records) &&
                  put_records(layer, value, data_of(value), is_new ? NULL : file, &shape, w)
            : refuse_keys(layer, value, of_records, "a file without records") &&
                  put_unstructured(layer, value, data_of(value), file, is_new, w);
    return filled && store_contents(layer, value, file, shape.record_len, writer_bytes(w));
}

static bool check_df(const struct layer *layer, const struct node *value)
{
    static const char *const keys[] = {"size", "record_length", "records", "sfi",
                                       "read", "update",        "value",   NULL};
    return data_of(value) ? bad_node(data_of(value), layer->err, "a DF has no contents")
                          : refuse_keys(layer, value, keys, "a DF");
}

bool set_contents(const struct layer *layer, const struct node *value, const struct file *file,
                  bool is_new)
{
    if (file->type == FILE_DF)
        return check_df(layer, value);
    struct writer w = writer_on(malloc(FILE_SIZE_MAX), FILE_SIZE_MAX);
    if (!w.data)
        return out_of_memory(layer->err);
    const bool ok = resize(layer, value, file, is_new, &w);
    secret_wipe(w.data, w.len);
    free(w.data);
    return ok;
}

bool put_contents_for(const struct layer *layer, const struct node *value, const struct file *file,
                      size_t size, struct writer *w)
{
    const struct node *data = data_of(value);
    if (file->type == FILE_DF)
        return check_df(layer, value);
    if (!data)
        return true;
    if (data->kind != NODE_LIST || !file_has_records(file) || size == 0)
        return node_hex(data, 0, size, w, layer->err);
    struct shape shape = {file->record_len, size / file->record_len};
    return put_record_list(layer, data, 0, &shape, w);
}
