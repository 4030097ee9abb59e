#include "sim/codec/ef/digits.h"

#include <ctype.h>

#include "fs/coding.h"
#include "sim/support/console.h"

enum {
    FILLER = 0x0F,
    TON_MASK = 0x70, /* TS 24.008 10.5.4.7 */
    TON_INTERNATIONAL = 0x10,
    TON_NPI_UNKNOWN = 0x81,
    TON_NPI_INTERNATIONAL = 0x91,
    DIALLED_MAX = 20,
    ZONE_NEGATIVE = 0x08,
    ZONE_QUARTERS_MAX = 79,
};

/* What each nibble stands for; a space for nothing. TS 31.102 table 4.4 has the last. */
static const char decimal[] = "0123456789", wild[] = "0123456789   D", dialled[] = "0123456789*#p?";

/* False if a nibble is not in the alphabet, or follows the filler. */
static bool put_characters(struct writer *w, bytes_t bcd, const char *alphabet)
{
    bool ended = false;
    for (size_t i = 0; i < 2 * bcd.len; i++) {
        const unsigned nibble = i % 2 ? bcd.data[i / 2] >> 4 : bcd.data[i / 2] & 0x0FU;
        if (nibble != FILLER && (ended || nibble >= strlen(alphabet) || alphabet[nibble] == ' '))
            return false;
        ended = nibble == FILLER;
        if (!ended)
            put_byte(w, (uint8_t)alphabet[nibble]);
    }
    return true;
}

static bool put_nibbles(struct writer *w, const char *text, const char *alphabet)
{
    if (text[strspn(text, alphabet)] != '\0' || strchr(text, ' '))
        return false;
    for (size_t i = 0, len = strlen(text); i < len; i += 2) {
        const ptrdiff_t high = i + 1 < len ? strchr(alphabet, text[i + 1]) - alphabet : FILLER;
        put_byte(w, (uint8_t)(high << 4 | (strchr(alphabet, text[i]) - alphabet)));
    }
    return true;
}

bool read_digits(const struct ef_field *field, bytes_t bytes, struct reading *reading)
{
    (void)field;
    return put_characters(&reading->text, bytes, decimal);
}

const char *write_digits(const struct writing *writing, struct writer *w)
{
    if (!*writing->text || strlen(writing->text) < writing->field->initial)
        return "has too few digits";
    return put_nibbles(w, writing->text, decimal) ? NULL : "must be decimal digits";
}

bool read_imsi(const struct ef_field *field, bytes_t bytes, struct reading *reading)
{
    (void)field;
    char imsi[IMSI_DIGITS_MAX + 1];
    if (!ef_imsi_decode(bytes, imsi))
        return false;
    put_text(&reading->text, imsi);
    return true;
}

const char *write_imsi(const struct writing *writing, struct writer *w)
{
    if (!is_digits(writing->text, IMSI_DIGITS_MIN, IMSI_DIGITS_MAX))
        return "an IMSI has 6 to 15 digits";
    ef_imsi_put(w, writing->text);
    return NULL;
}

static const char *plmn_alphabet(const struct ef_field *field)
{
    return field->form == AS_PLMN ? decimal : wild;
}

/* TS 24.008 10.5.1.3: the MNC's third digit follows the MCC. */
bool read_plmn(const struct ef_field *field, bytes_t bytes, struct reading *reading)
{
    char first[5], last[3];
    struct writer f = WRITER_ON(first), l = WRITER_ON(last);
    const bool is_plmn = put_characters(&f, bytes_slice(bytes, 0, 2), plmn_alphabet(field)) &&
                         put_characters(&l, bytes_from(bytes, 2), plmn_alphabet(field)) &&
                         f.len >= 3 && l.len >= 2;
    /* Cards mark a deleted location by its MCC alone, and leave anything in the MNC. */
    reading->damaged = !is_plmn && (bytes_number(bytes) & 0xFF0F00) != 0xFF0F00;
    if (!is_plmn)
        put_hex(&reading->text, bytes, HEX_UPPER);
    else
        put_format(&reading->text, "%.3s-%s%s", first, writer_text(&l), writer_text(&f) + 3);
    return true;
}

const char *write_plmn(const struct writing *writing, struct writer *w)
{
    const char *text = writing->text, *alphabet = plmn_alphabet(writing->field);
    const size_t len = strlen(text);
    if ((len == 6 || len == 7) && text[3] == '-' &&
        put_nibbles(w, (const char[]){text[0], text[1], text[2], text[6], '\0'}, alphabet) &&
        put_nibbles(w, (const char[]){text[4], text[5], '\0'}, alphabet))
        return NULL;
    return "a PLMN is MCC-MNC, with an MCC of 3 digits and an MNC of 2 or 3, as in 310-260";
}

bool read_mcc(const struct ef_field *field, bytes_t bytes, struct reading *reading)
{
    (void)field;
    return put_characters(&reading->text, bytes, wild) && reading->text.len == 3;
}

const char *write_mcc(const struct writing *writing, struct writer *w)
{
    return strlen(writing->text) == 3 && put_nibbles(w, writing->text, wild)
               ? NULL
               : "an MCC has 3 digits, with D for any digit";
}

/* TS 31.102 4.4.2.3; TS 23.040 9.1.2.5 for a TP address. */
bool read_dialling(const struct ef_field *field, bytes_t bytes, struct reading *reading)
{
    if (bytes.len < 2)
        return false;
    const size_t stated = bytes.data[0];
    const size_t len = field->form == AS_TP_ADDRESS ? (stated + 1) / 2 : stated - (stated > 0);
    reading->coding = bytes.data[1];
    reading->used = 2 + len;
    if ((reading->coding & TON_MASK) == TON_INTERNATIONAL)
        put_byte(&reading->text, '+');
    return reading->used <= bytes.len &&
           put_characters(&reading->text, bytes_slice(bytes, 2, len), dialled);
}

const char *write_dialling(const struct writing *writing, struct writer *w)
{
    const bool international = writing->text[0] == '+';
    const char *digits = writing->text + international;
    const size_t len = strlen(digits);
    int coding = writing->coding;
    if (coding == CODING_USUAL)
        coding = international ? TON_NPI_INTERNATIONAL : TON_NPI_UNKNOWN;
    if (international != ((coding & TON_MASK) == TON_INTERNATIONAL))
        return "a number starts with + if its coding says international, and only then";
    put_byte(w, (uint8_t)(writing->field->form == AS_TP_ADDRESS ? len : 1 + (len + 1) / 2));
    put_byte(w, (uint8_t)coding);
    return len <= DIALLED_MAX && put_nibbles(w, digits, dialled)
               ? NULL
               : "a number has up to 20 of 0 to 9, *, #, p and ?, after any +";
}

/* TS 31.102 4.2.33 */
bool read_time(const struct ef_field *field, bytes_t bytes, struct reading *reading)
{
    (void)field;
    char d[12];
    struct writer w = WRITER_ON(d);
    if (bytes.len != 7 || !put_characters(&w, bytes_slice(bytes, 0, 6), decimal) || w.len != 12)
        return false;
    put_format(&reading->text, "%.2s-%.2s-%.2s %.2s:%.2s:%.2s", d, d + 2, d + 4, d + 6, d + 8,
               d + 10);
    const unsigned zone = bytes.data[6], quarters = 10 * (zone & 0x07) + (zone >> 4);
    if (zone != 0xFF)
        put_format(&reading->text, "%c%02u:%02u", zone & ZONE_NEGATIVE ? '-' : '+', quarters / 4,
                   quarters % 4 * 15);
    return zone == 0xFF || zone >> 4 <= 9;
}

static unsigned two_digits(const char *text)
{
    return 10U * (unsigned)(text[0] - '0') + (unsigned)(text[1] - '0');
}

const char *write_time(const struct writing *writing, struct writer *w)
{
    static const char pattern[] = "00-00-00 00:00:00+00:00";
    static const char problem[] = "a time is YY-MM-DD hh:mm:ss, and then perhaps a zone in "
                                  "quarters of an hour, such as +01:00";
    const char *text = writing->text;
    const size_t len = strlen(text), zone_at = strcspn(pattern, "+");
    if (len != zone_at && len != strlen(pattern))
        return problem;
    for (size_t i = 0; i < len; i++)
        if (pattern[i] == '0' ? !isdigit((unsigned char)text[i])
                              : text[i] != pattern[i] && (i != zone_at || text[i] != '-'))
            return problem;
    for (size_t i = 0; i < zone_at; i += 3)
        bcd_put(w, text + i, 1);
    if (len == zone_at)
        return NULL;
    const unsigned minutes = two_digits(text + zone_at + 4);
    const unsigned quarters = 4 * two_digits(text + zone_at + 1) + minutes / 15;
    put_byte(w, (uint8_t)(quarters % 10 << 4 | quarters / 10 |
                          (text[zone_at] == '-' ? ZONE_NEGATIVE : 0)));
    return minutes % 15 == 0 && minutes < 60 && quarters <= ZONE_QUARTERS_MAX ? NULL : problem;
}
