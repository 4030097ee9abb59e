#include "sim/codec/suci/scan.h"

#include <ctype.h>
#include <stdlib.h>

#include "sim/codec/suci/syntax.h"
#include "sim/support/parse.h"

enum {
    IDENTITY_DIGITS_MIN = 18 /* a header and one byte of MSIN */
};

static const char *const field_names[] = {"plmn", "routing-indicator", "protection-schema",
                                          "hnp-key-id", "scheme-output"};

/* ECMA-48 5.4: ESC [, parameters, and a final letter. */
static void remove_colour(char *text)
{
    char *to = strchr(text, '\033');
    if (!to)
        return;
    for (const char *from = to; *from;) {
        if (from[0] == '\033' && from[1] == '[') {
            from += 2 + strspn(from + 2, "0123456789;:?");
            from += *from != '\0';
        } else {
            *to++ = *from++;
        }
    }
    *to = '\0';
}

struct suci_scan suci_scan_start(char *text, bool is_log)
{
    remove_colour(text);
    return (struct suci_scan){text, text, is_log};
}

enum field_line suci_field_line(const char *line)
{
    line += strspn(line, " \t");
    for (size_t i = 0; i < COUNT_OF(field_names); i++) {
        const size_t len = strlen(field_names[i]);
        if (*line == *field_names[i] && strncmp(line, field_names[i], len) == 0 && line[len] == ':')
            return i == 0 ? FIELD_FIRST : i + 1 < COUNT_OF(field_names) ? FIELD_MIDDLE : FIELD_LAST;
    }
    return FIELD_NONE;
}

static bool read_fields(const char *text, struct suci *suci, struct vusim_error *err)
{
    char string[SUCI_TEXT_MAX];
    struct writer w = WRITER_ON(string);
    put_text(&w, "suci-0");
    const char *start = strstr(text, "stored-suci");
    for (size_t i = 0; i < COUNT_OF(field_names); i++) {
        const char *at = strstr(start ? start : text, field_names[i]);
        if (!at)
            return bad_input(err, "a SUCI given field by field lacks its %s", field_names[i]);
        at += strlen(field_names[i]);
        put_byte(&w, '-');
        for (at += strspn(at, "\"': "); isalnum((unsigned char)*at) || *at == '/'; at++)
            put_byte(&w, *at == '/' ? '-' : (uint8_t)*at);
    }
    struct cursor cursor = {writer_text(&w)};
    return read_string(&cursor, suci, err);
}

/* The digits of a word that is all hex, with or without 0x; else 0. */
static size_t hex_word(const char *word, const char **end)
{
    const char *start = word[0] == '0' && tolower((unsigned char)word[1]) == 'x' ? word + 2 : word;
    for (*end = start; isxdigit((unsigned char)**end);)
        ++*end;
    return isalnum((unsigned char)**end) ? 0 : (size_t)(*end - start);
}

/* Hex words with one kind of separator, which keeps a time stamp apart from what follows it. */
static size_t hex_run(const char *start, const char **end)
{
    size_t digits = hex_word(start, end);
    const char kind = isspace((unsigned char)**end) ? (char)' ' : **end;
    while (digits > 0 && digits % 2 == 0 && kind && strchr(" :,", kind)) {
        const char *at = *end + (kind != ' ' && **end == kind);
        const char *after = NULL;
        const size_t more =
            kind == ' ' || at > *end ? hex_word(at + strspn(at, " \t\r\n"), &after) : 0;
        if (more == 0 || more % 2 != 0)
            break;
        digits += more;
        *end = after;
    }
    return digits;
}

static bytes_t longest_hex_run(const char *text)
{
    bytes_t longest = NO_BYTES;
    size_t most = IDENTITY_DIGITS_MIN - 1;
    for (const char *at = text; *at;) {
        const char *end = NULL;
        const size_t digits = hex_run(at, &end);
        if (digits > most) {
            most = digits;
            longest = bytes_at(at, (size_t)(end - at));
        }
        for (at = end; isalnum((unsigned char)*at);)
            at++;
        at += *at != '\0';
    }
    return longest;
}

static enum next read_hex(const struct suci_scan *scan, struct suci *suci, struct vusim_error *err)
{
    uint8_t buffer[2 * SUCI_CODED_MAX];
    struct writer w = WRITER_ON(buffer);
    bool parsed = parse_hex(scan->text, &w, err) && w.len > 0;
    if (!parsed) {
        const bytes_t run = longest_hex_run(scan->text);
        char text[6 * SUCI_CODED_MAX];
        if (run.len == 0 || run.len >= sizeof text)
            return NEXT_END;
        bytes_copy(text, run);
        text[run.len] = '\0';
        w = WRITER_ON(buffer);
        parsed = parse_hex(text, &w, err);
    }
    if (parsed && suci_parse_wrapped(writer_bytes(&w), suci, err) &&
        (!scan->is_log || suci_check(suci, err)))
        return NEXT_ITEM;
    return scan->is_log ? NEXT_END : NEXT_ERROR;
}

/* What closes the quote, or the step of a URL, that a SUCI at `at` stands in. */
static char closer_of(const char *text, const char *at)
{
    if (at == text || !strchr("{'`/|", at[-1]))
        return '\0';
    return (char)(at[-1] == '{' ? '}' : at[-1]);
}

enum next suci_scan_next(struct suci_scan *scan, struct suci *suci, struct vusim_error *err)
{
    *suci = (struct suci){0};
    const char *at = scan->at;
    for (; *(at += strcspn(at, "sStT")); at++) {
        const bool is_string = starts_string(at);
        if (!is_string && !starts_nai(at))
            continue;
        struct cursor cursor = {at, closer_of(scan->text, at)};
        const bool read = (is_string ? read_string : read_nai)(&cursor, suci, err);
        scan->at = cursor.at;
        return read ? NEXT_ITEM : NEXT_ERROR;
    }
    /* The other forms are looked for only where these two are not. */
    const bool untouched = scan->at == scan->text && *scan->text;
    scan->at = at;
    if (!untouched)
        return NEXT_END;
    if (strstr(scan->text, field_names[COUNT_OF(field_names) - 1]))
        return read_fields(scan->text, suci, err) ? NEXT_ITEM : NEXT_ERROR;
    return read_hex(scan, suci, err);
}

bool no_suci_here(struct vusim_error *err)
{
    return bad_input(err,
                     "no SUCI here: expected suci-0-..., a NAI that starts type1.rid, or a 5GS "
                     "mobile identity in hex");
}

bool suci_parse_text(const char *text, struct suci *suci, struct vusim_error *err)
{
    char *copy = strdup(text);
    if (!copy)
        return out_of_memory(err);
    struct suci_scan scan = suci_scan_start(copy, false);
    const enum next found = suci_scan_next(&scan, suci, err);
    free(copy);
    return found == NEXT_END ? no_suci_here(err) : found == NEXT_ITEM;
}
