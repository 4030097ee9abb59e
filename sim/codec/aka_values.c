#include "sim/codec/aka_values.h"

#include <ctype.h>
#include <mbedtls/base64.h>
#include <strings.h>

enum {
    USUAL_LEN = 16,
    USUAL_AUTS_LEN = 14,
    NONCE_MAX = 256, /* a server may add data of its own (RFC 3310 3.2) */
};

static const char base64_digits[] =
    "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/=";

static const struct label {
    const char *word;
    enum aka_value_name name;
} labels[] = {
    {"rand", VALUE_RAND},         {"autn", VALUE_AUTN},        {"auts", VALUE_AUTS},
    {"res*", VALUE_RES_STAR},     {"resstar", VALUE_RES_STAR}, {"hres*", VALUE_HRES_STAR},
    {"hxres*", VALUE_HXRES_STAR}, {"nonce", VALUE_COUNT},
};

bool put_from_base64(struct writer *w, bytes_t text)
{
    size_t len = 0;
    if (text.len == 0 || text.len % 4 != 0 ||
        mbedtls_base64_decode(w->data + w->len, w->capacity - w->len, &len, text.data, text.len) !=
            0)
        return false;
    w->len += len;
    return true;
}

/* TUAK's MACs may be longer. */
bool aka_value_fits(enum aka_value_name name, size_t len)
{
    const size_t usual = name == VALUE_AUTS ? USUAL_AUTS_LEN : USUAL_LEN;
    const bool has_mac = name == VALUE_AUTN || name == VALUE_AUTS;
    return len == usual || (has_mac && (len == usual + 8 || len == usual + 24));
}

static unsigned keep(struct aka_values *values, enum aka_value_name name, bytes_t value)
{
    if (!aka_value_fits(name, value.len))
        return 0;
    bytes_copy(values->values[name].data, value);
    values->values[name].len = value.len;
    return 1U << name;
}

/* Packed, or in groups that one space or colon sets apart. */
static void put_hex_run(struct writer *w, const char *text, size_t most)
{
    while (w->len < most && hex_digit(text[0]) >= 0 && hex_digit(text[1]) >= 0) {
        put_from_hex(w, bytes_at(text, 2));
        text += text[2] == ' ' || text[2] == ':' ? 3 : 2;
    }
}

static unsigned take_value(struct aka_values *values, enum aka_value_name name, const char *text)
{
    uint8_t buffer[NONCE_MAX];
    struct writer w = WRITER_ON(buffer);
    const bytes_t word = bytes_at(text, strspn(text, base64_digits));
    if (name == VALUE_COUNT) {
        if (!put_from_base64(&w, word) || w.len < 2 * (size_t)USUAL_LEN)
            return 0;
        return keep(values, VALUE_RAND, bytes_at(buffer, USUAL_LEN)) |
               keep(values, VALUE_AUTN, bytes_at(buffer + USUAL_LEN, USUAL_LEN));
    }
    text += strncasecmp(text, "0x", 2) == 0 ? 2 : 0;
    const size_t packed = strspn(text, "0123456789abcdefABCDEF") / 2;
    const size_t usual = name == VALUE_AUTS ? USUAL_AUTS_LEN : USUAL_LEN;
    put_hex_run(&w, text, min_size(packed > usual ? packed : usual, sizeof buffer));
    const unsigned taken = keep(values, name, writer_bytes(&w));
    w = WRITER_ON(buffer);
    return taken || !put_from_base64(&w, word) ? taken : keep(values, name, writer_bytes(&w));
}

static unsigned take_dump(struct aka_values *values, const char *line)
{
    const char *start = strstr(line, "0000: ");
    if (values->dumps_left == 0 || !start) {
        values->dumps_left = 0;
        return 0;
    }
    values->dumps_left--;
    return take_value(values, values->dumped++, start + strlen("0000: "));
}

static unsigned take_labelled(struct aka_values *values, const char *at)
{
    for (const struct label *label = labels; label < labels + COUNT_OF(labels); label++) {
        const size_t len = strlen(label->word);
        if (strncasecmp(at, label->word, len) != 0 || isalnum((unsigned char)at[len]))
            continue;
        const char *value = at + len + strspn(at + len, " \t:=[]\"'");
        if (!*value && label->name != VALUE_COUNT) {
            values->dumped = label->name;
            values->dumps_left = 1;
        }
        return take_value(values, label->name, value);
    }
    return 0;
}

unsigned aka_values_take(struct aka_values *values, const char *line)
{
    unsigned taken = take_dump(values, line);
    if (taken)
        return taken;
    /* What Open5GS's AMF calls so is a wrong RES*, and no fault of a MAC. */
    if (strstr(line, "] MAC failure")) {
        values->dumped = VALUE_RES_STAR;
        values->dumps_left = 3;
    }
    const char *received = strstr(line, "HRES* Validation Failure (received: "); /* free5GC */
    const char *expected = received ? strstr(received, "expected: ") : NULL;
    if (expected)
        return take_value(values, VALUE_HRES_STAR, strchr(received, ':') + 2) |
               take_value(values, VALUE_HXRES_STAR, strchr(expected, ':') + 2);
    for (const char *at = line; *at; at++)
        if (strchr("rahnRAHN", *at) && (at == line || !isalnum((unsigned char)at[-1])))
            taken |= take_labelled(values, at);
    return taken;
}
