/* Seeded properties of every coding. Values are made up from the fields, not from bytes, so the
 * decoder must take all that the encoder can write. */
#include "sim/codec/ef/field.h"
#include "sim/codec/ef/strings.h"
#include "tests/support/ef_properties.h"
#include "tests/support/test.h"

enum {
    ROUNDS = 40,
    SEED = 20240229,
};

static uint64_t state = SEED;

static uint64_t below(uint64_t limit)
{
    return test_random(&state) % limit;
}

#define ONE_OF(...)                                                                                \
    json_string(((const char *[]){__VA_ARGS__})[below(COUNT_OF(((const char *[]){__VA_ARGS__})))])

static json_t *any_digits(size_t count)
{
    char digits[32] = "";
    for (size_t i = 0; i < count; i++)
        digits[i] = (char)('0' + below(10));
    return json_string(digits);
}

static json_t *any_string(const struct ef_field *field)
{
    switch (field->form) {
    case AS_DIGITS:
        return any_digits(2 * (size_t)field->size - below(2));
    case AS_IMSI:
        return any_digits(6 + below(10));
    case AS_PLMN:
        return ONE_OF("310-260", "234-15", "001-01", "999-070");
    case AS_PLMN_PATTERN:
        return ONE_OF("DDD-DDD", "234-1D", "246-081");
    case AS_MCC_PATTERN:
        return ONE_OF("DDD", "31D", "262");
    case AS_DIALLING:
    case AS_TP_ADDRESS:
        return ONE_OF("+12345678901234567890", "112", "*#21#", "5p?7");
    case AS_TIME:
        return ONE_OF("24-02-29 23:59:01", "99-12-31 00:00:00-03:30", "00-01-01 12:00:00+13:00");
    case AS_APN:
        return ONE_OF("", "ims", "test.3gpp.org");
    case AS_ADDRESS:
        return ONE_OF("epdg.example", "192.0.2.255", "2001:db8::ff");
    default:
        return field->size > 0 ? ONE_OF("OK", "no")
               : field->form == AS_GSM
                   ? ONE_OF("http://x", "a~b")
                   : ONE_OF("Lab", "@£ {€}", "Лаборатория", "网络 5G", "1234567", "12345678",
                            "null", "a: \"b\"\n#", "ÿ", "ঀऀ");
    }
}

static json_t *any_hex(const struct ef_field *field)
{
    if (field->form != AS_PLAIN)
        return field->form == AS_TAG ? ONE_OF("80", "A1", "9F21") : ONE_OF("C001FF", "C100DF2100");
    uint8_t bytes[UINT8_MAX];
    const size_t len = field->size > 0 ? field->size : below(4);
    for (size_t i = 0; i < len; i++)
        bytes[i] = (uint8_t)below(field->reserved ? 0x40 : 0xFF); /* RFU must not look like a tag */
    return json_of_hex(bytes_at(bytes, len));
}

static json_t *any_value(const struct ef_field *field);

static json_t *any_map(const struct ef_field *field)
{
    json_t *map = json_object();
    for (const struct ef_field *part = field->parts; part->kind; part++) {
        const bool wanted = part->required || part == field->parts || below(4) > 0;
        if (part->kind == EF_INDICATORS || !wanted)
            continue;
        json_t *value = any_value(part);
        if (field_is_inline(part))
            json_object_update(map, value);
        else
            json_object_set(map, part->name, value);
        json_decref(value);
    }
    uint8_t rest[4];
    struct writer w = WRITER_ON(rest);
    if (field->kind == EF_BITS && below(2)) {
        put_field_number(&w, field, test_random(&state) & bits_unclaimed(field));
        json_object_set_new(map, field->name, json_of_hex(writer_bytes(&w)));
    }
    return map;
}

static json_t *any_list(const struct ef_field *field)
{
    json_t *list = json_array();
    const bool has_gaps = field->kind == EF_LIST && field_fixed_size(field->parts) > 0;
    const size_t bits = field->size > 0 ? 8U * field->size - (field->mask ? 6 : 0) : 200;
    for (size_t count = below(4); count > 0; count--)
        json_array_append_new(
            list, field->kind == EF_SET
                      ? json_integer((json_int_t)field->initial + (json_int_t)below(bits))
                  : has_gaps && below(4) == 0 ? json_null()
                                              : any_value(field->parts));
    return list;
}

static json_t *any_value(const struct ef_field *field)
{
    switch (field->kind) {
    case EF_GROUP:
    case EF_BITS:
        return any_map(field);
    case EF_LIST:
    case EF_SET:
        return any_list(field);
    case EF_FLAG:
        return json_boolean(field->size + field->mask == 0 || below(2));
    case EF_HEX:
        return any_hex(field);
    case EF_STRING:
        return any_string(field);
    default:
        return json_integer((json_int_t)(field->size > 0
                                             ? below((UINT64_C(1) << 8 * field->size) - 1)
                                             : bits_extract(test_random(&state), field->mask)));
    }
}

static bool is_first_with_its_coding(const struct catalog_entry *row)
{
    const struct catalog_entry *first = catalog_next(NULL);
    while (first->coding != row->coding)
        first = catalog_next(first);
    return row->coding && first == row;
}

/* In the room of the row's own file or record, or in more if it must. */
static bytes_t encode(const struct catalog_entry *row, json_t *value, uint8_t *buffer, size_t size)
{
    char text[8192];
    struct writer t = WRITER_ON(text), w = writer_on(buffer, size);
    struct vusim_error err = {0};
    put_text(&t, "- ");
    put_ef_value(&t, value, false);
    struct node *node = node_parse_at(writer_bytes(&t), (struct origin){0}, &err);
    if (!node || !ef_encode(row, node->children, NO_BYTES, &(struct ef_shape){row->size}, &w, &err))
        ck_abort_msg("%s: %s: %s", row->name, writer_text(&t), err.message);
    node_free(node);
    return writer_bytes(&w);
}

static void assert_round_trip(const struct catalog_entry *row, bytes_t content, bytes_t old,
                              bool must_decode)
{
    const size_t record_len = row->records > 0 && content.len <= UINT8_MAX ? content.len : 0;
    json_t *value = ef_value(row, content, record_len);
    if (json_is_null(value) ? must_decode : !value_gives(row, value, old, content, record_len))
        ck_abort_msg("%s: %s gives %s", row->name, hex_text(content),
                     json_dumps(value, JSON_ENCODE_ANY));
    json_decref(value);
}

TEST(what_a_value_gives_comes_back_whatever_the_file_held)
{
    size_t codings = 0;
    for (const struct catalog_entry *row = NULL; (row = catalog_next(row));) {
        uint8_t buffers[2][2048];
        bytes_t old = NO_BYTES;
        codings += is_first_with_its_coding(row);
        for (size_t round = 0; round < ROUNDS && is_first_with_its_coding(row); round++) {
            json_t *value = any_value(row->coding);
            uint8_t *buffer = buffers[round % 2];
            const bytes_t content = encode(row, value, buffer, sizeof buffers[0]);
            assert_round_trip(row, content, old, true);
            /* Damaged bytes need have no value, but must never have a wrong one. */
            buffer[below(min_size(content.len, 24))] ^= (uint8_t)(1U << below(8));
            assert_round_trip(row, content, old, false);
            old = content;
            json_decref(value);
        }
    }
    ck_assert_uint_gt(codings, 130);
}

TEST(every_file_has_a_value_when_new_and_when_blank)
{
    for (const struct catalog_entry *row = NULL; (row = catalog_next(row));) {
        if (!row->coding)
            continue;
        const bytes_t initial = hex(row->initial ? row->initial : "FF");
        uint8_t *content = test_alloc(row->size);
        for (size_t i = 0; i < row->size; i++)
            content[i] = initial.data[min_size(i, initial.len - 1)];
        assert_round_trip(row, bytes_at(content, row->size), NO_BYTES, true);
        memset(content, 0xFF, row->size);
        assert_round_trip(row, bytes_at(content, row->size), NO_BYTES, true);
    }
}

static void assert_distinct_names(const struct ef_field *field, json_t *seen)
{
    for (const struct ef_field *part = field->parts; part && part->kind; part++) {
        const bool shares = field->kind != EF_LIST && field_is_inline(part);
        json_t *inner = shares ? json_incref(seen) : json_object();
        if (part->name) {
            ck_assert_msg(!json_object_get(seen, part->name), "%s is there twice", part->name);
            json_object_set_new(seen, part->name, json_true());
        }
        assert_distinct_names(part, inner);
        json_decref(inner);
        if (field->kind == EF_LIST)
            break;
    }
}

TEST(no_map_has_two_fields_of_one_name)
{
    for (const struct catalog_entry *row = NULL; (row = catalog_next(row));) {
        json_t *seen = json_object();
        if (is_first_with_its_coding(row))
            assert_distinct_names(row->coding, seen);
        json_decref(seen);
    }
}
