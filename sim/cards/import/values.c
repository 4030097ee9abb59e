/* Each reader gives only the cause of a refusal, and quotes no secret. */
#include <ctype.h>
#include <inttypes.h>
#include <jansson.h>
#include <stdarg.h>
#include <stdio.h>

#include "base/secret.h"
#include "crypto/aka.h"
#include "fs/coding.h"
#include "fs/pin.h"
#include "sim/cards/import/spelling.h"
#include "sim/cards/import/subscriber.h"
#include "sim/cards/profile/mcc.h"
#include "sim/codec/keys/key.h"
#include "sim/support/console.h"
#include "sim/support/parse.h"

#define USE_THE_ORIGINAL "use the original file, or import the column as text"
#define UNLESS_IT_IS_RIGHT "use the original file or, if the value is right, put ' before it"
#define ROUNDED                                                                                    \
    "only zeros follow the 15th digit: a spreadsheet has rounded it; " UNLESS_IT_IS_RIGHT

enum {
    EF_IMSI_DIGITS = 18,
    CODE_HEX_DIGITS = 2 * PIN_LEN,
    SQN_DIGITS = 2 * AKA_SQN_LEN,
    QUOTED_MAX = 28, /* too short for a key that has slipped into another column */
};

struct reading {
    const struct subscriber *subscriber;
    enum field field;
    const char *text;
    size_t len;
    bool is_text;
};

static bool lost_zeros(const struct reading *r, const char *wanted, struct vusim_error *err)
{
    return bad_input(err, "%zu digit%s, where %s are needed: leading zeros were lost%s", r->len,
                     r->len == 1 ? "" : "s", wanted,
                     r->subscriber->row ? ", as in a spreadsheet; " USE_THE_ORIGINAL : "");
}

static bool is_number(const struct reading *r)
{
    return made_of(r->text, DECIMAL_DIGITS);
}

static bool looks_rounded(const struct reading *r)
{
    return !r->is_text && is_like_rounded_number(r->text);
}

/* Without the blanks and hyphens that group digits for the eye. */
static size_t copy_ungrouped(const char *text, char *out)
{
    size_t len = 0;
    while (*text) {
        const size_t mark = *text == '-' ? 1 : *text >= '0' && *text <= '9' ? 0 : blank_len(text);
        if (mark == 0)
            out[len++] = *text++;
        text += mark;
    }
    out[len] = '\0';
    return len;
}

static void swap_nibbles(char *digits)
{
    for (; digits[0] && digits[1]; digits += 2) {
        const char first = digits[0];
        digits[0] = digits[1];
        digits[1] = first;
    }
}

/* EF.IMSI's nine bytes, which some vendors print with each byte's digits swapped. */
static void undo_imsi_coding(char *digits)
{
    if (strncmp(digits, "809", 3) == 0)
        swap_nibbles(digits);
    uint8_t coded[EF_IMSI_DIGITS / 2];
    char imsi[IMSI_DIGITS_MAX + 1];
    struct vusim_error ignored;
    if (parse_hex_exact(digits, coded, sizeof coded, &ignored) &&
        ef_imsi_decode(BYTES_OF(coded), imsi))
        memcpy(digits, imsi, sizeof imsi);
}

static bool read_imsi(const struct reading *r, char *out, struct vusim_error *err)
{
    const char *prefixed = after_prefix(r->text, "imsi-");
    size_t len = copy_ungrouped(prefixed ? prefixed : r->text, out);
    if (len == EF_IMSI_DIGITS) {
        if (looks_rounded(r) && out[0] == '8' && !r->subscriber->facts.iccids_whole)
            return bad_input(err, ROUNDED);
        undo_imsi_coding(out);
        len = strlen(out);
    }
    if (!is_digits(out, IMSI_DIGITS_MIN, IMSI_DIGITS_MAX))
        return bad_input(err, "an IMSI has 6 to 15 digits");
    /* Only test networks' codes start with 0, and what is left of 001 is no country's. */
    if (len < IMSI_DIGITS_MAX && out[0] != '0' && !prefixed && !r->is_text && !mcc_is_assigned(out))
        return bad_input(err,
                         "%zu digits, and %.3s is no country's MCC: leading zeros were lost, as in "
                         "a spreadsheet; restore them or, if the IMSI is this short, write imsi-%s",
                         len, out, out);
    return true;
}

char luhn_digit(bytes_t digits)
{
    unsigned sum = 0;
    for (size_t i = 0; i < digits.len; i++) {
        const unsigned digit = (unsigned)(digits.data[digits.len - 1 - i] - '0');
        sum += i % 2 == 0 ? digit * 2 % 10 + digit / 5 : digit;
    }
    return (char)('0' + (10 - sum % 10) % 10);
}

/* In a long list some ICCIDs do end in zeros; their neighbours vouch for them. */
static bool iccid_was_rounded(const struct reading *r)
{
    const struct column_facts *facts = &r->subscriber->facts;
    if (!looks_rounded(r) || facts->iccids_counted)
        return false;
    const bool swapped = r->text[0] == '9';
    return !facts->iccids_whole || !(swapped || luhn_digit(bytes_at(r->text, r->len - 1)) == '0');
}

static bool read_iccid(const struct reading *r, char *out, struct vusim_error *err)
{
    if (iccid_was_rounded(r))
        return bad_input(err, ROUNDED);
    size_t len = copy_ungrouped(r->text, out);
    /* An ICCID starts with 89, so 98 is EF.ICCID's coding. */
    if (len == ICCID_DIGITS_MAX && strncmp(out, "98", 2) == 0)
        swap_nibbles(out);
    while (len > 0 && toupper((unsigned char)out[len - 1]) == 'F')
        out[--len] = '\0';
    return is_digits(out, 1, ICCID_DIGITS_MAX) || bad_input(err, "an ICCID has up to 20 digits");
}

static bool read_digits(const struct reading *r, size_t min, size_t max, const char *wanted,
                        char *out, struct vusim_error *err)
{
    if (is_number(r) && r->len < min)
        return lost_zeros(r, wanted, err);
    memcpy(out, r->text, r->len + 1);
    return is_digits(out, min, max) || bad_input(err, "%s digits are needed", wanted);
}

static bool read_mcc(const struct reading *r, char *out, struct vusim_error *err)
{
    return read_digits(r, 3, 3, "3", out, err);
}

static bool read_mnc(const struct reading *r, char *out, struct vusim_error *err)
{
    return read_digits(r, 2, 3, "2 or 3", out, err);
}

static bool read_msin(const struct reading *r, char *out, struct vusim_error *err)
{
    return read_digits(r, 1, 10, "1 to 10", out, err);
}

static bool read_routing(const struct reading *r, char *out, struct vusim_error *err)
{
    return read_digits(r, 1, ROUTING_DIGITS_MAX, "1 to 4", out, err);
}

/* Of `digits` hex digits, or of `other_digits`. */
static bool read_hex(const struct reading *r, size_t digits, size_t other_digits,
                     const char *wanted, char *out, struct vusim_error *err)
{
    if (made_of(r->text, HEX_DIGITS)) {
        if (r->len < digits && is_number(r) && r->text[r->len > 1 ? 0 : 1] != '0')
            return lost_zeros(r, wanted, err);
        memcpy(out, r->text, r->len + 1);
    } else {
        uint8_t bytes[AKA_VALUE_MAX];
        struct writer w = WRITER_ON(bytes);
        struct writer text = writer_on(out, VALUE_MAX);
        const bool parsed = parse_hex(r->text, &w, err);
        put_hex(&text, writer_bytes(&w), HEX_LOWER);
        writer_text(&text);
        WIPE(bytes);
        if (!parsed)
            return false;
    }
    const size_t len = strlen(out);
    return len == digits || len == other_digits ||
           bad_input(err, "%zu hex digits, where %s are needed%s", len, wanted,
                     len < digits ? "; were leading zeros lost, or was it cut short?" : "");
}

static bool read_key(const struct reading *r, char *out, struct vusim_error *err)
{
    /* A test key such as 1000…0 has not even 15 digits to lose. */
    if (looks_rounded(r) && !made_of(r->text + SPREADSHEET_DIGITS - 3, "0"))
        return bad_input(err, ROUNDED);
    return read_hex(r, 32, 64, "32 (or for TUAK 64)", out, err);
}

static bool read_acc(const struct reading *r, char *out, struct vusim_error *err)
{
    return read_hex(r, 4, 4, "4", out, err);
}

/* A short SQN in a list may be hex or decimal; a fresh card accepts it either way. */
static bool read_sqn(const struct reading *r, char *out, struct vusim_error *err)
{
    const char *prefixed = after_prefix(r->text, "0x");
    const char *digits = prefixed ? prefixed : r->text;
    const size_t len = strlen(digits);
    if (r->subscriber->sqn_is_fixed || len == 0 || len > SQN_DIGITS || !made_of(digits, HEX_DIGITS))
        return read_hex(r, SQN_DIGITS, SQN_DIGITS, "12", out, err);
    if (prefixed || len == SQN_DIGITS || r->subscriber->row == 0)
        memcpy(out, digits, len + 1);
    else if (len <= 8)
        out[0] = '\0';
    else
        return bad_input(err, "it may be hex or decimal; write 12 hex digits");
    return true;
}

/* OAI's tables have TS 29.505's object, as JSON. */
static bool read_sqn_or_object(const struct reading *r, char *out, struct vusim_error *err)
{
    if (r->text[0] != '{')
        return read_sqn(r, out, err);
    memcpy(out, r->text, r->len + 1);
    make_plain(out);
    json_t *object = json_loads(out, 0, NULL);
    const char *sqn = json_string_value(json_object_get(object, "sqn"));
    const struct reading inner = {r->subscriber, r->field, sqn, sqn ? strlen(sqn) : 0};
    out[0] = '\0';
    const bool ok =
        object ? inner.len == 0 || read_sqn(&inner, out, err) : bad_input(err, "it is not JSON");
    json_decref(object);
    return ok;
}

/* The old mongo shell stores every number as a double, which is exported as 97.0. */
static bool read_decimal_sqn(const struct reading *r, char *out, struct vusim_error *err)
{
    uint64_t sqn = 0;
    memcpy(out, r->text, r->len + 1);
    if (r->len > 2 && strcmp(out + r->len - 2, ".0") == 0)
        out[r->len - 2] = '\0';
    return parse_number(out, 0, AKA_SQN_MAX, &sqn, err) &&
           snprintf(out, VALUE_MAX, "%012" PRIx64, sqn) > 0;
}

static bool read_res_length(const struct reading *r, char *out, struct vusim_error *err)
{
    uint64_t bytes = 0;
    return parse_number(r->text, 4, AKA_VALUE_MAX, &bytes, err) &&
           snprintf(out, VALUE_MAX, "%" PRIu64, 8 * bytes) > 0;
}

/* Digits as they are, padded with F, or in ASCII as VERIFY sends them. */
static size_t undo_code_coding(const struct reading *r, char *out)
{
    size_t len = r->len;
    memcpy(out, r->text, len + 1);
    if (len != PIN_LEN && len != CODE_HEX_DIGITS)
        return len;
    while (len > 0 && toupper((unsigned char)out[len - 1]) == 'F')
        len--;
    out[len] = '\0';
    if (r->len == PIN_LEN)
        return len;
    for (size_t i = 0; i < len; i += 2) {
        out[i / 2] = '?';
        if (r->text[i] == '3')
            out[i / 2] = r->text[i + 1];
    }
    out[(len + 1) / 2] = '\0';
    return (len + 1) / 2;
}

static bool read_pin(const struct reading *r, char *out, struct vusim_error *err)
{
    if (is_number(r) && r->len < 4)
        return lost_zeros(r, "4 to 8", err);
    const size_t widest = r->subscriber->facts.widest[r->field];
    if (is_number(r) && !r->is_text && r->text[0] != '0' && r->len % 2 == 1 && r->len + 1 == widest)
        return bad_input(err,
                         "%zu digits among PINs of %zu: a leading zero was lost, as in a "
                         "spreadsheet; " UNLESS_IT_IS_RIGHT,
                         r->len, widest);
    undo_code_coding(r, out);
    return is_digits(out, 4, PIN_LEN) || bad_input(err, "a PIN has 4 to 8 digits");
}

static bool read_puk(const struct reading *r, char *out, struct vusim_error *err)
{
    if (is_number(r) && r->len < PIN_LEN)
        return lost_zeros(r, "8", err);
    undo_code_coding(r, out);
    return is_digits(out, PIN_LEN, PIN_LEN) || bad_input(err, "a PUK has 8 digits");
}

static bool is_plain_ascii(const char *text)
{
    while (*text > ' ' && *text < 0x7F)
        text++;
    return *text == '\0';
}

/* As hex, since it may be any eight bytes. */
static bool read_adm(const struct reading *r, char *out, struct vusim_error *err)
{
    if (r->len > PIN_LEN)
        return read_hex(r, CODE_HEX_DIGITS, CODE_HEX_DIGITS, "16 (or 8 characters)", out, err);
    if (r->len < PIN_LEN && is_number(r) && r->text[0] != '0' && !r->is_text)
        return bad_input(err,
                         "%zu digits, where 8 are usual: leading zeros were lost, as in a "
                         "spreadsheet; " UNLESS_IT_IS_RIGHT,
                         r->len);
    if (!is_plain_ascii(r->text) || (r->len < PIN_LEN && !is_digits(r->text, 4, PIN_LEN)))
        return bad_input(err, "an ADM key has 8 characters, or 16 hex digits");
    struct writer w = writer_on(out, VALUE_MAX);
    put_hex(&w, bytes_at(r->text, r->len), HEX_LOWER);
    put_fill(&w, 'f', CODE_HEX_DIGITS - w.len);
    writer_text(&w);
    return true;
}

/* In any form but a file's name, which the tool that wrote it would not take either. */
static bool read_public_key(const struct reading *r, char *out, struct vusim_error *err)
{
    struct home_key key = {0};
    const bool parsed = key_parse(bytes_at(r->text, r->len), KEY_PUBLIC, &key, err);
    struct writer w = writer_on(out, VALUE_MAX);
    put_hex(&w, parsed ? home_key_bytes(&key) : NO_BYTES, HEX_LOWER);
    writer_text(&w);
    return parsed;
}

struct word {
    enum field field;
    const char *meaning;
    const char *spellings;
};

static const struct word words[] = {
    {FIELD_ALGORITHM, "milenage", "milenage mil"},
    {FIELD_ALGORITHM, "xor", "xor xor3g xor-3g test"},
    {FIELD_ALGORITHM, "tuak", "tuak"},
    {FIELD_OP_TYPE, "op", "op top"},
    {FIELD_OP_TYPE, "opc", "opc topc"},
    {FIELD_MNC_LENGTH, "2", "2"},
    {FIELD_MNC_LENGTH, "3", "3"},
    {FIELD_SCHEME, "null", "0 null"},
    {FIELD_SCHEME, "A", "1 a"},
    {FIELD_SCHEME, "B", "2 b"},
};

static bool read_word(const struct reading *r, char *out, struct vusim_error *err)
{
    char choices[64];
    struct writer w = WRITER_ON(choices);
    for (const struct word *word = words; word < words + COUNT_OF(words); word++) {
        if (word->field != r->field)
            continue;
        if (is_one_of(r->text, word->spellings)) {
            memcpy(out, word->meaning, strlen(word->meaning) + 1);
            return true;
        }
        put_text(&w, w.len > 0 ? " or " : "");
        put_bytes(&w, bytes_at(word->spellings, strcspn(word->spellings, " ")));
    }
    return bad_input(err, "it must be %s", writer_text(&w));
}

static const struct {
    /* NULL leaves the value to the profile's own checks. */
    bool (*read)(const struct reading *r, char *out, struct vusim_error *err);
    bool secret;
} readers[FIELD_COUNT] = {
    [FIELD_IMSI] = {read_imsi},
    [FIELD_MCC] = {read_mcc},
    [FIELD_MNC] = {read_mnc},
    [FIELD_MSIN] = {read_msin},
    [FIELD_MNC_LENGTH] = {read_word},
    [FIELD_ICCID] = {read_iccid},
    [FIELD_ACC] = {read_acc},
    [FIELD_ALGORITHM] = {read_word},
    [FIELD_K] = {read_key, true},
    [FIELD_OP] = {read_key, true},
    [FIELD_OPC] = {read_key, true},
    [FIELD_OP_TYPE] = {read_word},
    [FIELD_OP_OR_OPC] = {read_key, true},
    [FIELD_RES_LENGTH] = {read_res_length},
    [FIELD_SQN] = {read_sqn_or_object},
    [FIELD_SQN_DECIMAL] = {read_decimal_sqn},
    [FIELD_SQN_USED] = {read_sqn},
    [FIELD_PIN1] = {read_pin, true},
    [FIELD_PUK1] = {read_puk, true},
    [FIELD_PIN2] = {read_pin, true},
    [FIELD_PUK2] = {read_puk, true},
    [FIELD_ADM1] = {read_adm, true},
    [FIELD_ROUTING_INDICATOR] = {read_routing},
    [FIELD_SCHEME] = {read_word},
    [FIELD_PUBLIC_KEY] = {read_public_key, true},
};

static bool read_as_field(const struct reading *r, char *out, struct vusim_error *err)
{
    if (r->len >= VALUE_MAX)
        return bad_input(err, "longer than %d bytes", VALUE_MAX - 1);
    if (!readers[r->field].read) {
        memcpy(out, r->text, r->len + 1);
        return true;
    }
    const bool is_spared = (r->is_text && r->subscriber->row) || r->field == FIELD_SQN_DECIMAL;
    const char *damage = is_spared ? NULL : number_damage(r->text);
    if (damage)
        return bad_input(err, "a spreadsheet has %s; " USE_THE_ORIGINAL, damage);
    return readers[r->field].read(r, out, err);
}

bool value_read(const struct subscriber *subscriber, enum field field, char out[VALUE_MAX],
                struct vusim_error *err)
{
    const struct value *value = &subscriber->values[field];
    const struct reading r = {subscriber, field, value->text, strlen(value->text), value->is_text};
    if (read_as_field(&r, out, err))
        return true;
    if (readers[field].secret || r.len > QUOTED_MAX)
        return bad_value(subscriber, field, err, "%s", err->message);
    char quoted[4 * QUOTED_MAX + 1];
    struct writer w = WRITER_ON(quoted);
    put_printable(&w, bytes_at(r.text, r.len));
    return bad_value(subscriber, field, err, "'%s': %s", writer_text(&w), err->message);
}

bool is_unwanted(const struct subscriber *subscriber, const char *wanted)
{
    char imsi[VALUE_MAX];
    struct vusim_error ignored;
    return wanted && value_given(subscriber, FIELD_IMSI) &&
           value_read(subscriber, FIELD_IMSI, imsi, &ignored) && strcmp(imsi, wanted) != 0;
}

void value_error(const struct subscriber *subscriber, enum field field, struct vusim_error *err,
                 const char *format, ...)
{
    char cause[sizeof err->message];
    va_list args;
    va_start(args, format);
    vsnprintf(cause, sizeof cause, format, args);
    va_end(args);
    char row[32] = "";
    if (subscriber->row > 0)
        snprintf(row, sizeof row, "row %zu, ", subscriber->row);
    const struct value *value = &subscriber->values[field];
    error_set(err, VUSIM_BAD_INPUT, "%s:%zu: %s%s: %s", subscriber->file, value->line, row,
              value->label, cause);
}
