#include "sim/support/text/decoder.h"

#include <utf8proc.h>

enum {
    CTRL_Z = 0x1A,
    BYTE_ORDER_MARK = 0xFEFF,
    REPLACEMENT = 0xFFFD,
    SAMPLE_LEN = 1024,
};

/* UTF-32's little-endian mark starts with UTF-16's, so it comes first. */
static const struct mark {
    uint8_t bytes[4];
    uint8_t len;
    uint8_t unit;
    bool big_endian;
} marks[] = {
    {{0xEF, 0xBB, 0xBF}, 3, 1, false},
    {{0xFF, 0xFE, 0x00, 0x00}, 4, 4, false},
    {{0x00, 0x00, 0xFE, 0xFF}, 4, 4, true},
    {{0xFF, 0xFE}, 2, 2, false},
    {{0xFE, 0xFF}, 2, 2, true},
};

/* Text that is mostly ASCII has, in UTF-16, its zero bytes all on one side. */
static void guess_encoding(struct decoder *decoder, bytes_t raw)
{
    const size_t pairs = min_size(raw.len, SAMPLE_LEN) / 2;
    size_t zeros[2] = {0, 0};
    for (size_t i = 0; i < 2 * pairs; i++)
        zeros[i % 2] += raw.data[i] == 0;
    decoder->big_endian = zeros[0] > zeros[1];
    const size_t high = zeros[decoder->big_endian ? 0 : 1];
    const size_t low = zeros[decoder->big_endian ? 1 : 0];
    decoder->unit = 4 * high > pairs && high > 8 * low ? 2 : 1;
}

/* Any line may start with a mark, since files get joined. False if more bytes must tell. */
static bool start_line(struct decoder *decoder, bytes_t *raw, bool last)
{
    for (const struct mark *mark = marks; mark < marks + COUNT_OF(marks); mark++) {
        if (raw->data[0] != mark->bytes[0])
            continue;
        const bytes_t bytes = bytes_at(mark->bytes, mark->len);
        if (bytes_start_with(*raw, bytes)) {
            *decoder = (struct decoder){.unit = mark->unit, .big_endian = mark->big_endian};
            *raw = bytes_from(*raw, bytes.len);
            return true;
        }
        if (!last && bytes_start_with(bytes, *raw))
            return false;
    }
    if (decoder->unit == 0 && raw->len < 2 && !last)
        return false;
    if (decoder->unit == 0)
        guess_encoding(decoder, *raw);
    decoder->mid_line = true;
    return true;
}

static void put_within_line(struct decoder *decoder, bytes_t utf8, struct writer *out)
{
    if (decoder->after_ctrl_z)
        put_byte(out, CTRL_Z);
    decoder->after_ctrl_z = decoder->after_cr = false;
    put_bytes(out, utf8);
}

/* Ctrl-Z, with which DOS ends a file, is held back until it proves to be within a line. */
static void put_point(struct decoder *decoder, uint32_t point, struct writer *out)
{
    if (point == '\r' || point == '\n') {
        if (point == '\r' || !decoder->after_cr)
            put_byte(out, '\n');
        decoder->after_cr = point == '\r';
        decoder->mid_line = decoder->after_ctrl_z = false;
    } else if (point == CTRL_Z) {
        decoder->after_ctrl_z = true;
    } else if (point != BYTE_ORDER_MARK) {
        const bool valid = point <= 0x10FFFF && utf8proc_codepoint_valid((int32_t)point);
        uint8_t utf8[4];
        const utf8proc_ssize_t len =
            utf8proc_encode_char(valid ? (int32_t)point : REPLACEMENT, utf8);
        put_within_line(decoder, bytes_at(utf8, (size_t)len), out);
    }
}

/* Each of the two decodes from the front of `raw`, and returns how much; 0 if it needs more. */
static size_t take_bytes(struct decoder *decoder, bytes_t raw, bool last, struct writer *out)
{
    static const bool special[256] = {['\n'] = true, ['\r'] = true, [CTRL_Z] = true, [0xEF] = true};
    const bytes_t mark = bytes_at(marks[0].bytes, marks[0].len);
    if (special[raw.data[0]] && raw.data[0] != mark.data[0]) {
        put_point(decoder, raw.data[0], out);
        return 1;
    }
    if (bytes_start_with(raw, mark))
        return mark.len;
    if (!last && bytes_start_with(mark, raw))
        return 0;
    size_t len = 1;
    while (len < raw.len && !special[raw.data[len]])
        len++;
    put_within_line(decoder, bytes_at(raw.data, len), out);
    return len;
}

static uint32_t unit_at(const struct decoder *decoder, const uint8_t *bytes)
{
    uint32_t unit = 0;
    for (size_t i = 0; i < decoder->unit; i++)
        unit = unit << 8 | bytes[decoder->big_endian ? i : decoder->unit - 1 - i];
    return unit;
}

static size_t take_units(struct decoder *decoder, bytes_t raw, bool last, struct writer *out)
{
    size_t len = decoder->unit;
    uint32_t point = raw.len >= len ? unit_at(decoder, raw.data) : REPLACEMENT;
    const bool surrogate = len == 2 && (point & 0xFC00) == 0xD800;
    if (!last && raw.len < (surrogate ? 4 : len))
        return 0;
    if (surrogate && raw.len >= 4 && (unit_at(decoder, raw.data + 2) & 0xFC00) == 0xDC00) {
        point = 0x10000 + ((point & 0x3FF) << 10 | (unit_at(decoder, raw.data + 2) & 0x3FF));
        len = 4;
    }
    /* Byte-wise tools append their Ctrl-Z as one byte. */
    put_point(decoder, raw.len == 1 && raw.data[0] == CTRL_Z ? CTRL_Z : point, out);
    return min_size(len, raw.len);
}

void decode(struct decoder *decoder, bytes_t *raw, bool last, struct writer *out)
{
    while (raw->len > 0) {
        if (!decoder->mid_line) {
            if (!start_line(decoder, raw, last))
                return;
            continue;
        }
        const size_t taken = decoder->unit == 1 ? take_bytes(decoder, *raw, last, out)
                                                : take_units(decoder, *raw, last, out);
        if (taken == 0)
            return;
        *raw = bytes_from(*raw, taken);
    }
}
