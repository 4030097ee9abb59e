/* What goes wrong here is met again, and reported, when the list is read. */
#include "sim/cards/import/detect_layout.h"

#include <stdio.h>

#include "fs/coding.h"
#include "sim/cards/import/column_names.h"
#include "sim/cards/import/spelling.h"

enum {
    TITLE_ROWS = 20,
    VAR_OUT_MAX = 1024,
};

struct search {
    struct layout header;    /* the best so far; `known` is 0 for none */
    struct layout commented; /* the same among the comments */
    struct layout joined;    /* the header, if its names hold single spaces */
    struct layout candidate;
    struct layout
        lone;         /* the first of one column, which a title may be too; a wider one prevails */
    size_t stray_row; /* the first with a key that no layout explains */
    size_t stray_line;
    size_t words_above; /* in the last row that was no card */
    bool has_colon;     /* a line so far, as in YAML */
};

/* A personalisation output file names its columns on one line, "Var_Out: IMSI/ICCID/KI", and sets
 * the values apart in some other way. */
static bool split_var_out(struct table *table, char names[VAR_OUT_MAX])
{
    const char *after = after_prefix(table_cell(table, 0), "var_out");
    if (!after)
        return false;
    struct writer w = writer_on(names, VAR_OUT_MAX);
    for (size_t column = 0; column < table->filled; column++) {
        put_text(&w, column == 0 ? after : table_cell(table, column));
        put_text(&w, is_blank_separator(table->separator) ? " " : "/");
    }
    writer_text(&w);
    /* Where slashes set the names apart, a name may hold spaces. */
    const char *stops = strchr(names, '/') ? "/:" : ": ";
    table->count = 0;
    char *state = NULL;
    for (char *name = strtok_r(names, stops, &state); name && table->count < TABLE_COLUMNS_MAX;
         name = strtok_r(NULL, stops, &state))
        if (*trim(name))
            table->cells[table->count++] = (struct cell){trim(name)};
    table->filled = table->count;
    return true;
}

static bool read_var_out(struct search *search, struct table *table)
{
    char names[VAR_OUT_MAX];
    if (!split_var_out(table, names))
        return false;
    if (layout_from_header(&search->candidate, table))
        search->header = search->candidate;
    table->count = table->filled = 0;
    return true;
}

static void offer_header(struct search *search, const struct table *table, struct layout *best)
{
    if (layout_from_header(&search->candidate, table) && search->candidate.known >= best->known)
        *best = search->candidate;
}

/* A title such as "IMSI and Ki" is no header, since the cards below it do not fit. */
static bool fits(const struct layout *header, const struct table *table)
{
    if (header->separator == SEPARATOR_GAPS)
        return table->filled == header->width && header->width > 1;
    if (header->separator == SEPARATOR_BLANKS)
        return table->filled == header->width || (table->filled > 1 && header->known > 2);
    return header->width > 1 ? table->count > 1 : table->filled == 1;
}

/* A header in someone's own words over srsEPC's columns says less than the rows themselves. */
static bool merely_labels(const struct layout *header, const struct layout *fixed)
{
    return fixed->columns[FIELD_OP_TYPE] != COLUMN_NONE && header->known <= fixed->known &&
           header->columns[FIELD_IMSI] == fixed->columns[FIELD_IMSI] &&
           header->columns[FIELD_K] == fixed->columns[FIELD_K] &&
           header->columns[FIELD_OP_TYPE] == COLUMN_NONE;
}

/* hostapd's rows do not say which key is which, so no line above may have said otherwise. */
static bool is_explained_above(const struct search *search, const struct table *table)
{
    return search->candidate.columns[FIELD_SQN_USED] != COLUMN_NONE &&
           (search->words_above == table->filled ||
            (search->commented.known && search->commented.columns[FIELD_OP] != COLUMN_NONE &&
             search->commented.columns[FIELD_OPC] == COLUMN_NONE));
}

/* The layout that the row settles, if any. */
static const struct layout *take_row(struct search *search, struct table *table)
{
    struct layout *header = &search->header;
    if (row_is_comment(header->known ? header : NULL, table)) {
        offer_header(search, table, &search->commented);
        return NULL;
    }
    if (read_var_out(search, table))
        return NULL;
    const bool is_yaml = strchr(table_cell(table, 0), ':');
    search->has_colon = search->has_colon || is_yaml;
    const bool fixed = table->separator != SEPARATOR_GAPS &&
                       layout_from_card(&search->candidate, table) &&
                       (search->candidate.known > 1 || !search->has_colon);
    if (header->known && search->joined.header_rows == header->header_rows &&
        search->joined.width == table->filled && row_is_card(&search->joined, table))
        return &search->joined;
    if (header->known && row_is_card(header, table) && fits(header, table) &&
        !(fixed && merely_labels(header, &search->candidate)))
        return header;
    if (fixed && is_explained_above(search, table)) {
        search->candidate.problem_line = table->line;
        snprintf(search->candidate.problem, sizeof search->candidate.problem,
                 "these are hostapd's columns, but a line above names others; make that a header "
                 "such as IMSI Ki OPc AMF SQN");
    }
    if (fixed && search->candidate.is_cores)
        return &search->candidate;
    search->words_above = table->filled;
    if (search->commented.known && !is_yaml && row_is_card(&search->commented, table) &&
        table->filled <= search->commented.width && table->count >= search->commented.width)
        return &search->commented;
    if (fixed)
        return &search->candidate;
    if (search->stray_row == 0 && !is_yaml && table->filled >= 3 && row_has_key(table)) {
        search->stray_row = table->row;
        search->stray_line = table->line;
    }
    if (!is_yaml || table->filled > 1)
        offer_header(search, table, header);
    if (table->separator == SEPARATOR_BLANKS && header->header_rows == table->row &&
        layout_from_joined_header(&search->candidate, table) &&
        search->candidate.width < header->width)
        search->joined = search->candidate;
    return NULL;
}

static bool is_overlong_header(const struct table *table)
{
    for (size_t i = 0; table->count == TABLE_COLUMNS_MAX && i < table->count; i++)
        if (is_one_of(table_cell(table, i), "imsi"))
            return true;
    return false;
}

/* How well the separator explains the lines: 0 for not at all. */
static size_t try_separator(struct table *table, struct layout *layout)
{
    struct search search = {0};
    struct vusim_error ignored;
    const struct layout *found = NULL;
    while (!found && table_next(table, &ignored) == NEXT_ITEM &&
           (!search.lone.known || table->row < search.lone.header_rows + TITLE_ROWS)) {
        found = table->filled > 0 ? take_row(&search, table) : NULL;
        if (found == &search.candidate && search.stray_row > 0)
            search.candidate.header_rows = search.stray_row - 1;
        if (found && found->width == 1) {
            if (!search.lone.known)
                search.lone = *found;
            found = NULL;
        }
    }
    if (found || search.lone.known) {
        *layout = found ? *found : search.lone;
        return FIELD_COUNT + layout->known;
    }
    /* With no card to bear it out, a line of words is not enough. */
    if (is_blank_separator(table->separator))
        return 0;
    *layout = search.header;
    if (is_overlong_header(table)) {
        layout->problem_line = table->line;
        snprintf(layout->problem, sizeof layout->problem, "more than %d columns",
                 TABLE_COLUMNS_MAX);
        return 1;
    }
    if (layout->known >= 2)
        return layout->known;
    layout->problem_line = search.stray_line;
    snprintf(layout->problem, sizeof layout->problem,
             "no header says what the columns hold; add a first row such as IMSI,Ki,OPc");
    return search.stray_row > 0 && !search.has_colon;
}

bool detect_layout(bytes_t head, struct table *table, struct layout *layout)
{
    char separators[] = {',', ';', '\t', '|', SEPARATOR_GAPS, SEPARATOR_BLANKS, '\0'};
    /* Excel's way of declaring one. */
    const bytes_t first = bytes_from(head, bytes_start_with(head, bytes_of_text("\"")));
    if (first.len > 4 && bytes_start_with(first, bytes_of_text("sep=")) &&
        !strchr("\"\n", first.data[4]))
        separators[COUNT_OF(separators) - 1] = (char)first.data[4];
    size_t best = 0;
    for (size_t i = 0; i < COUNT_OF(separators) && separators[i]; i++) {
        struct vusim_error ignored;
        struct text *text = text_from_bytes("", head, &ignored);
        if (!text)
            continue;
        struct layout tried;
        table_start(table, text, separators[i]);
        const size_t score = try_separator(table, &tried);
        text_close(text);
        if (score > best) {
            best = score;
            *layout = tried;
        }
        /* Its header has just as many names as the first card has values. */
        if (separators[i] == SEPARATOR_GAPS && score > FIELD_COUNT + 1)
            break;
    }
    return best > 0;
}

bool skip_header(struct table *table, struct text *text, const struct layout *layout,
                 struct vusim_error *err)
{
    enum next next = NEXT_ITEM;
    table_start(table, text, layout->separator);
    while (next == NEXT_ITEM && table->row < layout->header_rows)
        next = table_next(table, err);
    return next != NEXT_ERROR;
}

static void measure_iccid(struct column_facts *facts, const char *iccid, char previous[VALUE_MAX])
{
    const size_t len = strlen(iccid);
    if (len <= SPREADSHEET_DIGITS || len > ICCID_DIGITS_MAX || !made_of(iccid, HEX_DIGITS))
        return;
    if (!made_of(iccid + SPREADSHEET_DIGITS, "0"))
        facts->iccids_whole = true;
    if (strlen(previous) == len && strncmp(previous, iccid, len - 1) == 0 &&
        previous[len - 1] + 1 == iccid[len - 1])
        facts->iccids_counted = true;
    memcpy(previous, iccid, len + 1);
}

static void name_key_like(bytes_t head, struct table *table, const struct layout *layout,
                          const bool *is_key_like, struct column_facts *facts)
{
    struct vusim_error ignored;
    struct text *text = text_from_bytes("", head, &ignored);
    struct writer w = WRITER_ON(facts->key_like);
    char names[VAR_OUT_MAX];
    if (text && skip_header(table, text, layout, &ignored)) {
        (void)split_var_out(table, names);
        for (size_t column = 0; column < TABLE_COLUMNS_MAX; column++) {
            if (!is_key_like[column] || names_other_key(table_cell(table, column)))
                continue;
            put_text(&w, w.len > 0 ? ", " : "");
            put_column_label(&w, column, table_cell(table, column));
        }
    }
    writer_text(&w);
    table->count = table->filled = 0;
    text_close(text);
}

void measure_columns(bytes_t head, struct table *table, const struct layout *layout,
                     struct column_facts *facts)
{
    struct vusim_error ignored;
    struct text *text = text_from_bytes("", head, &ignored);
    char previous[VALUE_MAX] = "";
    bool is_key_like[TABLE_COLUMNS_MAX] = {false};
    const bool started = text && skip_header(table, text, layout, &ignored);
    while (started && table_next(table, &ignored) == NEXT_ITEM) {
        if (row_is_comment(layout, table) || !row_is_card(layout, table))
            continue;
        for (size_t column = 0; column < table->filled; column++)
            is_key_like[column] = is_key_like[column] || (!layout_uses(layout, column) &&
                                                          holds_key(table_cell(table, column)));
        measure_iccid(facts, table_cell(table, layout->columns[FIELD_ICCID]), previous);
        for (enum field field = 0; field < FIELD_COUNT; field++) {
            const size_t len = strlen(table_cell(table, layout->columns[field]));
            if (len > facts->widest[field])
                facts->widest[field] = len;
        }
    }
    text_close(text);
    name_key_like(head, table, layout, is_key_like, facts);
}
