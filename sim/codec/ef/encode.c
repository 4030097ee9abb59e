#include "sim/codec/ef/encode.h"

#include <strings.h>

#include "apdu/tlv.h"
#include "base/secret.h"
#include "sim/codec/ef/strings.h"
#include "sim/support/parse.h"

enum {
    KEYS_MAX = 32
};

struct encoder {
    struct writer *w;
    const struct node *root, *kept;
    size_t slack; /* bytes to spare, which the first field of open size takes */
    bool framed;  /* within a tag or a prefix, where nothing is padded */
    struct vusim_error *err;
};

static bool encode(struct encoder *e, const struct ef_field *field, const struct node *node);

bool is_blank_value(const struct node *node)
{
    const struct node *blank = node_get(node, KEY_BLANK);
    bool is_set = false;
    return blank && blank == node->children && !blank->next &&
           node_bool(blank, &is_set, &(struct vusim_error){0}) && is_set;
}

static void pad(struct encoder *e, uint8_t fill)
{
    put_fill(e->w, fill, e->slack);
    e->slack = 0;
}

static const struct node *mention(const struct encoder *e, const struct node *map,
                                  const struct ef_field *field)
{
    const struct node *node = field->name ? node_get(map, field->name) : NULL;
    if (!node && field->name && map && map == e->root && !field->reserved)
        node = node_get(e->kept, field->name);
    return node;
}

/* What `map` gives its member; NULL for nothing or null. */
static const struct node *member(const struct encoder *e, const struct node *map,
                                 const struct ef_field *field)
{
    const struct node *node = mention(e, map, field);
    if (node && !node->is_null)
        return field_is_inline(field) ? map : node;
    for (const struct ef_field *part = field->parts; field_is_inline(field) && part->kind; part++)
        if (member(e, map, part))
            return map;
    return NULL;
}

/* A name or a number. The names of a set count from 0, and its numbers from `first`. */
static bool read_number(const struct encoder *e, const struct ef_field *field,
                        const struct node *node, uint64_t first, uint64_t max, uint64_t *number)
{
    const char *text;
    if (!node_text(node, &text, e->err))
        return false;
    for (struct field_name name = field_names(field); field_next_name(&name);) {
        *number = name.number;
        if (strlen(text) == name.text.len &&
            strncasecmp(text, (const char *)name.text.data, name.text.len) == 0)
            return true;
    }
    bool flag = false;
    const bool is_flag = field->kind == EF_FLAG && node_bool(node, &flag, e->err);
    *number = flag;
    if (is_flag || node_number(node, first, first + max, number, e->err)) {
        *number -= first;
        return true;
    }
    if (field->kind == EF_FLAG)
        return bad_node(node, e->err, "must be true or false");
    char names[sizeof e->err->message / 2];
    struct writer w = WRITER_ON(names);
    put_field_names(&w, field);
    return w.len > 0 && bad_node(node, e->err, "must be %s", writer_text(&w));
}

static bool encode_number(struct encoder *e, const struct ef_field *field, const struct node *node)
{
    const uint64_t all = (UINT64_C(1) << 8 * field->size) - 1;
    uint64_t number = field->nullable ? all : field->initial;
    if (node && field->size > 0 && !read_number(e, field, node, 0, all - field->nullable, &number))
        return false;
    put_field_number(e->w, field, number);
    return true;
}

static bool encode_bits(struct encoder *e, const struct ef_field *field, const struct node *map)
{
    uint64_t bits = field->initial;
    const struct node *rest = mention(e, map, field);
    if (rest && !rest->is_null) {
        uint8_t given[sizeof field->initial];
        struct writer w = WRITER_ON(given);
        if (!node_hex(rest, field->size, field->size, &w, e->err))
            return false;
        if (field_number(field, writer_bytes(&w)) & ~bits_unclaimed(field))
            return bad_node(rest, e->err, "has bits that belong to other fields");
        bits = (bits & ~bits_unclaimed(field)) | field_number(field, writer_bytes(&w));
    }
    for (const struct ef_field *part = field->parts; part->kind; part++) {
        const struct node *node = member(e, map, part);
        uint64_t number = bits_extract(bits, part->mask);
        if (node && !read_number(e, part, node, 0, bits_extract(UINT64_MAX, part->mask), &number))
            return false;
        bits = (bits & ~(uint64_t)part->mask) | bits_deposit(number, part->mask);
    }
    put_field_number(e->w, field, bits);
    return true;
}

static bool check_list(const struct encoder *e, const struct node *node)
{
    return !node || node->kind == NODE_LIST ||
           bad_node(node, e->err, "must be a list, between [ and ]");
}

static bool encode_set(struct encoder *e, const struct ef_field *field, const struct node *list)
{
    const size_t start = e->w->len, len_max = field->size > 0 ? field->size : UINT8_MAX;
    const size_t bits = 8 * len_max - (size_t)__builtin_popcount(field->mask);
    if (!check_list(e, list))
        return false;
    put_fill(e->w, 0, field->size > 0 ? field->size - 1U : 0);
    put_byte(e->w, (uint8_t)field->mask);
    for (const struct node *item = list ? list->children : NULL; item; item = item->next) {
        uint64_t bit = 0;
        if (!read_number(e, field, item, field->initial, bits - 1, &bit))
            return false;
        const size_t at = start + (field->reversed ? len_max - 1 - bit / 8 : bit / 8);
        put_fill(e->w, 0, at < e->w->len ? 0 : at + 1 - e->w->len);
        if (!e->w->overflow)
            e->w->data[at] |= (uint8_t)(1U << bit % 8);
    }
    if (field->size == 0)
        pad(e, 0);
    return true;
}

static bool is_well_formed(enum ef_form form, bytes_t rest)
{
    uint32_t tag;
    if (form == AS_TAG)
        return tlv_take_tag(&rest, &tag) && rest.len == 0;
    for (struct tlv tlv; form == AS_OBJECTS && rest.len > 0;)
        if (tlv_next(&rest, &tlv) != TLV_FOUND)
            return false;
    return true;
}

static bool encode_hex(struct encoder *e, const struct ef_field *field, const struct node *node)
{
    const size_t start = e->w->len;
    if (!node)
        put_fill(e->w, (uint8_t)field->initial, field->size);
    else if (!node_hex(node, field->size, field->size ? field->size : UINT16_MAX, e->w, e->err))
        return false;
    else if (!is_well_formed(field->form, bytes_from(writer_bytes(e->w), start)))
        return bad_node(node, e->err, "is not whole BER-TLV");
    for (uint8_t *at = e->w->data + start; field->reversed && at < e->w->data + e->w->len; at++)
        *at = (uint8_t)(*at << 4 | *at >> 4);
    if (field->size == 0 && field->form == AS_PLAIN)
        pad(e, (uint8_t)field->initial);
    return true;
}

static bool encode_string(struct encoder *e, const struct ef_field *field, const struct node *node)
{
    const size_t start = e->w->len;
    const size_t room = field->size > 0 ? field->size : e->framed ? SIZE_MAX : 0;
    if (node && !string_encode(field, node, room, e->w, e->err))
        return false;
    const size_t len = e->w->len - start, size = field->size > 0 ? field->size : len + e->slack;
    if (len > size)
        return bad_node(node, e->err, "is too long: it takes %zu bytes, and there are %zu", len,
                        size);
    if (field->size == 0 && e->slack > 0) {
        e->slack = 0;
        e->w->len = start;
        if (node && !string_encode(field, node, size, e->w, e->err))
            return false;
    }
    put_fill(e->w, 0xFF, size - min_size(size, e->w->len - start));
    return true;
}

static bool encode_list(struct encoder *e, const struct ef_field *field, const struct node *list)
{
    const size_t entry_size = field_fixed_size(field->parts);
    struct encoder entries = *e;
    entries.slack = 0;
    if (!check_list(e, list))
        return false;
    for (const struct node *item = list ? list->children : NULL; item; item = item->next) {
        if (entry_size == 0 && item->is_null)
            return bad_node(item, e->err, "this list can have no gaps");
        if (entry_size > 0 && is_blank_value(item))
            put_fill(e->w, 0xFF, entry_size);
        else if (!encode(&entries, field->parts, item->is_null ? NULL : item))
            return false;
    }
    for (; entry_size > 0 && e->slack >= entry_size; e->slack -= entry_size)
        if (!encode(&entries, field->parts, NULL))
            return false;
    return true;
}

static size_t gather_keys(const struct ef_field *group, const char **keys, size_t count)
{
    for (const struct ef_field *part = group->parts; part->kind; part++) {
        if (field_is_inline(part))
            count = gather_keys(part, keys, count);
        if (part->name && count < KEYS_MAX)
            keys[count++] = part->name;
    }
    return count;
}

static uint8_t absences(const struct encoder *e, const struct node *map,
                        const struct ef_field *part)
{
    uint32_t absent = 0xFF;
    for (; part->kind; part++)
        absent &= member(e, map, part) ? ~part->mask : 0xFF;
    return (uint8_t)absent;
}

/* An optional field may be dropped only with all that follows it. */
static bool is_dropped(const struct encoder *e, const struct node *map, const struct ef_field *part)
{
    if (!part->optional)
        return false;
    for (; part->kind; part++)
        if (member(e, map, part))
            return false;
    return true;
}

static bool encode_members(struct encoder *e, const struct ef_field *group, const struct node *map)
{
    for (const struct ef_field *part = group->parts; part->kind; part++) {
        const size_t start = e->w->len;
        const bool dropped = is_dropped(e, map, part);
        if (map && part->required && !mention(e, map, part))
            return bad_node(map, e->err, "needs %s", part->name);
        if (part->kind == EF_INDICATORS)
            put_byte(e->w, absences(e, map, part));
        else if (!encode(e, part, member(e, map, part)))
            return false;
        if (dropped && e->w->len - start > e->slack)
            e->w->len = start;
        else if (dropped)
            e->slack -= e->w->len - start;
    }
    return true;
}

static bool encode_group(struct encoder *e, const struct ef_field *field, const struct node *map)
{
    if (!map && field->nullable) {
        put_fill(e->w, 0xFF, field_fixed_size(field));
        return true;
    }
    return encode_members(e, field, map);
}

static bool encode_content(struct encoder *e, const struct ef_field *field, const struct node *node)
{
    static bool (*const encoders[])(struct encoder *, const struct ef_field *,
                                    const struct node *) = {
        [EF_GROUP] = encode_group,   [EF_LIST] = encode_list,     [EF_BITS] = encode_bits,
        [EF_NUMBER] = encode_number, [EF_FLAG] = encode_number,   [EF_SET] = encode_set,
        [EF_HEX] = encode_hex,       [EF_STRING] = encode_string,
    };
    return encoders[field->kind](e, field, node);
}

/* Puts the length, or the count, before what was written from `start` on. */
static bool insert_prefix(struct encoder *e, const struct ef_field *field, const struct node *node,
                          size_t start)
{
    size_t number = field->prefix == PREFIX_COUNT ? 0 : e->w->len - start;
    for (const struct node *item = node ? node->children : NULL;
         item && field->prefix == PREFIX_COUNT; item = item->next)
        number++;
    const bool is_ber = field->prefix == PREFIX_NONE || field->prefix == PREFIX_BER_LENGTH;
    const size_t width = field->prefix == PREFIX_LONG_LENGTH || (is_ber && number > 0xFF) ? 2 : 1;
    if (node && number >> 8 * width)
        return bad_node(node, e->err, "is too long for the length that stands before it");
    uint8_t prefix[4];
    struct writer p = WRITER_ON(prefix);
    put_fill(&p, field->tag, field->tag != 0);
    put_fill(&p, (uint8_t)(0x80 | width), is_ber && number > 0x7F);
    put_number(&p, width, number);
    if (writer_reserve(e->w, p.len)) {
        memmove(e->w->data + start + p.len, e->w->data + start, e->w->len - p.len - start);
        memcpy(e->w->data + start, prefix, p.len);
    }
    return true;
}

static bool encode(struct encoder *e, const struct ef_field *field, const struct node *node)
{
    bool present = node || field->reserved;
    if (node && field->kind == EF_FLAG && field->size == 0 && !node_bool(node, &present, e->err))
        return false;
    if (!field_is_framed(field))
        return encode_content(e, field, node);
    if (field->tag != 0 && !present)
        return true;
    const size_t start = e->w->len;
    struct encoder inner = *e;
    inner.slack = 0;
    inner.framed = true;
    return encode_content(&inner, field, node) && insert_prefix(e, field, node, start);
}

/* A mistyped key is reported before anything that follows from it. */
static bool check_keys(const struct ef_field *field, const struct node *node, bool is_inline,
                       struct vusim_error *err)
{
    if (!node || node->is_null || is_blank_value(node))
        return true;
    for (const struct node *item = node->children;
         item && field->kind == EF_LIST && node->kind == NODE_LIST; item = item->next)
        if (!check_keys(field->parts, item, false, err))
            return false;
    if (field->kind != EF_GROUP)
        return true;
    const char *keys[KEYS_MAX + 1] = {NULL};
    gather_keys(field, keys, 0);
    if (!is_inline && !node_check_keys(node, keys, err))
        return false;
    for (const struct ef_field *part = field->parts; part->kind; part++) {
        const struct node *given = part->name ? node_get(node, part->name) : node;
        if (part->name && given && is_blank_value(given))
            return bad_node(given, err, "only a file, a record or an entry can be blank");
        if (!check_keys(part, given, !part->name, err))
            return false;
    }
    return true;
}

bool field_encode(const struct ef_field *field, const struct node *value, const struct node *kept,
                  size_t size, struct writer *w, struct vusim_error *err)
{
    const size_t start = w->len;
    struct encoder e = {w, value, kept, .slack = 0, .err = err};
    if (value && is_blank_value(value)) {
        put_fill(w, 0xFF, size);
        return true;
    }
    /* Once to learn how much room is left over, and again to share that out. */
    if (!check_keys(field, value, false, err) || !encode(&e, field, value))
        return false;
    if (w->len - start >= size)
        return true;
    e.slack = size - (w->len - start);
    secret_wipe(w->data + start, w->len - start);
    w->len = start;
    if (!encode(&e, field, value))
        return false;
    pad(&e, 0xFF);
    return true;
}
