#include "sim/cli/fields.h"

#include <inttypes.h>
#include <stdlib.h>
#include <strings.h>

#include "base/secret.h"
#include "sim/support/parse.h"

bool cli_hex_bytes(const struct cli_args *args, const char *name, struct writer *out,
                   struct vusim_error *err)
{
    const char *text = cli_value(args, name);
    if (!text || (parse_hex(text, out, err) && (out->len > 0 || bad_input(err, "no hex digits"))))
        return true;
    error_prefix(err, "--%s: ", name);
    return false;
}

bool cli_hex_number(const struct cli_args *args, const char *name, size_t len, uint64_t *out,
                    struct vusim_error *err)
{
    const char *text = cli_value(args, name);
    if (!text)
        return true;
    const char *digits = strncasecmp(text, "0x", 2) == 0 ? text + 2 : text;
    const size_t count = strspn(digits, "0123456789abcdefABCDEF");
    if (count > 0 && count <= 2 * len && digits[count] == '\0') {
        *out = strtoull(digits, NULL, 16);
        return true;
    }
    uint8_t bytes[sizeof *out];
    if (!cli_hex(args, name, bytes, len, err))
        return false;
    *out = bytes_number(bytes_at(bytes, len));
    return true;
}

struct fields fields_begin(const struct cli_args *args)
{
    const bool json = cli_has(args, "json");
    return (struct fields){json, json ? json_object() : NULL};
}

void field_json(struct fields *fields, const char *key, json_t *value)
{
    if (json_object_set_new(fields->object, key, value) == 0)
        return;
    json_decref(fields->object);
    fields->object = NULL;
}

void field_text(struct fields *fields, const char *key, const char *label, const char *text)
{
    if (!fields->json)
        printf("%-10s %s\n", label, text);
    else if (key)
        field_json(fields, key, json_string(text));
}

void field_hex(struct fields *fields, const char *key, const char *label, bytes_t value)
{
    char text[2 * 64 + 1];
    struct writer w = WRITER_ON(text);
    put_hex(&w, value, HEX_LOWER);
    field_text(fields, key, label, writer_text(&w));
    WIPE(text);
}

void field_sqn(struct fields *fields, const char *key, const char *label, uint64_t sqn)
{
    char text[64];
    const int len = snprintf(text, sizeof text, "%012" PRIx64, sqn);
    if (!fields->json)
        snprintf(text + len, sizeof text - (size_t)len, " (decimal %" PRIu64 ")", sqn);
    field_text(fields, key, label, text);
    snprintf(text, sizeof text, "%s_decimal", key);
    field_json(fields, text, json_integer((json_int_t)sqn));
}

bool fields_end(struct fields *fields, struct vusim_error *err)
{
    return !fields->json || cli_print_json(fields->object, err);
}
