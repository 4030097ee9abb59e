#include "sim/script/line.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "base/bytes.h"

#define HEX_DIGITS "0123456789abcdefABCDEF"
#define BLANKS " \t"

char *line_trim(char *text)
{
    text += strspn(text, BLANKS ",");
    size_t len = strlen(text);
    while (len > 0 && strchr(" ,", text[len - 1]))
        len--;
    text[len] = '\0';
    return text;
}

void line_clean(char *line)
{
    static const char *const blanks[] = {
        "\t", "\r", "\f", "\"", "'", "\u00A0", "\u202F", "\u200B", "\uFEFF", "\u201C", "\u201D",
    };
    for (char *at = line; *at; at++) {
        if (*at == '#' || (at[0] == '/' && at[1] == '/')) {
            *at = '\0';
            return;
        }
        for (size_t i = 0; *at != ' ' && !isalnum((unsigned char)*at) && i < COUNT_OF(blanks); i++)
            if (strncmp(at, blanks[i], strlen(blanks[i])) == 0)
                memset(at, ' ', strlen(blanks[i]));
    }
}

static void make_plain(char *line)
{
    static const char *const pairs[][2] = {
        {"\u00A0", " "}, {"\u202F", " "}, {"\u200B", " "},  {"\uFEFF", " "},
        {"\u2018", "'"}, {"\u2019", "'"}, {"\u201C", "\""}, {"\u201D", "\""},
    };
    char *to = line;
    for (const char *at = line; *at; to++) {
        size_t i = (unsigned char)*at < 0x80 ? COUNT_OF(pairs) : 0;
        while (i < COUNT_OF(pairs) && strncmp(at, pairs[i][0], strlen(pairs[i][0])) != 0)
            i++;
        const bool is_plain = i == COUNT_OF(pairs);
        *to = *(is_plain ? at : pairs[i][1]);
        at += is_plain ? 1 : strlen(pairs[i][0]);
    }
    *to = '\0';
}

char *line_unwrap(char *line)
{
    make_plain(line);
    line += strspn(line, BLANKS ",");
    size_t len = strlen(line);
    while (len > 0 && strchr(BLANKS "\r,;", line[len - 1]))
        len--;
    line[len] = '\0';
    if (len < 2 || line[0] != '"' || line[len - 1] != '"')
        return line;
    char *to = line;
    for (size_t i = 1; i < len - 1; i += line[i] == '"' && line[i + 1] == '"' ? 2 : 1)
        *to++ = line[i];
    *to = '\0';
    return line;
}

bool line_starts_joined(const char *line)
{
    return line[strcspn(line, BLANKS "_")] == '_';
}

bool line_settle_semicolons(char *line, struct vusim_error *err)
{
    const char *start = line + strspn(line, " ");
    const bool byte_cells =
        strspn(start, HEX_DIGITS) == 2 && start[2 + strspn(start + 2, " ")] == ';';
    for (char *at = line; (at = strchr(at, ';'));) {
        const size_t gap = strspn(at, "; ");
        const char *next = at + gap;
        const bool is_hex = *next && next[strspn(next, HEX_DIGITS " ;:,")] == '\0';
        if (byte_cells || strncmp(next, ARROW, strlen(ARROW)) == 0)
            memset(at, ' ', gap);
        else if (is_hex && strpbrk(next, "0123456789"))
            return bad_input(err, "hex after ';' is ambiguous: give each command a line, put => "
                                  "before an expectation and # before a comment");
        else
            *at = '\0';
    }
    return true;
}

/* As in YAML, a quote counts only where a scalar starts, and '' and \" do not end one. */
static const char *past_literal(const char *at)
{
    size_t depth = 0;
    char quote = '\0', before = '[';
    do {
        if (quote) {
            if (at[1] && (quote == '"' ? *at == '\\' : *at == quote && at[1] == quote))
                at++;
            else if (*at == quote)
                quote = '\0';
        } else if (strchr("\"'", *at) && strchr("[{,:", before)) {
            quote = *at;
        } else if (strchr("[{", *at)) {
            depth++;
        } else if (strchr("]}", *at)) {
            depth--;
        }
        if (!strchr(BLANKS, *at))
            before = *at;
    } while (*++at && (quote || depth > 0));
    return at;
}

size_t line_literal_end(const char *line)
{
    static const char word[] = "update";
    const char *at = line + strspn(line, BLANKS);
    if (strcspn(at, BLANKS) != strlen(word) || strncasecmp(at, word, strlen(word)) != 0)
        return 0;
    for (size_t passed = 0; passed < 2; passed++) {
        at += strcspn(at, BLANKS "#;");
        at += strspn(at, BLANKS);
    }
    return *at && strchr("[{\"'", *at) ? (size_t)(past_literal(at) - line) : 0;
}
