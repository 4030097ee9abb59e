/* Turns the lines of a script into statements. It reads what pcsc-tools' scriptor reads, the
 * commands of pySim-shell and a modem's log, and adds expectations, inline comments and a few
 * commands in words. */
#ifndef SIM_SCRIPT_PARSER_H
#define SIM_SCRIPT_PARSER_H

#include "sim/script/statement.h"
#include "sim/support/error.h"

enum {
    SCRIPT_COMMAND_MAX = 4 + 3 + 65535 + 2, /* the longest extended APDU */
    SCRIPT_STATEMENT_MAX = 256 * 1024,      /* characters, with its continuation lines */
    SCRIPT_TITLES_MAX = 50,
};

struct parser;

/* `name` is for messages, and must outlive the parser. A script may start with title rows, each of
 * which is passed over with a note. With NULL it is a prompt: no titles, no places in messages. */
struct parser *parser_new(const char *name, note_sink *notes);
void parser_free(struct parser *parser);

/* Shows it the start of a file, before the first line. */
void parser_preview(struct parser *parser, bytes_t head);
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
