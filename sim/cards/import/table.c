#include "sim/cards/import/table.h"

#include "base/secret.h"
#include "base/writer.h"
#include "sim/cards/import/spelling.h"

struct row_reader {
    struct table *table;
    char *at;
    struct writer out;
    bool is_comment; /* so its quotes need not pair up */
    char stops[3];
};

void table_start(struct table *table, struct text *text, char separator)
{
    table->text = text;
    table->separator = separator;
    table->row = table->line = table->count = table->filled = 0;
}

void table_wipe(struct table *table)
{
    secret_wipe(table->buffer, table->used);
}

const char *table_cell(const struct table *table, size_t column)
{
    return column < table->count ? table->cells[column].text : "";
}

static bool bad_row(const struct table *table, const char *cause, struct vusim_error *err)
{
    return bad_input(err, "%s:%zu: row %zu, column %zu: %s", text_name(table->text), table->line,
                     table->row, table->count + 1, cause);
}

static void copy_until(struct row_reader *r, const char *stops)
{
    const size_t len = strcspn(r->at, stops);
    put_bytes(&r->out, bytes_at(r->at, len));
    r->at += len;
}

static void skip_padding(struct row_reader *r)
{
    const char separator = r->table->separator;
    while ((*r->at != separator || is_blank_separator(separator)) && blank_len(r->at) > 0)
        r->at += blank_len(r->at);
}

static bool copy_quoted(struct row_reader *r, struct vusim_error *err)
{
    static const char unclosed[] = "the quote that opens here is not closed";
    const size_t first_line = text_line_number(r->table->text);
    for (r->at++;;) {
        copy_until(r, "\"");
        if (r->at[0] == '"' && r->at[1] == '"') {
            put_byte(&r->out, '"');
            r->at += 2;
        } else if (r->at[0] == '"') {
            break;
        } else if (r->is_comment) {
            return true;
        } else {
            put_byte(&r->out, '\n');
            const enum next next =
                r->out.overflow ? NEXT_END : text_next_line(r->table->text, &r->at, err);
            if (next != NEXT_ITEM)
                return next == NEXT_END && bad_row(r->table, unclosed, err);
        }
    }
    r->at++;
    if (text_line_number(r->table->text) == first_line)
        return true;
    /* A stray quote would swallow the rows up to the next cell that starts with one. */
    const char after = r->at[is_blank_separator(r->table->separator) ? 0 : strspn(r->at, " ")];
    return strchr(r->stops, after) || bad_row(r->table, unclosed, err);
}

static struct cell without_guard(char *text)
{
    const size_t opening = text[0] == '=' && text[1] == '"' ? 2 : text[0] == '\'';
    if (opening == 0)
        return (struct cell){text, false};
    char *last = text + strlen(text) - 1;
    if (last >= text + opening && *last == text[opening - 1])
        *last = '\0';
    return (struct cell){trim(text + opening), true};
}

static bool read_cell(struct row_reader *r, struct vusim_error *err)
{
    struct table *table = r->table;
    char *start = table->buffer + r->out.len;
    if (*r->at == '"' && !copy_quoted(r, err))
        return false;
    copy_until(r, r->stops);
    put_byte(&r->out, '\0');
    if (r->out.overflow)
        return bad_row(table, "the row is longer than 256 KiB", err);
    const struct cell cell = without_guard(trim(start));
    if (table->count == TABLE_COLUMNS_MAX)
        return !cell.text[0] || r->is_comment || bad_row(table, "more than 256 columns", err);
    table->cells[table->count++] = cell;
    if (cell.text[0])
        table->filled = table->count;
    return true;
}

static bool read_cells(struct row_reader *r, struct vusim_error *err)
{
    for (;; r->at++) {
        skip_padding(r);
        if (!read_cell(r, err))
            return false;
        if (*r->at == '\0')
            return true;
    }
}

/* Each gap gets a tab at its start, and only tabs end cells. */
static void mark_gaps(struct row_reader *r)
{
    for (char *at = r->at; (at = strstr(at, "  "));)
        *at = '\t';
    r->stops[0] = '\t';
}

enum next table_next(struct table *table, struct vusim_error *err)
{
    struct row_reader r = {
        .table = table,
        .out = WRITER_ON(table->buffer),
        .stops = {table->separator},
    };
    const enum next next = text_next_line(table->text, &r.at, err);
    if (next != NEXT_ITEM)
        return next;
    if (is_blank_separator(table->separator))
        memcpy(r.stops, " \t", sizeof r.stops);
    if (table->separator == SEPARATOR_GAPS && !holds_hex_run(r.at, NUMBER_RUN))
        mark_gaps(&r);
    table->row++;
    table->line = text_line_number(table->text);
    table->count = table->filled = 0;
    r.is_comment = *r.at == '#';
    const bool read = read_cells(&r, err);
    if (r.out.len > table->used)
        table->used = r.out.len;
    return read ? NEXT_ITEM : NEXT_ERROR;
}
