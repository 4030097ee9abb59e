#include "sim/cards/import/spelling.h"

#include <ctype.h>
#include <stdlib.h>
#include <strings.h>

#include "base/secret.h"

enum {
    WORD_MAX = 32
};

size_t blank_len(const char *text)
{
    /* No-break, thin, zero-width, narrow and ideographic spaces; a byte-order mark where files
     * were joined; the no-break space of the Windows code pages. */
    static const char *const blanks[] = {"\xC2\xA0",     "\xE2\x80\x89", "\xE2\x80\x8B",
                                         "\xE2\x80\xAF", "\xE3\x80\x80", "\xEF\xBB\xBF",
                                         "\xA0"};
    if ((unsigned char)*text < 0x80)
        return *text == ' ' || *text == '\t' || *text == '\n' || *text == '\r';
    for (size_t i = 0; i < COUNT_OF(blanks); i++)
        if (strncmp(text, blanks[i], strlen(blanks[i])) == 0)
            return strlen(blanks[i]);
    return 0;
}

/* Steps over a whole character, so that its last byte is not taken for a blank. */
static size_t character_len(const char *text)
{
    size_t len = 1;
    if ((unsigned char)*text >= 0xC0)
        while (((unsigned char)text[len] & 0xC0) == 0x80)
            len++;
    return len;
}

char *trim(char *text)
{
    for (size_t len; (len = blank_len(text)) > 0;)
        text += len;
    char *end = text + strlen(text);
    if (end == text || (end[-1] > ' ' && end[-1] < 0x7F))
        return text;
    end = text;
    for (char *at = text; *at;) {
        const size_t blank = blank_len(at);
        at += blank > 0 ? blank : character_len(at);
        if (blank == 0)
            end = at;
    }
    *end = '\0';
    return text;
}

const char *after_prefix(const char *text, const char *prefix)
{
    const size_t len = strlen(prefix);
    return strncasecmp(text, prefix, len) == 0 ? text + len : NULL;
}

bool is_one_of(const char *word, const char *words)
{
    const size_t len = strlen(word);
    while (*words) {
        const size_t candidate = strcspn(words, " ");
        if (candidate == len && strncasecmp(words, word, len) == 0)
            return true;
        words += candidate + (words[candidate] == ' ');
    }
    return false;
}

/* Takes the next run of letters and digits, cut to fit; false at the end. */
static bool take_word(const char **text, char word[WORD_MAX])
{
    size_t len = 0;
    while (**text && !isalnum((unsigned char)**text))
        ++*text;
    for (; isalnum((unsigned char)**text); ++*text)
        if (len < WORD_MAX - 1)
            word[len++] = **text;
    word[len] = '\0';
    return len > 0;
}

bool has_word(const char *text, const char *words)
{
    for (char word[WORD_MAX]; take_word(&text, word);)
        if (is_one_of(word, words))
            return true;
    return false;
}

bool starts_with_denial(const char *text)
{
    char word[WORD_MAX];
    return after_prefix(text, "n/a") ||
           (take_word(&text, word) &&
            (made_of(word, "0") ||
             is_one_of(word, "no not non none na without false off plain plaintext clear")));
}

bool affirms(const char *text, const char *words)
{
    bool denied = false;
    for (char word[WORD_MAX]; take_word(&text, word);) {
        if (is_one_of(word, words)) {
            const char *answer = strpbrk(text, ":=");
            return !denied && !(answer && starts_with_denial(answer + 1));
        }
        denied = is_one_of(word, "no not non without");
    }
    return false;
}

static const char *past_digits(const char *text)
{
    return text + strspn(text, DECIMAL_DIGITS);
}

/* With neither a point nor a sign, 12E45 may well be hex. */
static bool is_exponent(const char *text)
{
    const char *at = past_digits(text);
    const bool has_point = at > text && (*at == '.' || *at == ',');
    if (has_point)
        at = past_digits(at + 1);
    if (at == text || (*at != 'E' && *at != 'e'))
        return false;
    const bool has_sign = at[1] == '+' || at[1] == '-';
    at += 1 + has_sign;
    return (has_point || has_sign) && *at && !*past_digits(at);
}

static size_t group_mark_len(const char *text)
{
    if (*text && strchr(",.'", *text))
        return 1;
    return strncmp(text, "\xE2\x80\x99", 3) == 0 ? 3 : blank_len(text);
}

static bool is_fraction(const char *text)
{
    return (*text == '.' || *text == ',') && text[1] && !*past_digits(text + 1);
}

static bool has_thousands(const char *text)
{
    const char *first_end = past_digits(text);
    if (first_end == text || first_end - text > 3 || *text == '0')
        return false;
    const char *at = first_end;
    for (size_t mark; (mark = group_mark_len(at)) > 0 && past_digits(at + mark) == at + mark + 3;)
        at += mark + 3;
    return at > first_end && (!*at || is_fraction(at));
}

const char *number_damage(const char *text)
{
    if (is_exponent(text))
        return "rounded it to exponent notation";
    if (has_thousands(text))
        return "made it a number with thousands separators, which drops leading zeros";
    if (past_digits(text) > text && is_fraction(past_digits(text)))
        return "made it a number with decimals, which drops leading zeros";
    return NULL;
}

bool take_line(bytes_t *rest, bytes_t *line)
{
    if (rest->len == 0)
        return false;
    const uint8_t *end = memchr(rest->data, '\n', rest->len);
    *line = bytes_at(rest->data, end ? (size_t)(end - rest->data) : rest->len);
    *rest = bytes_from(*rest, line->len + 1);
    while (line->len > 0 && (line->data[0] == ' ' || line->data[0] == '\t'))
        *line = bytes_from(*line, 1);
    return true;
}

void make_plain(char *text)
{
    char *out = text;
    for (const char *at = text; *at;) {
        const bool foreign = (unsigned char)*at >= 0x80;
        const size_t blank = foreign ? blank_len(at) : 0;
        const bool fence = (out == text || out[-1] == '\n') && strncmp(at, "```", 3) == 0;
        char plain = *at;
        if (foreign)
            plain = blank > 0 ? ' ' : '_';
        else if (fence)
            plain = '#';
        *out++ = plain;
        at += blank > 0 ? blank : 1;
    }
    *out = '\0';
}

char *plain_copy(bytes_t content)
{
    char *text = calloc(content.len + 1, 1);
    if (text) {
        bytes_copy(text, content);
        make_plain(text);
    }
    return text;
}

void plain_copy_free(char *text, bytes_t content)
{
    if (text)
        secret_wipe(text, content.len);
    free(text);
}

bool holds_hex_run(const char *text, size_t len)
{
    while (*text) {
        const size_t run = strspn(text, HEX_DIGITS);
        if (run >= len)
            return true;
        text += run > 0 ? run : 1;
    }
    return false;
}

static bool is_uuid(const char *text)
{
    return strlen(text) == 36 && text[8] == '-' && text[13] == '-' && text[18] == '-' &&
           text[23] == '-';
}

bool holds_key(const char *text)
{
    enum {
        KEY_DIGITS = 32
    };
    if (strlen(text) == 24 && strcspn(text, "= ") == 22 && text[23] == '=')
        return true;
    size_t digits = 0;
    for (const char *at = text; *at && digits < KEY_DIGITS; at++) {
        if (after_prefix(at, "0x"))
            at++;
        else if (strchr(HEX_DIGITS, *at))
            digits++;
        else if (!strchr(" :-", *at))
            digits = 0;
    }
    return digits == KEY_DIGITS && !is_uuid(text);
}

/* TS 29.505 leaves the value to the operator, and the open cores run MILENAGE whatever it is. */
const char *algorithm_of_id(const char *id)
{
    return id && is_one_of(id, "tuak") ? id : "milenage";
}
