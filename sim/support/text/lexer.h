/* The words, strings and marks of a program's text, in constant memory whatever its lines. */
#ifndef SIM_SUPPORT_TEXT_LEXER_H
#define SIM_SUPPORT_TEXT_LEXER_H

#include "sim/support/text/text.h"

enum {
    TOKEN_MAX = 1024 /* bytes that are kept of one */
};

enum dialect {
    DIALECT_JAVASCRIPT,
    DIALECT_MYSQL,
};

enum token_kind {
    TOKEN_END,
    TOKEN_WORD,      /* a name, a number, or in MySQL a name in backquotes */
    TOKEN_STRING,    /* with its escapes undone; it may hold any bytes */
    TOKEN_UNCLOSED,  /* a string that the line ends in */
    TOKEN_MARK,      /* one character of punctuation */
    TOKEN_FOREIGN,   /* characters beyond ASCII */
    TOKEN_DIRECTIVE, /* in JavaScript, what follows # on a line */
};

/* Set `text` and `dialect` in one that is all zero, and wipe it at the end. */
struct lexer {
    struct text *text;
    enum dialect dialect;
    bool strings_span_lines;
    /* Among prompts and sentences a quote is a mark, and a comment opens only at a line's start or
     * after code. */
    bool is_in_prose;

    enum token_kind kind;
    size_t line; /* on which the token starts, from 1 */
    size_t len;
    char token[TOKEN_MAX + 1];

    bytes_t unread;
    size_t newlines;
    size_t prose_line; /* on which no comment may open now, or 0 */
    bool failed;
    struct vusim_error *err;
};

/* Passes over blanks and comments. False on an error. */
bool lexer_next(struct lexer *lexer, struct vusim_error *err);

static inline bool lexer_at(const struct lexer *lexer, char mark)
{
    return lexer->kind == TOKEN_MARK && lexer->token[0] == mark;
}

#endif
