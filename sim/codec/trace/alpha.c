#include <utf8proc.h>

#include "sim/codec/trace/decoders.h"
#include "sim/support/console.h"

static void put_character(struct writer *w, unsigned point)
{
    uint8_t coded[4];
    const utf8proc_ssize_t len = utf8proc_encode_char((utf8proc_int32_t)point, coded);
    put_printable(w, bytes_at(coded, (size_t)len));
}

/* The default alphabet (TS 23.038 6.2.1) is ASCII but for these. */
static unsigned gsm_character(uint8_t code)
{
    static const uint16_t low[] = u"@£$¥èéùìòÇ\nØø\rÅåΔ_ΦΓΛΩΠΨΣΘΞ\x1BÆæßÉ !\"#¤";
    static const uint16_t after_upper[] = u"ÄÖÑÜ§¿", after_lower[] = u"äöñüà";
    if (code <= '$')
        return low[code];
    if (code > 'Z' && code < 'a')
        return after_upper[code - 'Z' - 1];
    if (code > 'z')
        return code < 0x80 ? after_lower[code - 'z' - 1] : 0xFFFD;
    return code == '@' ? 0xA1 : code;
}

void put_alpha(struct writer *w, bytes_t text)
{
    const unsigned coding = number_at(text, 0, 1);
    put_byte(w, '"');
    if (coding == 0x80) {
        for (size_t i = 1; i + 1 < text.len && number_at(text, i, 2) != 0xFFFF; i += 2)
            put_character(w, number_at(text, i, 2));
    } else if (coding == 0x81 || coding == 0x82) {
        const unsigned base = coding == 0x81 ? number_at(text, 2, 1) << 7 : number_at(text, 2, 2);
        const bytes_t codes = bytes_slice(text, coding == 0x81 ? 3 : 4, number_at(text, 1, 1));
        for (size_t i = 0; i < codes.len; i++) {
            const uint8_t code = codes.data[i];
            put_character(w, code & 0x80 ? base + (code & 0x7FU) : gsm_character(code));
        }
    } else {
        for (size_t i = 0; i < text.len && text.data[i] != 0xFF; i++)
            put_character(w, gsm_character(text.data[i]));
    }
    put_byte(w, '"');
}
