#include "sim/codec/ef/value.h"

#include <stdlib.h>

#include "base/secret.h"
#include "sim/codec/ef/decode.h"
#include "sim/codec/ef/encode.h"
#include "sim/support/console.h"

enum {
    RECORDS_MAX = 254,
    RECORD_LEN_MAX = 255,
};

static void free_text(char *text)
{
    if (text)
        secret_wipe(text, strlen(text));
    free(text);
}

/* By way of its text, as a user would carry it from `show` to a profile. It comes as the only
 * item of a list, since "" alone would be an empty document. */
static struct node *listed_node(json_t *value)
{
    json_t *list = value && !json_is_null(value) ? json_pack("[O]", value) : NULL;
    char *text = list ? json_dumps(list, 0) : NULL;
    struct node *node =
        text ? node_parse_at(bytes_of_text(text), (struct origin){0}, &(struct vusim_error){0})
             : NULL;
    free_text(text);
    json_decref(list);
    return node;
}

/* Anything but a list is the first record alone. */
static bool put_records(const struct ef_field *coding, const struct node *value,
                        struct ef_shape *shape, struct writer *w, struct vusim_error *err)
{
    const bool is_list = value->kind == NODE_LIST;
    const struct node *first = is_list ? value->children : value;
    const size_t start = w->len;
    size_t count = 0, len = shape->record_len;
    for (const struct node *item = first; item; item = is_list ? item->next : NULL) {
        if (++count > RECORDS_MAX)
            return bad_node(item, err, "a file holds up to %d records", RECORDS_MAX);
        if (!field_encode(coding, item->is_null ? NULL : item, NULL, len, w, err))
            return false;
        len = w->len - start;
        if (len > RECORD_LEN_MAX || w->overflow)
            return bad_node(item, err, "is too long: a record holds up to %d bytes",
                            RECORD_LEN_MAX);
        secret_wipe(w->data + start, len);
        w->len = start;
    }
    if (count < shape->size / shape->record_len)
        count = shape->size / shape->record_len;
    for (const struct node *item = first; count > 0; count--) {
        if (!field_encode(coding, item && !item->is_null ? item : NULL, NULL, len, w, err))
            return false;
        item = item && is_list ? item->next : NULL;
    }
    shape->record_len = len;
    return true;
}

static bool encode_file(const struct ef_field *coding, const struct node *value,
                        const struct node *kept, struct ef_shape *shape, struct writer *w,
                        struct vusim_error *err)
{
    const size_t start = w->len;
    if (shape->record_len > 0 && !is_blank_value(value)
            ? !put_records(coding, value, shape, w, err)
            : !field_encode(coding, value, kept, shape->size, w, err))
        return false;
    shape->size = w->len - start;
    return (!w->overflow && shape->size <= FILE_SIZE_MAX) ||
           bad_node(value, err, "is too long for a file");
}

bool ef_encode(const struct catalog_entry *row, const struct node *value, bytes_t old,
               struct ef_shape *shape, struct writer *out, struct vusim_error *err)
{
    if (!row || !row->coding)
        return bad_node(value, err, "this file's coding is not known; give its bytes in hex");
    if (value->is_null)
        return bad_node(value, err, "null is no value; {blank: true} fills the file with FF");
    json_t *present =
        shape->record_len == 0 && value->kind == NODE_MAP ? ef_value(row, old, 0) : NULL;
    struct node *kept = listed_node(present);
    const bool ok = encode_file(row->coding, value, kept ? kept->children : NULL, shape, out, err);
    node_free(kept);
    json_decref(present);
    return ok;
}

static json_t *decode_records(const struct ef_field *coding, bytes_t content, size_t record_len)
{
    json_t *list = json_array();
    for (; content.len > 0; content = bytes_from(content, record_len)) {
        const bytes_t record = bytes_slice(content, 0, record_len);
        if (json_array_append_new(list, entry_decode(coding, record)) != 0) {
            json_decref(list);
            return NULL;
        }
    }
    drop_empty_entries(list);
    return list;
}

static bool gives(const struct ef_field *coding, json_t *value, bytes_t content, size_t record_len)
{
    struct node *node = listed_node(value);
    const size_t capacity = content.len + RECORD_LEN_MAX;
    struct writer w = writer_on(node ? malloc(capacity) : NULL, capacity);
    struct ef_shape shape = {content.len, record_len};
    const bool same =
        w.data && encode_file(coding, node->children, NULL, &shape, &w, &(struct vusim_error){0}) &&
        shape.record_len == record_len && secret_equal(writer_bytes(&w), content);
    if (w.data)
        secret_wipe(w.data, capacity);
    free(w.data);
    node_free(node);
    return same;
}

json_t *ef_value(const struct catalog_entry *row, bytes_t content, size_t record_len)
{
    const struct ef_field *coding = row ? row->coding : NULL;
    if (!coding)
        return json_null();
    /* FF is rarely meant as every flag set, or as the highest number in each field. */
    const bool is_ff = bytes_all(content, 0xFF);
    const bool is_meant =
        !is_ff || coding->kind == EF_NUMBER || coding->kind == EF_SET ||
        holds_defaults(coding, record_len ? bytes_slice(content, 0, record_len) : content);
    json_t *value = !is_meant        ? NULL
                    : record_len > 0 ? decode_records(coding, content, record_len)
                                     : field_decode(coding, content);
    if (gives(coding, value, content, record_len))
        return value;
    json_decref(value);
    return is_ff ? blank_value() : json_null();
}

static void put_scalar(struct writer *w, const json_t *value, bool for_reading)
{
    const bytes_t text = bytes_at(json_string_value(value), json_string_length(value));
    if (for_reading && json_is_string(value)) {
        const char *quote = text.len == 0 || strpbrk((const char *)text.data, ",[]{}") ? "\"" : "";
        put_text(w, quote);
        put_printable(w, text);
        put_text(w, quote);
        return;
    }
    char *dumped = json_dumps(value, JSON_ENCODE_ANY);
    put_text(w, dumped ? dumped : "");
    w->overflow |= !dumped;
    free_text(dumped);
}

void put_ef_value(struct writer *w, json_t *value, bool for_reading)
{
    if (!json_is_object(value) && !json_is_array(value)) {
        put_scalar(w, value, for_reading);
        return;
    }
    put_byte(w, json_is_array(value) ? '[' : '{');
    const size_t start = w->len;
    for (size_t i = 0; i < json_array_size(value); i++) {
        put_text(w, i > 0 ? ", " : "");
        put_ef_value(w, json_array_get(value, i), for_reading);
    }
    for (void *at = json_object_iter(value); at; at = json_object_iter_next(value, at)) {
        if (for_reading && json_is_null(json_object_iter_value(at)))
            continue;
        put_format(w, "%s%s: ", w->len > start ? ", " : "", json_object_iter_key(at));
        put_ef_value(w, json_object_iter_value(at), for_reading);
    }
    put_byte(w, json_is_array(value) ? ']' : '}');
}
