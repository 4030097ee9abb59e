#include "sim/cli/bit_string.h"

#include <inttypes.h>
#include <stdlib.h>

#include "base/secret.h"
#include "sim/cli/fields.h"
#include "sim/support/console.h"
#include "sim/support/parse.h"
#include "sim/support/text/text.h"

enum {
    STDIN_MAX = 16 << 20 /* characters */
};

static bool parse_data(const char *const *texts, size_t count, struct bit_string *string,
                       struct vusim_error *err)
{
    size_t room = 1;
    for (size_t i = 0; i < count; i++)
        room += strlen(texts[i]) / 2;
    string->data = malloc(room);
    if (!string->data)
        return out_of_memory(err);
    struct writer w = writer_on(string->data, room);
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++)
        ok = parse_hex(texts[i], &w, err);
    string->len = w.len;
    if (!ok)
        error_prefix(err, "the data: ");
    return ok;
}

static bool read_data(const struct cli_args *args, struct bit_string *string,
                      struct vusim_error *err)
{
    if (args->operand_count > 1 || strcmp(args->operands[0], "-") != 0)
        return parse_data((const char *const *)args->operands, args->operand_count, string, err);
    struct text *input = text_open("-", err);
    bytes_t all;
    const bool ok = input && text_rest(input, STDIN_MAX, &all, err) &&
                    parse_data(&(const char *){(const char *)all.data}, 1, string, err);
    text_close(input);
    return ok;
}

bool bit_string_read(const struct cli_args *args, struct bit_string *string,
                     struct vusim_error *err)
{
    *string = (struct bit_string){0};
    uint64_t count = 0, direction = 0;
    if (!cli_require(args, "key", err) || !cli_require(args, "count", err) ||
        !cli_require(args, "direction", err) ||
        !cli_hex(args, "key", string->key, sizeof string->key, err) ||
        !cli_hex_number(args, "count", sizeof string->count, &count, err) ||
        !cli_number(args, "direction", 0, 1, &direction, err) || !read_data(args, string, err))
        return false;
    uint64_t bits = 8 * (uint64_t)string->len;
    if (!cli_number(args, "bits", 0, UINT32_MAX, &bits, err))
        return false;
    string->count = (uint32_t)count;
    string->direction = (uint8_t)direction;
    string->bits = (uint32_t)bits;
    return (bits + 7) / 8 <= string->len ||
           bad_input(err, "--bits %" PRIu64 " needs %" PRIu64 " bytes of data, but there are %zu",
                     bits, (bits + 7) / 8, string->len);
}

void bit_string_free(struct bit_string *string)
{
    secret_wipe(string->data, string->len);
    free(string->data);
    WIPE(*string);
}

bool bit_string_print(const struct cli_args *args, const char *key, bytes_t value,
                      struct vusim_error *err)
{
    if (!cli_has(args, "json")) {
        print_hex(stdout, value, HEX_LOWER);
        putchar('\n');
        return true;
    }
    struct writer w = writer_on(malloc(2 * value.len + 1), 2 * value.len + 1);
    if (!w.data)
        return out_of_memory(err);
    put_hex(&w, value, HEX_LOWER);
    const bool ok = cli_print_json(json_pack("{ss}", key, writer_text(&w)), err);
    free(w.data);
    return ok;
}
