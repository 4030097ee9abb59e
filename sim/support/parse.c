#include "sim/support/parse.h"

#include <ctype.h>
#include <inttypes.h>

#include "base/secret.h"

static const char *skip_0x(const char *text)
{
    return text[0] == '0' && (text[1] == 'x' || text[1] == 'X') ? text + 2 : text;
}

/* The length of the separator at `text`. Web pages and PDFs leave no-break spaces in hex. */
static size_t separator_len(const char *text)
{
    if (*text != '\0' && strchr(" \t\r\n:,", *text))
        return 1;
    return strncmp(text, "\xC2\xA0", 2) == 0 ? 2 : 0;
}

static bool not_hex(const char *text, const char *at, struct vusim_error *err)
{
    const size_t place = (size_t)(at - text) + 1;
    if (isgraph((unsigned char)*at))
        return bad_input(err, "'%c' (character %zu) is not a hex digit", *at, place);
    return bad_input(err, "character %zu is not a hex digit", place);
}

bool parse_hex(const char *text, struct writer *out, struct vusim_error *err)
{
    const size_t room = out->capacity - out->len;
    for (const char *at = text; *at;) {
        if (separator_len(at) > 0) {
            at += separator_len(at);
            continue;
        }
        const char *group = skip_0x(at);
        for (at = group; hex_digit(*at) >= 0;)
            at++;
        if (at == group || (*at && separator_len(at) == 0))
            return not_hex(text, at, err);
        if ((at - group) % 2 != 0)
            return bad_input(err, "an odd number of hex digits (%td)", at - group);
        for (; group < at; group += 2)
            put_byte(out, (uint8_t)(hex_digit(group[0]) * 16 + hex_digit(group[1])));
        if (out->overflow)
            return bad_input(err, "longer than %zu bytes (%zu hex digits)", room, 2 * room);
    }
    return true;
}

bool parse_hex_exact(const char *text, uint8_t *out, size_t len, struct vusim_error *err)
{
    struct writer w = writer_on(out, len);
    const bool parsed = parse_hex(text, &w, err);
    if (parsed && w.len == len)
        return true;
    secret_wipe(out, len);
    return parsed &&
           bad_input(err, "%zu bytes, where %zu (%zu hex digits) are needed", w.len, len, 2 * len);
}

bool parse_number(const char *text, uint64_t min, uint64_t max, uint64_t *number,
                  struct vusim_error *err)
{
    const char *at = skip_0x(text);
    const uint64_t base = at == text ? 10 : 16;
    uint64_t value = 0;
    bool fits = true;
    do {
        const int digit = hex_digit(*at);
        if (digit < 0 || (uint64_t)digit >= base)
            return bad_input(err, "'%.40s' is not a whole number", quotable(text));
        fits = fits && value <= (UINT64_MAX - (uint64_t)digit) / base;
        value = value * base + (uint64_t)digit;
    } while (*++at);
    if (!fits || value < min || value > max)
        return bad_input(err, "%.40s is not from %" PRIu64 " to %" PRIu64, quotable(text), min,
                         max);
    *number = value;
    return true;
}

const char *quotable(const char *word)
{
    /* More digits in a row than an ICCID has. */
    size_t run = 0;
    for (const char *c = word; *c && run <= 20; c++)
        run = hex_digit(*c) >= 0 ? run + 1 : *c == ':' ? run : 0;
    return run > 20 ? "(what may be a key)" : word;
}

static bool alike(char a, char b)
{
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

/* Letters added, dropped, replaced or swapped, ignoring case and what lies past the longest name.
 */
static size_t edit_distance(const char *a, const char *b)
{
    enum {
        LONGEST = 64
    };
    uint8_t distance[LONGEST + 1][LONGEST + 1];
    const size_t a_len = strnlen(a, LONGEST);
    const size_t b_len = strnlen(b, LONGEST);
    for (size_t i = 0; i <= a_len; i++) {
        for (size_t j = 0; j <= b_len; j++) {
            size_t least = i + j;
            if (i > 0 && j > 0)
                least = min_size(distance[i - 1][j - 1] + (alike(a[i - 1], b[j - 1]) ? 0U : 1U),
                                 min_size(distance[i - 1][j], distance[i][j - 1]) + 1);
            if (i > 1 && j > 1 && alike(a[i - 1], b[j - 2]) && alike(a[i - 2], b[j - 1]))
                least = min_size(least, distance[i - 2][j - 2] + 1U);
            distance[i][j] = (uint8_t)least;
        }
    }
    return distance[a_len][b_len];
}

void suggestion_offer(struct suggestion *suggestion, const char *name)
{
    const size_t distance = edit_distance(suggestion->typed, name);
    if (!suggestion->best || distance < suggestion->distance) {
        suggestion->best = name;
        suggestion->distance = distance;
    }
}

bool is_like_rounded_number(const char *text)
{
    const size_t len = strspn(text, "0123456789");
    return text[len] == '\0' && len > SPREADSHEET_DIGITS && text[0] != '0' &&
           strspn(text + SPREADSHEET_DIGITS, "0") == len - SPREADSHEET_DIGITS;
}
