#include "sim/script/pysim/decoded.h"

#include <jansson.h>
#include <stdlib.h>

#include "apdu/tlv.h"
#include "fs/coding.h"
#include "sim/script/value.h"
#include "sim/support/parse.h"

enum {
    TAG_SCHEMES = 0xA0, /* TS 31.102 4.4.11.8 */
    TAG_KEYS = 0xA1,
    TAG_KEY_ID = 0x80,
    TAG_KEY = 0x81,
    SCHEMES_MAX = 127,
};

static bool unfit(const json_error_t *error, struct vusim_error *err)
{
    return bad_input(err, "the JSON does not suit the file: %.100s", error->text);
}

static bool is_byte(json_int_t number)
{
    return number >= 0 && number <= UINT8_MAX;
}

static bool write_bytes(const struct draft *draft, bool fills)
{
    draft->statement->kind = STATEMENT_UPDATE_BINARY;
    draft->statement->content = writer_bytes(draft->bytes);
    draft->statement->count = fills;
    return true;
}

/* The least priority number comes first, and equal ones keep their order. */
static bool put_schemes(struct writer *w, json_t *list, struct vusim_error *err)
{
    struct scheme {
        json_int_t priority, identifier, key_index;
    } schemes[SCHEMES_MAX];
    const size_t count = json_array_size(list);
    if (!json_is_array(list) || count > SCHEMES_MAX)
        return bad_input(err, "prot_scheme_id_list must be a list of up to %d", SCHEMES_MAX);
    for (size_t i = 0; i < count; i++) {
        json_error_t error;
        struct scheme next;
        if (json_unpack_ex(json_array_get(list, i), &error, JSON_STRICT, "{sI sI sI}", "priority",
                           &next.priority, "identifier", &next.identifier, "key_index",
                           &next.key_index) != 0)
            return unfit(&error, err);
        if (!is_byte(next.identifier) || !is_byte(next.key_index))
            return bad_input(err, "an identifier and a key_index are from 0 to 255");
        size_t at = i;
        for (; at > 0 && schemes[at - 1].priority > next.priority; at--)
            schemes[at] = schemes[at - 1];
        schemes[at] = next;
    }
    const size_t opened = tlv_open(w, TAG_SCHEMES);
    for (size_t i = 0; i < count; i++) {
        put_byte(w, (uint8_t)schemes[i].identifier);
        put_byte(w, (uint8_t)schemes[i].key_index);
    }
    tlv_close(w, opened);
    return true;
}

static bool put_keys(struct writer *w, json_t *list, struct vusim_error *err)
{
    if (!json_is_array(list))
        return bad_input(err, "hnet_pubkey_list must be a list");
    const size_t opened = tlv_open(w, TAG_KEYS);
    for (size_t i = 0; i < json_array_size(list); i++) {
        json_error_t error;
        json_int_t id = 0;
        const char *key = NULL;
        if (json_unpack_ex(json_array_get(list, i), &error, JSON_STRICT, "{sI ss}",
                           "hnet_pubkey_identifier", &id, "hnet_pubkey", &key) != 0)
            return unfit(&error, err);
        if (!is_byte(id))
            return bad_input(err, "an hnet_pubkey_identifier is from 0 to 255");
        tlv_put_number(w, TAG_KEY_ID, 1, (uint64_t)id);
        const size_t key_opened = tlv_open(w, TAG_KEY);
        if (!parse_hex(key, w, err))
            return false;
        tlv_close(w, key_opened);
    }
    tlv_close(w, opened);
    return true;
}

static bool take_calc_info(json_t *json, const struct draft *draft, struct vusim_error *err)
{
    json_error_t error;
    json_t *schemes = NULL, *keys = NULL;
    if (json_unpack_ex(json, &error, JSON_STRICT, "{so so}", "prot_scheme_id_list", &schemes,
                       "hnet_pubkey_list", &keys) != 0)
        return unfit(&error, err);
    return put_schemes(draft->bytes, schemes, err) && put_keys(draft->bytes, keys, err) &&
           write_bytes(draft, true);
}

static bool take_routing_indicator(json_t *json, const struct draft *draft, struct vusim_error *err)
{
    json_error_t error;
    const char *digits = NULL, *rfu = "";
    if (json_unpack_ex(json, &error, JSON_STRICT, "{ss s?s}", "routing_indicator", &digits, "rfu",
                       &rfu) != 0)
        return unfit(&error, err);
    /* pySim shows the filler too. */
    const size_t len = strspn(digits, "0123456789");
    if (len == 0 || strlen(digits) > ROUTING_DIGITS_MAX || digits[len + strspn(digits + len, "fF")])
        return bad_input(err, "a routing indicator has 1 to 4 digits");
    for (size_t i = 0; i < ROUTING_DIGITS_MAX; i += 2) {
        const unsigned low = i < len ? (unsigned)(digits[i] - '0') : 0x0F;
        const unsigned high = i + 1 < len ? (unsigned)(digits[i + 1] - '0') : 0x0F;
        put_byte(draft->bytes, (uint8_t)(high << 4 | low));
    }
    return parse_hex(rfu, draft->bytes, err) && write_bytes(draft, false);
}

/* TS 31.102 4.4.11.10; pySim puts the object in a list. */
static bool take_supi_nai(json_t *json, const struct draft *draft, struct vusim_error *err)
{
    static const char *const names[] = {"network_specific_identifier", "global_line_identifier",
                                        "global_cable_identifier"};
    const json_t *object = json_array_size(json) == 1 ? json_array_get(json, 0) : json;
    for (uint32_t i = 0; json_object_size(object) == 1 && i < COUNT_OF(names); i++) {
        const char *nai = json_string_value(json_object_get(object, names[i]));
        if (nai) {
            tlv_put(draft->bytes, 0x80 + i, bytes_of_text(nai));
            return write_bytes(draft, true);
        }
    }
    return bad_input(err, "the JSON must have one of %s, %s and %s", names[0], names[1], names[2]);
}

/* Fields that vusim's own values have too. A field with no name there must keep its default. */
static const struct field {
    const char *file, *theirs, *ours;
} fields[] = {
    {"EF.IMSI", "imsi", ""},
    {"EF.ICCID", "iccid", ""},
    {"EF.AD", "mnc_len", "mnc_length"},
    {"EF.SPN", "spn", "name"},
    {"EF.SPN", "show_in_hplmn", "show_plmn_at_home"},
    {"EF.SPN", "hide_in_oplmn", "hide_name_when_roaming"},
    {"EF.SPN", "rfu", NULL},
};

static const struct field *field_of(const struct catalog_entry *file, const char *name)
{
    for (size_t i = 0; i < COUNT_OF(fields); i++)
        if (strcmp(file->name, fields[i].file) == 0 && (!name || !strcmp(name, fields[i].theirs)))
            return &fields[i];
    return NULL;
}

static bool rename_fields(const struct catalog_entry *file, json_t *json, json_t **value,
                          struct vusim_error *err)
{
    for (void *at = json_object_iter(json); at; at = json_object_iter_next(json, at)) {
        const struct field *field = field_of(file, json_object_iter_key(at));
        json_t *given = json_object_iter_value(at);
        if (!field || (!field->ours && !(json_is_integer(given) && json_integer_value(given) == 0)))
            return bad_input(err,
                             "vusim cannot write the field '%.40s' of %s from pySim's JSON; use "
                             "--json-path %s, or update_binary",
                             json_object_iter_key(at), file->name, field_of(file, NULL)->theirs);
        if (field->ours && *field->ours) {
            json_object_set(*value, field->ours, given);
        } else if (field->ours) {
            json_decref(*value);
            *value = json_incref(given);
        }
    }
    return json_object_size(json) > 0 || bad_input(err, "the JSON must be an object with fields");
}

/* JSON is YAML, and so a value for `update`. */
static bool take_fields(const struct catalog_entry *file, json_t *json, const struct draft *draft,
                        struct vusim_error *err)
{
    json_t *value = json_object();
    char *text = NULL;
    bool ok = rename_fields(file, json, &value, err);
    if (ok && !(text = json_dumps(value, JSON_ENCODE_ANY)))
        ok = out_of_memory(err);
    if (ok) {
        put_text(draft->bytes, text);
        draft->statement->kind = STATEMENT_UPDATE;
        draft->statement->value = writer_text(draft->bytes);
        ok = value_check(file, draft->statement->value, err);
    }
    free(text);
    json_decref(value);
    return ok;
}

static bool take_json(const struct catalog_entry *file, json_t *json, bool is_part,
                      const struct draft *draft, struct vusim_error *err)
{
    const char *raw = json_string_value(json_object_get(json, "raw"));
    if (raw && json_object_size(json) == 1) /* how pySim shows a file that it cannot decode */
        return parse_hex(raw, draft->bytes, err) && write_bytes(draft, false);
    const char *name = file ? file->name : "this file";
    if (strcmp(name, "EF.Routing_Indicator") == 0)
        return take_routing_indicator(json, draft, err);
    if (strcmp(name, "EF.SUCI_Calc_Info") == 0)
        return is_part ? bad_input(err, "vusim takes no --json-path for %s; give all of it", name)
                       : take_calc_info(json, draft, err);
    if (strcmp(name, "EF.SUPI_NAI") == 0)
        return take_supi_nai(json, draft, err);
    if (file && field_of(file, NULL))
        return take_fields(file, json, draft, err);
    return bad_input(err, "vusim has no update_binary_decoded for %s; use update_binary", name);
}

bool pysim_decoded_parse(const struct catalog_entry *file, const char *field, const char *text,
                         const struct draft *draft, struct vusim_error *err)
{
    json_error_t error;
    json_t *json = json_loads(text, JSON_DECODE_ANY | JSON_REJECT_DUPLICATES, &error);
    if (!json) /* jansson's message would quote what may be a key */
        return bad_input(err, "the JSON is malformed at its character %d; put it in single quotes",
                         error.column);
    if (field)
        json = json_pack("{so}", strncmp(field, "$.", 2) == 0 ? field + 2 : field, json);
    const bool ok = take_json(file, json, field != NULL, draft, err);
    json_decref(json);
    return ok && (!draft->bytes->overflow || bad_input(err, "the contents are too long"));
}
