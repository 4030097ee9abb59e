/* One command of a script, whichever tool it was written for. */
#ifndef SIM_SCRIPT_STATEMENT_H
#define SIM_SCRIPT_STATEMENT_H

#include "base/writer.h"

enum statement_kind {
    STATEMENT_NONE, /* a blank line, a comment, or one to be continued */
    STATEMENT_APDU,
    STATEMENT_RESET,
    STATEMENT_SELECT,
    STATEMENT_READ,
    STATEMENT_UPDATE,
    STATEMENT_LIST,
    STATEMENT_EXIT,

    /* These act on the file at `path`, which is selected first unless it is already. */
    STATEMENT_SEND,        /* the header `number`, `content` and the Le `count`; may have no path */
    STATEMENT_READ_BINARY, /* `count` bytes, or with 0 the rest, from the offset `number` */
    STATEMENT_READ_RECORDS,  /* `count` records, or with 0 the rest, from record `number` */
    STATEMENT_UPDATE_BINARY, /* `content` at the offset `number`; with `count`, FF to the end */
    STATEMENT_UPDATE_RECORD, /* `content` to record `number`; with `count`, at its end */
    STATEMENT_SET_BIT,       /* bit `number`, from 0, to `count` */

    /* The terminal's side of the toolkit. */
    STATEMENT_PROFILE,  /* `content` */
    STATEMENT_ENVELOPE, /* `content` */
    STATEMENT_FETCH,
    STATEMENT_MENU,    /* the item `value`; with `count`, for help */
    STATEMENT_RESPOND, /* the result `number`; with `count`, what the user gave is `value` */
};

enum dialect {
    DIALECT_OWN,
    DIALECT_PYSIM,
    DIALECT_MODEM,
};

struct statement {
    enum statement_kind kind;
    size_t line;             /* on which it starts */
    bytes_t command;         /* of an APDU */
    const char *path;        /* as route_parse() takes it, or "" */
    const char *expectation; /* a pattern from expectation_parse(), or "" */
    /* Of an update, as YAML; "" if it has `content` instead. Of a select, the path that pySim-shell
     * would take it for, or "". */
    const char *value;
    bytes_t content;     /* of an update in hex */
    bool asks_for_tries; /* `command` is a verify without a value, in its T=0 form */
    enum dialect dialect;
    const char *word; /* a static name for the command, where its kind does not give one */
    size_t number, count;
};

/* A statement in the making, with room for its bytes and its expectation. */
struct draft {
    struct statement *statement;
    struct writer *bytes, *pattern;
};

#endif
