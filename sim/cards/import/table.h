/* Rows of cells from separated text (RFC 4180, and what spreadsheets make of it). */
#ifndef SIM_CARDS_IMPORT_TABLE_H
#define SIM_CARDS_IMPORT_TABLE_H

#include "sim/support/text/text.h"

enum {
    TABLE_COLUMNS_MAX = 256,
    NUMBER_RUN = 10,        /* hex digits of a long number, such as a damaged IMSI */
    SEPARATOR_BLANKS = ' ', /* any run of spaces and tabs */
    /* The same in a row with a long number. In any other, such as a header, a single space
     * belongs to its cell. */
    SEPARATOR_GAPS = 0x1F,
};

static inline bool is_blank_separator(char separator)
{
    return separator == SEPARATOR_BLANKS || separator == SEPARATOR_GAPS;
}

struct cell {
    char *text;   /* without quotes, guards or padding */
    bool is_text; /* it had a guard: ="0412" or '0412 */
};

struct table {
    struct text *text;
    char separator;
    size_t row;  /* as a spreadsheet counts */
    size_t line; /* on which the row starts */
    size_t count;
    size_t filled; /* up to the last cell that is not empty */
    struct cell cells[TABLE_COLUMNS_MAX];
    size_t used; /* the most of `buffer` that has been written */
    char buffer[TEXT_LINE_MAX + 1];
};

/* `table` is all zero, or has been used before. */
void table_start(struct table *table, struct text *text, char separator);
/* Cells last until the next call. */
enum next table_next(struct table *table, struct vusim_error *err);
/* "" past the row's end. */
const char *table_cell(const struct table *table, size_t column);
void table_wipe(struct table *table);

#endif
