/* Turns the lines of a script into statements. It reads what pcsc-tools' scriptor reads, and adds
 * expectations, inline comments and a few commands in words. */
#ifndef SIM_SCRIPT_PARSER_H
#define SIM_SCRIPT_PARSER_H

#include "base/bytes.h"
#include "sim/support/error.h"

enum {
    SCRIPT_COMMAND_MAX = 4 + 3 + 65535 + 2, /* the longest extended APDU */
    SCRIPT_STATEMENT_MAX = 256 * 1024,      /* characters, with its continuation lines */
    SCRIPT_TITLES_MAX = 50,
};

enum statement_kind {
    STATEMENT_NONE, /* a blank line, a comment, or one to be continued */
    STATEMENT_APDU,
    STATEMENT_RESET,
    STATEMENT_SELECT,
    STATEMENT_READ,
    STATEMENT_UPDATE,
    STATEMENT_LIST,
    STATEMENT_EXIT,
};

struct statement {
    enum statement_kind kind;
    size_t line;             /* on which it starts */
    bytes_t command;         /* of an APDU */
    const char *path;        /* as route_parse() takes it, or "" */
    const char *expectation; /* a pattern from expectation_parse(), or "" */
    const char *value;       /* of an update, as YAML; "" if it has `content` instead */
    bytes_t content;         /* of an update in hex */
    bool asks_for_tries;     /* `command` is a verify without a value, in its T=0 form */
};

struct parser;

/* `name` is for messages, and must outlive the parser. A script may start with title rows, each of
 * which is passed over with a note. With NULL it is a prompt: no titles, no places in messages. */
struct parser *parser_new(const char *name, note_sink *notes);
void parser_free(struct parser *parser);

/* The statement lasts until the next call. After an error the parser starts afresh. */
bool parser_take_line(struct parser *parser, const char *line, size_t number,
                      struct statement *statement, struct vusim_error *err);
/* Whether the last command ended in a backslash. */
bool parser_is_continuing(const struct parser *parser);
/* Drops such a command. */
void parser_start_afresh(struct parser *parser);
/* Call at the end of the script, or at its exit. */
bool parser_finish(struct parser *parser, struct vusim_error *err);

/* The words that start a statement; NULL past the last. */
const char *parser_keyword(size_t index);
/* The word of a statement that takes a path; else NULL. */
const char *statement_word(enum statement_kind kind);

#endif
