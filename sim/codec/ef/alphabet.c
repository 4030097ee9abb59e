#include "sim/codec/ef/alphabet.h"

#include <utf8proc.h>

enum {
    ESCAPE = 0x1B,
    NO_CODE = -1,
    UNKNOWN_CHARACTER = 0xFFFD,
    /* TS 102 221 annex A: whole characters, or bytes in a page of 128 from an 8- or 16-bit base */
    UCS2_WHOLE = 0x80,
    UCS2_SHORT_BASE = 0x81,
    UCS2_LONG_BASE = 0x82,
    PAGE_SIZE = 0x80,
    /* TS 24.008 10.5.3.5a */
    NAME_GSM = 0x80,
    NAME_UCS2 = 0x90,
    NAME_ADD_COUNTRY = 0x08,
    NAME_SPARE_BITS = 0x07,
    /* TS 102 223 8.15 */
    DCS_PACKED = 0x00,
    DCS_UNPACKED = 0x04,
    DCS_UCS2 = 0x08,
};

static const char outside_gsm[] = "has a character that the GSM alphabet lacks";
static const char outside_ucs2[] = "has a character that UCS-2 lacks, such as an emoji";

static const uint16_t gsm[] =
    u"@£$¥èéùìòÇ\nØø\rÅåΔ_ΦΓΛΩΠΨΣΘΞ\x1BÆæßÉ !\"#¤%&'()*+,-./0123456789:;<=>?"
    u"¡ABCDEFGHIJKLMNOPQRSTUVWXYZÄÖÑÜ§¿abcdefghijklmnopqrstuvwxyzäöñüà";
/* After an escape (6.2.1.1). */
static const uint16_t extension[PAGE_SIZE] = {
    [0x0A] = '\f', [0x14] = '^', [0x28] = '{', [0x29] = '}', [0x2F] = '\\',
    [0x3C] = '[',  [0x3D] = '~', [0x3E] = ']', [0x40] = '|', [0x65] = 0x20AC,
};

static int code_in(const uint16_t *table, unsigned point)
{
    for (int code = 0; code < PAGE_SIZE; code++)
        if (table[code] == point && code != ESCAPE)
            return code;
    return NO_CODE;
}

/* 0 at the end. What is not UTF-8 comes out beyond UCS-2. */
static unsigned next_point(const char **text)
{
    utf8proc_int32_t point = 0;
    const utf8proc_ssize_t len = utf8proc_iterate((const uint8_t *)*text, -1, &point);
    *text += len > 0 ? len * (point != 0) : 1;
    return len > 0 ? (unsigned)point : UINT32_MAX;
}

static void put_point(struct reading *reading, unsigned point)
{
    uint8_t coded[4];
    reading->damaged |= point == 0 || point >= 0xFFFF || (point & 0xF800) == 0xD800;
    put_bytes(&reading->text,
              bytes_at(coded, (size_t)utf8proc_encode_char((utf8proc_int32_t)point, coded)));
}

/* A code above 7F is in the page at `base`, if there is one. */
static void read_codes(struct reading *reading, bytes_t codes, const unsigned *base)
{
    for (size_t i = 0; i < codes.len; i++) {
        const uint8_t code = codes.data[i], next = i + 1 < codes.len ? codes.data[i + 1] : 0xFF;
        if (code == ESCAPE && next < PAGE_SIZE && extension[next] != 0) {
            put_point(reading, extension[codes.data[++i]]);
        } else if (code < PAGE_SIZE) {
            put_point(reading, gsm[code]);
        } else {
            put_point(reading, base ? *base + code - PAGE_SIZE : UNKNOWN_CHARACTER);
            reading->damaged |= !base;
        }
    }
}

/* Returns how many bytes came before any FFFF. */
static size_t read_ucs2(struct reading *reading, bytes_t bytes)
{
    size_t at = 0;
    for (; at + 1 < bytes.len && !bytes_all(bytes_slice(bytes, at, 2), 0xFF); at += 2)
        put_point(reading, (unsigned)bytes_number(bytes_slice(bytes, at, 2)));
    return at;
}

static bool read_septets(struct reading *reading, bytes_t packed, size_t count)
{
    uint8_t codes[2 * UINT8_MAX];
    if (count > sizeof codes)
        return false;
    for (size_t i = 0; i < count; i++) {
        const size_t at = 7 * i / 8;
        const unsigned next = at + 1 < packed.len ? packed.data[at + 1] : 0;
        codes[i] = (next << 8 | packed.data[at]) >> 7 * i % 8 & 0x7F;
    }
    read_codes(reading, bytes_at(codes, count), NULL);
    return true;
}

static bool put_gsm(struct writer *w, const char *text)
{
    for (unsigned point; (point = next_point(&text)) != 0;) {
        const int code = code_in(gsm, point), escaped = code_in(extension, point);
        if (code == NO_CODE && escaped == NO_CODE)
            return false;
        if (code == NO_CODE)
            put_byte(w, ESCAPE);
        put_byte(w, (uint8_t)(code == NO_CODE ? escaped : code));
    }
    return true;
}

static bool fits_gsm(const char *text)
{
    return put_gsm(&(struct writer){.overflow = true}, text);
}

static const char *put_ucs2(struct writer *w, const char *text)
{
    for (unsigned point; (point = next_point(&text)) != 0;) {
        if (point >= 0xFFFF)
            return outside_ucs2;
        put_number(w, 2, point);
    }
    return NULL;
}

/* Packs what `w` has from `start` on (TS 23.038 6.1.2.1.1); returns the last byte's spare bits. */
static unsigned pack_septets(struct writer *w, size_t start)
{
    const size_t count = w->len - start;
    uint8_t *codes = w->data + start;
    w->len = start + (7 * count + 7) / 8;
    for (size_t i = 0; i < w->len - start; i++) {
        const size_t at = 8 * i / 7;
        const unsigned next = at + 1 < count ? codes[at + 1] : 0;
        codes[i] = (uint8_t)((next << 7 | codes[at]) >> 8 * i % 7);
    }
    return count % 8;
}

bool read_alpha(const struct ef_field *field, bytes_t bytes, struct reading *reading)
{
    const unsigned first = bytes.len > 0 && field->form != AS_GSM ? bytes.data[0] : 0;
    if (first == UCS2_WHOLE) {
        reading->coding = UCS2_WHOLE;
        reading->used = 1 + read_ucs2(reading, bytes_from(bytes, 1));
    } else if (first == UCS2_SHORT_BASE || first == UCS2_LONG_BASE) {
        const size_t start = first == UCS2_SHORT_BASE ? 3 : 4;
        const size_t count = bytes_number(bytes_slice(bytes, 1, 1));
        const unsigned base = (unsigned)bytes_number(bytes_slice(bytes, 2, start - 2))
                              << (first == UCS2_SHORT_BASE ? 7 : 0);
        reading->coding = (int)first;
        reading->used = start + count;
        reading->damaged = reading->used > bytes.len;
        read_codes(reading, bytes_slice(bytes, start, count), &base);
    } else {
        for (reading->used = 0; reading->used < bytes.len && bytes.data[reading->used] != 0xFF;)
            reading->used++;
        read_codes(reading, bytes_slice(bytes, 0, reading->used), NULL);
    }
    return true;
}

/* The characters of a text, and the range of those that the GSM alphabet lacks. */
struct repertoire {
    size_t count;
    unsigned lowest, highest;
};

static struct repertoire repertoire_of(const char *text)
{
    struct repertoire r = {.lowest = UINT32_MAX};
    for (unsigned point; (point = next_point(&text)) != 0; r.count++) {
        if (code_in(gsm, point) == NO_CODE) {
            r.lowest = point < r.lowest ? point : r.lowest;
            r.highest = point > r.highest ? point : r.highest;
        }
    }
    r.lowest = r.highest > 0 ? r.lowest : 0;
    return r;
}

static unsigned base_for(struct repertoire r, int coding)
{
    return coding == UCS2_SHORT_BASE ? r.lowest & 0x7F80 : r.lowest;
}

static bool fits_page(struct repertoire r, int coding)
{
    return r.count <= UINT8_MAX && r.highest < 0xFFFF &&
           r.highest - base_for(r, coding) < PAGE_SIZE;
}

/* Every terminal knows the first form, so the others are only for saving room. */
static int usual_ucs2_form(struct repertoire r, size_t room)
{
    const size_t whole = 1 + 2 * r.count;
    if (whole > room && whole > 3 + r.count && fits_page(r, UCS2_SHORT_BASE))
        return UCS2_SHORT_BASE;
    if (whole > room && whole > 4 + r.count && fits_page(r, UCS2_LONG_BASE))
        return UCS2_LONG_BASE;
    return UCS2_WHOLE;
}

const char *write_alpha(const struct writing *writing, struct writer *w)
{
    const char *text = writing->text;
    int coding = writing->coding;
    if (writing->field->form == AS_GSM ||
        (writing->field->form == AS_ALPHA && coding == CODING_USUAL && fits_gsm(text)))
        return put_gsm(w, text) ? NULL : outside_gsm;
    const struct repertoire r = repertoire_of(text);
    coding = coding == CODING_USUAL ? usual_ucs2_form(r, writing->room) : coding;
    put_byte(w, (uint8_t)coding);
    if (coding == UCS2_WHOLE)
        return put_ucs2(w, text);
    if (coding != UCS2_SHORT_BASE && coding != UCS2_LONG_BASE)
        return "its coding must be 80, 81 or 82";
    if (!fits_page(r, coding))
        return "its characters are too far apart for that coding; 80 takes any";
    const unsigned base = base_for(r, coding);
    put_byte(w, (uint8_t)r.count);
    put_number(w, coding == UCS2_SHORT_BASE ? 1 : 2, coding == UCS2_SHORT_BASE ? base >> 7 : base);
    for (unsigned point; (point = next_point(&text)) != 0;) {
        const int code = code_in(gsm, point);
        put_byte(w, (uint8_t)(code == NO_CODE ? PAGE_SIZE + point - base : (unsigned)code));
    }
    return NULL;
}

bool read_network_name(const struct ef_field *field, bytes_t bytes, struct reading *reading)
{
    (void)field;
    if (bytes.len == 0)
        return false;
    const bytes_t rest = bytes_from(bytes, 1);
    reading->coding = bytes.data[0] & ~NAME_SPARE_BITS;
    if ((reading->coding & ~NAME_ADD_COUNTRY) == NAME_UCS2) {
        reading->used = 1 + read_ucs2(reading, rest);
        return true;
    }
    const size_t spare = min_size(bytes.data[0] & NAME_SPARE_BITS, 8 * rest.len);
    return (reading->coding & ~NAME_ADD_COUNTRY) == NAME_GSM &&
           read_septets(reading, rest, (8 * rest.len - spare) / 7);
}

const char *write_network_name(const struct writing *writing, struct writer *w)
{
    const int usual = fits_gsm(writing->text) ? NAME_GSM : NAME_UCS2;
    const int coding = writing->coding == CODING_USUAL ? usual : writing->coding;
    put_byte(w, (uint8_t)coding);
    const size_t start = w->len;
    if ((coding & ~NAME_ADD_COUNTRY) == NAME_UCS2)
        return put_ucs2(w, writing->text);
    if ((coding & ~NAME_ADD_COUNTRY) != NAME_GSM)
        return "its coding must be 80, 88, 90 or 98";
    if (!put_gsm(w, writing->text))
        return outside_gsm;
    if (!w->overflow)
        w->data[start - 1] |= (uint8_t)pack_septets(w, start);
    return NULL;
}

bool read_text_string(const struct ef_field *field, bytes_t bytes, struct reading *reading)
{
    (void)field;
    if (bytes.len == 0)
        return true;
    const bytes_t rest = bytes_from(bytes, 1);
    reading->coding = bytes.data[0];
    if (reading->coding == DCS_UCS2)
        reading->used = 1 + read_ucs2(reading, rest);
    else if (reading->coding == DCS_UNPACKED)
        read_codes(reading, rest, NULL);
    else
        return reading->coding == DCS_PACKED && read_septets(reading, rest, 8 * rest.len / 7);
    return true;
}

const char *write_text_string(const struct writing *writing, struct writer *w)
{
    const int usual = fits_gsm(writing->text) ? DCS_UNPACKED : DCS_UCS2;
    const int coding = writing->coding == CODING_USUAL ? usual : writing->coding;
    if (!*writing->text && writing->coding == CODING_USUAL)
        return NULL;
    put_byte(w, (uint8_t)coding);
    const size_t start = w->len;
    if (coding == DCS_UCS2)
        return put_ucs2(w, writing->text);
    if (coding != DCS_UNPACKED && coding != DCS_PACKED)
        return "its coding must be 00, 04 or 08";
    if (!put_gsm(w, writing->text))
        return outside_gsm;
    /* Seven spare bits would read as @, so they hold a carriage return (TS 23.038 6.1.2.3.1). */
    if (coding == DCS_PACKED && (w->len - start) % 8 == 7)
        put_byte(w, '\r');
    if (coding == DCS_PACKED)
        pack_septets(w, start);
    return NULL;
}
