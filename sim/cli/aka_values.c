#include "sim/cli/aka_values.h"

#include <stdio.h>
#include <unistd.h>

#include "sim/cli/subscriber.h"
#include "sim/codec/log_lines.h"
#include "sim/support/text/text.h"

/* The operand may be the header itself. */
static bool read_file(const char *operand, struct aka_values *values, struct plmn *home,
                      struct vusim_error *err)
{
    const bool is_text = strchr(operand, '=') && access(operand, F_OK) != 0;
    struct text *text = is_text ? text_from_bytes("the header", bytes_of_text(operand), err)
                                : text_open(operand, err);
    if (!text)
        return false;
    unsigned taken = 0;
    enum next next;
    for (char *line; (next = text_next_line(text, &line, err)) == NEXT_ITEM;) {
        struct log_line read;
        log_line_read(line, &read);
        if (read.has_suci)
            *home = read.suci.plmn;
        const struct aka_values before = *values;
        const unsigned now = aka_values_take(values, line);
        /* What came with an earlier challenge is not this one's. */
        if (now & taken & 1U << VALUE_RAND &&
            !bytes_equal(aka_value_of(&before, VALUE_RAND), aka_value_of(values, VALUE_RAND)))
            for (enum aka_value_name name = 0; name < VALUE_COUNT; name++)
                values->values[name].len = now & 1U << name ? values->values[name].len : 0;
        taken |= now;
    }
    const bool ok = next == NEXT_END &&
                    (taken != 0 ||
                     bad_input(err, "%s has no nonce, RAND, AUTN, AUTS or RES*", text_name(text)));
    text_close(text);
    return ok;
}

/* Base64 is taken where the value is not hex. */
static bool read_option(const struct cli_args *args, const char *option, enum aka_value_name name,
                        struct aka_values *values, struct vusim_error *err)
{
    const char *given = cli_value(args, option);
    struct writer w = WRITER_ON(values->values[name].data);
    if (!given)
        return true;
    const bool has_mac = name == VALUE_AUTN || name == VALUE_AUTS;
    if (has_mac
            ? cli_token(args, option, AKA_SQN_LEN + (name == VALUE_AUTN ? AKA_AMF_LEN : 0), &w, err)
            : cli_hex(args, option, writer_reserve(&w, AKA_RAND_LEN), AKA_RAND_LEN, err)) {
        values->values[name].len = w.len;
        return true;
    }
    w = WRITER_ON(values->values[name].data);
    if (!given[strspn(given, "0123456789abcdefABCDEF")] ||
        !put_from_base64(&w, bytes_of_text(given)) || !aka_value_fits(name, w.len))
        return false;
    *err = (struct vusim_error){0};
    values->values[name].len = w.len;
    return true;
}

static bool read_nonce(const char *nonce, struct aka_values *values, struct vusim_error *err)
{
    char line[512];
    snprintf(line, sizeof line, "nonce=%s", nonce);
    return aka_values_take(values, line) != 0 ||
           bad_input(err, "--nonce: this is not 32 bytes or more in base64");
}

bool cli_aka_values(const struct cli_args *args, struct aka_values *values, struct plmn *home,
                    struct vusim_error *err)
{
    static const char *const options[VALUE_COUNT] = {[VALUE_RAND] = "rand",
                                                     [VALUE_AUTN] = "autn",
                                                     [VALUE_AUTS] = "auts",
                                                     [VALUE_RES_STAR] = "res-star",
                                                     [VALUE_HXRES_STAR] = "hxres-star"};
    if ((args->operand_count > 0 && !read_file(args->operands[0], values, home, err)) ||
        (cli_has(args, "nonce") && !read_nonce(cli_value(args, "nonce"), values, err)))
        return false;
    size_t to_check = 0;
    for (enum aka_value_name name = 0; name < VALUE_COUNT; name++) {
        if (options[name] && !read_option(args, options[name], name, values, err))
            return false;
        to_check += name != VALUE_RAND && name != VALUE_HXRES_STAR ? values->values[name].len : 0;
    }
    return (values->values[VALUE_RAND].len > 0 || cli_require(args, "rand", err)) &&
           (to_check > 0 ||
            bad_input(err, "aka explain needs --autn or --auts, or else --res-star"));
}
