#include "sim/support/text/lexer.h"

enum {
    NO_MORE = -1,
    ESCAPE = 0x1B,
};

static int peek(struct lexer *l)
{
    if (l->unread.len == 0 && !l->failed)
        l->failed = !text_next_piece(l->text, &l->unread, l->err);
    if (l->unread.len > 0 && l->unread.data[0] == '\0' && !l->failed) {
        error_set(l->err, VUSIM_BAD_INPUT, "%s:%zu: a NUL byte: this is a binary file, not text",
                  text_name(l->text), l->newlines + 1);
        l->failed = true;
    }
    return l->failed || l->unread.len == 0 ? NO_MORE : l->unread.data[0];
}

static int take(struct lexer *l)
{
    const int c = peek(l);
    if (c != NO_MORE)
        l->unread = bytes_at(l->unread.data + 1, l->unread.len - 1);
    l->newlines += c == '\n';
    return c;
}

static bool take_if(struct lexer *l, int wanted)
{
    return peek(l) == wanted && take(l) == wanted;
}

static void keep(struct lexer *l, int c)
{
    if (l->len < TOKEN_MAX)
        l->token[l->len++] = (char)c;
}

static void keep_line(struct lexer *l)
{
    while (peek(l) != NO_MORE && peek(l) != '\n')
        keep(l, take(l));
}

static void skip_block_comment(struct lexer *l)
{
    for (int c; (c = take(l)) != NO_MORE;)
        if (c == '*' && take_if(l, '/'))
            return;
    if (!l->failed)
        error_set(l->err, VUSIM_BAD_INPUT, "%s:%zu: the comment that opens here is not closed",
                  text_name(l->text), l->line);
    l->failed = true;
}

/* A character beyond ASCII becomes '_', since no value of use has one. */
static int take_code_point(struct lexer *l)
{
    int code = 0;
    for (size_t i = 0; i < 4 && peek(l) != NO_MORE && hex_digit((char)peek(l)) >= 0; i++)
        code = 16 * code + hex_digit((char)take(l));
    return code < 0x80 ? code : '_';
}

static int take_escaped(struct lexer *l)
{
    static const char letters[] = "0bnrtZ", meanings[] = "\0\b\n\r\t\x1A";
    const int c = take(l);
    if (c == 'u' && l->dialect == DIALECT_JAVASCRIPT)
        return take_code_point(l);
    const char *letter = c > 0 ? strchr(letters, c) : NULL;
    return letter ? meanings[letter - letters] : c;
}

static enum token_kind keep_quoted(struct lexer *l, int quote)
{
    const bool is_sql = l->dialect == DIALECT_MYSQL;
    while (peek(l) != NO_MORE && (peek(l) != '\n' || l->strings_span_lines)) {
        const int c = take(l);
        if (c == quote && !(is_sql && take_if(l, quote)))
            return is_sql && quote == '`' ? TOKEN_WORD : TOKEN_STRING;
        keep(l, c == '\\' ? take_escaped(l) : c);
    }
    return TOKEN_UNCLOSED;
}

static bool is_in_word(const struct lexer *l, int c)
{
    return (c >= '0' && c <= '9') || (c >= 'A' && c <= 'Z') || (c >= 'a' && c <= 'z') || c == '_' ||
           c == '$' || (l->dialect == DIALECT_JAVASCRIPT && (c == '.' || c == '-' || c == '+'));
}

/* A no-break space from a web page, in UTF-8 or a code page, or the mark of a joined file. */
static bool is_foreign_blank(const struct lexer *l)
{
    for (size_t i = 0; i < l->len; i++)
        if (!strchr("\xC2\xA0\xEF\xBB\xBF", l->token[i]))
            return false;
    return true;
}

/* A terminal's colours, ESC [ 3 2 m and the like (ECMA-48 5.4). */
static void skip_control_sequence(struct lexer *l)
{
    while (peek(l) >= ' ' && peek(l) < '@')
        take(l);
    if (peek(l) >= '@')
        take(l);
}

/* Or the mysql client's prompt for a further line. */
static bool takes_blank(struct lexer *l, int c)
{
    if (c == ESCAPE && take_if(l, '['))
        skip_control_sequence(l);
    return c <= ' ' || (c == '-' && l->dialect == DIALECT_MYSQL && take_if(l, '>'));
}

/* False if it was a blank or a comment. */
static bool read_token(struct lexer *l)
{
    const bool is_sql = l->dialect == DIALECT_MYSQL;
    l->len = 0;
    l->line = l->newlines + 1;
    const bool may_be_comment = l->line != l->prose_line;
    const int c = take(l);
    if (c == NO_MORE) {
        l->kind = TOKEN_END;
    } else if (takes_blank(l, c)) {
        return false;
    } else if (!l->is_in_prose && (c == '"' || c == '\'' || c == '`')) {
        l->kind = keep_quoted(l, c);
    } else if (may_be_comment && (c == '#' || (c == (is_sql ? '-' : '/') && take_if(l, c)))) {
        keep_line(l);
        l->kind = TOKEN_DIRECTIVE;
        return c == '#' && !is_sql;
    } else if (may_be_comment && c == '/' && take_if(l, '*')) {
        skip_block_comment(l);
        return false;
    } else if (c >= 0x80) {
        for (keep(l, c); peek(l) >= 0x80;)
            keep(l, take(l));
        l->kind = TOKEN_FOREIGN;
        return !is_foreign_blank(l);
    } else {
        l->kind = is_in_word(l, c) ? TOKEN_WORD : TOKEN_MARK;
        for (keep(l, c); l->kind == TOKEN_WORD && is_in_word(l, peek(l));)
            keep(l, take(l));
    }
    return true;
}

bool lexer_next(struct lexer *lexer, struct vusim_error *err)
{
    lexer->err = err;
    const bool follows_code = lexer->kind == TOKEN_MARK && strchr("}[],;)", lexer->token[0]);
    lexer->prose_line = lexer->is_in_prose && !follows_code ? lexer->line : 0;
    while (!read_token(lexer))
        continue;
    lexer->token[lexer->len] = '\0';
    return !lexer->failed;
}
