#include "sim/codec/ef/decode.h"

#include <stdlib.h>

#include "apdu/tlv.h"
#include "sim/codec/ef/encode.h"
#include "sim/codec/ef/strings.h"

/* The bytes that a field starts at, and may use. */
struct source {
    bytes_t rest;
    bool framed; /* within a tag or a prefix, where FF is no padding */
    bool top;    /* not within a list or a named group */
};

static json_t *decode(const struct ef_field *field, struct source *s);

json_t *blank_value(void)
{
    return json_pack("{sb}", KEY_BLANK, true);
}

bool holds_defaults(const struct ef_field *field, bytes_t bytes)
{
    struct writer w = writer_on(malloc(bytes.len + 1), bytes.len + 1);
    const bool same = w.data &&
                      field_encode(field, NULL, NULL, bytes.len, &w, &(struct vusim_error){0}) &&
                      !w.overflow && bytes_equal(writer_bytes(&w), bytes);
    free(w.data);
    return same;
}

/* False if there are fewer. */
static bool take(struct source *s, size_t len, bytes_t *taken)
{
    *taken = bytes_slice(s->rest, 0, len);
    s->rest = bytes_from(s->rest, len);
    return taken->len == len;
}

static bool take_own(const struct ef_field *field, struct source *s, bytes_t *taken)
{
    return take(s, field->size > 0 ? field->size : s->rest.len, taken);
}

/* Passes on `list`, or frees it if `item` is NULL. */
static json_t *append(json_t *list, json_t *item)
{
    if (json_array_append_new(list, item) == 0)
        return list;
    json_decref(list);
    return NULL;
}

static json_t *named(const struct ef_field *field, uint64_t number, uint64_t first)
{
    for (struct field_name name = field_names(field); field_next_name(&name);)
        if (name.number == number)
            return json_stringn((const char *)name.text.data, name.text.len);
    return field->kind == EF_FLAG && number <= 1
               ? json_boolean(number)
               : json_integer((json_int_t)first + (json_int_t)number);
}

static json_t *decode_number(const struct ef_field *field, struct source *s)
{
    bytes_t bytes;
    if (!take(s, field->size, &bytes))
        return NULL;
    if (field->size == 0)
        return json_true();
    return field->nullable && bytes_all(bytes, 0xFF) ? json_null()
                                                     : named(field, field_number(field, bytes), 0);
}

static json_t *decode_bits(const struct ef_field *field, struct source *s)
{
    bytes_t bytes;
    if (!take_own(field, s, &bytes))
        return NULL;
    const uint64_t bits = field_number(field, bytes), rest = bits & bits_unclaimed(field);
    json_t *map = json_object();
    for (const struct ef_field *part = field->parts; part->kind; part++)
        json_object_set_new(map, part->name, named(part, bits_extract(bits, part->mask), 0));
    uint8_t coded[sizeof field->initial];
    struct writer w = WRITER_ON(coded);
    put_field_number(&w, field, rest);
    if (rest != (field->initial & bits_unclaimed(field)))
        json_object_set_new(map, field->name, json_of_hex(writer_bytes(&w)));
    return map;
}

static json_t *decode_set(const struct ef_field *field, struct source *s)
{
    bytes_t bytes;
    json_t *list = take_own(field, s, &bytes) ? json_array() : NULL;
    const size_t spare = (size_t)__builtin_popcount(field->mask);
    for (size_t bit = 0; list && bytes.len > 0 && bit + spare < 8 * bytes.len; bit++)
        if (bytes.data[field->reversed ? bytes.len - 1 - bit / 8 : bit / 8] >> bit % 8 & 1)
            list = append(list, named(field, bit, field->initial));
    return list;
}

static json_t *decode_objects(const struct ef_field *field, struct source *s)
{
    const bytes_t whole = s->rest;
    uint32_t tag;
    if (field->form == AS_TAG && !tlv_take_tag(&s->rest, &tag))
        return NULL;
    for (struct tlv tlv; field->form == AS_OBJECTS && tlv_next(&s->rest, &tlv) == TLV_FOUND;)
        continue;
    const size_t len = whole.len - s->rest.len;
    return len > 0 ? json_of_hex(bytes_slice(whole, 0, len)) : json_null();
}

static json_t *decode_hex(const struct ef_field *field, struct source *s)
{
    bytes_t bytes;
    if (field->form != AS_PLAIN)
        return decode_objects(field, s);
    /* A terminal may write a key set's number without its keys. */
    if (!take_own(field, s, &bytes))
        return json_null();
    const uint8_t fill = (uint8_t)field->initial;
    while (field->size == 0 && !s->framed && bytes.len > 0 && bytes.data[bytes.len - 1] == fill)
        bytes.len--;
    if (!field_is_framed(field) && (fill == 0xFF || field->reserved) &&
        (field->size > 0 ? bytes_all(bytes, fill) : bytes.len == 0))
        return json_null();
    uint8_t swapped[UINT8_MAX];
    for (size_t i = 0; field->reversed && i < field->size; i++)
        swapped[i] = (uint8_t)(bytes.data[i] << 4 | bytes.data[i] >> 4);
    return json_of_hex(field->reversed ? bytes_at(swapped, field->size) : bytes);
}

static json_t *decode_string(const struct ef_field *field, struct source *s)
{
    bytes_t bytes;
    const bool padded = field->size > 0 || !s->framed;
    /* An IMSI says how long it is, so a terminal may read no further. */
    if (!take_own(field, s, &bytes) && field->form != AS_IMSI)
        return NULL;
    return padded && !field_is_framed(field) && bytes_all(bytes, 0xFF)
               ? json_null()
               : string_decode(field, bytes, padded);
}

/* A count of 0 says more than a gap would. */
static bool has_empty_state(const struct ef_field *field)
{
    return field->nullable || field_is_framed(field) ||
           (field->kind != EF_NUMBER && field->kind != EF_HEX) || field->initial == 0xFF;
}

static json_t *decode_entry(const struct ef_field *field, bytes_t bytes, bool framed)
{
    if (!framed && has_empty_state(field) && holds_defaults(field, bytes))
        return json_null();
    if (field->kind != EF_NUMBER && bytes_all(bytes, 0xFF))
        return holds_defaults(field, bytes) ? json_null() : blank_value();
    return decode(field, &(struct source){bytes, framed});
}

json_t *entry_decode(const struct ef_field *field, bytes_t bytes)
{
    return decode_entry(field, bytes, false);
}

void drop_empty_entries(json_t *list)
{
    while (json_is_null(json_array_get(list, json_array_size(list) - 1)))
        json_array_remove(list, json_array_size(list) - 1);
}

static json_t *decode_entries(const struct ef_field *field, struct source *s, size_t count)
{
    const size_t entry_size = field_fixed_size(field->parts);
    json_t *list = json_array();
    for (; list && count > 0 && s->rest.len >= entry_size; count--) {
        bytes_t bytes;
        if (entry_size > 0 && take(s, entry_size, &bytes)) {
            list = append(list, decode_entry(field->parts, bytes, s->framed));
            continue;
        }
        if (bytes_all(s->rest, 0xFF))
            break;
        struct source entry = {s->rest, s->framed};
        json_t *value = decode(field->parts, &entry);
        if (value && entry.rest.len == s->rest.len) {
            json_decref(value);
            break;
        }
        list = append(list, value);
        s->rest = entry.rest;
    }
    if (!s->framed)
        drop_empty_entries(list);
    return list;
}

static json_t *decode_list(const struct ef_field *field, struct source *s)
{
    return decode_entries(field, s, SIZE_MAX);
}

/* What a field of open size must leave to those after it, if all of them are of a fixed size. */
static size_t size_after(const struct ef_field *part)
{
    size_t size = 0;
    if (field_fixed_size(part) > 0)
        return 0;
    for (part++; part->kind; part++) {
        if (field_fixed_size(part) == 0)
            return 0;
        size += field_fixed_size(part);
    }
    return size;
}

/* Takes over `value`. */
static void add_member(json_t *map, const struct ef_field *part, json_t *value, bool top)
{
    const bool is_usual = json_is_null(value) ||
                          (json_is_integer(value) && json_integer_value(value) == part->initial);
    const bool is_object = part->tag != 0 || part->optional || part->form == AS_OBJECTS;
    if (field_is_inline(part))
        json_object_update(map, value);
    else if (part->reserved ? !is_usual : !json_is_null(value) || top || !is_object)
        json_object_set(map, part->name, value);
    json_decref(value);
}

static json_t *decode_group(const struct ef_field *field, struct source *s)
{
    bytes_t bytes = bytes_slice(s->rest, 0, field_fixed_size(field));
    if (field->nullable && bytes.len > 0 && bytes_all(bytes, 0xFF))
        return take(s, field_fixed_size(field), &bytes) ? json_null() : NULL;
    json_t *map = json_object();
    uint64_t absent = 0;
    for (const struct ef_field *part = field->parts; map && part->kind; part++) {
        const size_t len = s->rest.len - min_size(s->rest.len, size_after(part));
        struct source own = {bytes_slice(s->rest, 0, len), s->framed,
                             s->top && field_is_inline(part)};
        json_t *value = part->optional && len == 0 ? json_null() : decode(part, &own);
        s->rest = bytes_from(s->rest, len - own.rest.len);
        if (!value) {
            json_decref(map);
            return NULL;
        }
        if (part->kind == EF_INDICATORS) {
            absent = (uint64_t)json_integer_value(value);
            json_decref(value);
            continue;
        }
        if (part->kind != EF_SET && (absent & part->mask)) {
            json_decref(value);
            value = json_null();
        }
        add_member(map, part, value, s->top);
    }
    return map;
}

static json_t *decode_content(const struct ef_field *field, struct source *s)
{
    static json_t *(*const decoders[])(const struct ef_field *, struct source *) = {
        [EF_GROUP] = decode_group,   [EF_LIST] = decode_list,   [EF_BITS] = decode_bits,
        [EF_NUMBER] = decode_number, [EF_FLAG] = decode_number, [EF_INDICATORS] = decode_number,
        [EF_SET] = decode_set,       [EF_HEX] = decode_hex,     [EF_STRING] = decode_string,
    };
    return decoders[field->kind](field, s);
}

static bool take_prefix(const struct ef_field *field, struct source *s, size_t *number)
{
    bytes_t bytes;
    if (field->prefix == PREFIX_NONE || field->prefix == PREFIX_BER_LENGTH)
        return tlv_take_length(&s->rest, number);
    const bool taken = take(s, field->prefix == PREFIX_LONG_LENGTH ? 2 : 1, &bytes);
    *number = bytes_number(bytes);
    return taken;
}

static json_t *decode(const struct ef_field *field, struct source *s)
{
    if (!field_is_framed(field))
        return decode_content(field, s);
    if (field->tag != 0 && (s->rest.len == 0 || s->rest.data[0] != field->tag))
        return json_null();
    s->rest = bytes_from(s->rest, field->tag != 0);
    size_t number = 0;
    if (!take_prefix(field, s, &number))
        return NULL;
    struct source inner = {s->rest, true, s->top};
    if (field->prefix != PREFIX_COUNT)
        return take(s, number, &inner.rest) ? decode_content(field, &inner) : NULL;
    json_t *list = decode_entries(field, &inner, number);
    s->rest = inner.rest;
    return list;
}

json_t *field_decode(const struct ef_field *field, bytes_t bytes)
{
    return decode(field, &(struct source){bytes, .top = true});
}
