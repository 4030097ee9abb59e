#include "sim/cards/import/layout.h"

#include <ctype.h>
#include <stdio.h>

#include "fs/coding.h"
#include "sim/cards/import/column_names.h"
#include "sim/cards/import/spelling.h"
#include "sim/support/console.h"

enum {
    KEY_RUN = 24,
};

static void layout_start(struct layout *layout, const struct table *table)
{
    *layout = (struct layout){.separator = table->separator, .problem_line = table->line};
    for (enum field field = 0; field < FIELD_COUNT; field++)
        layout->columns[field] = COLUMN_NONE;
}

static bool has(const struct layout *layout, enum field field)
{
    return layout->columns[field] != COLUMN_NONE;
}

static void put_name(struct writer *w, const char *cell)
{
    put_printable(w, bytes_slice(bytes_of_text(cell), 0, COLUMN_NAME_MAX));
}

void put_column_label(struct writer *w, size_t column, const char *name)
{
    put_format(w, "column %zu (", column + 1);
    put_name(w, name[0] ? name : "no name");
    put_text(w, ")");
}

bool layout_uses(const struct layout *layout, size_t column)
{
    for (enum field field = 0; field < FIELD_COUNT; field++)
        if (layout->columns[field] == column)
            return true;
    return false;
}

static void assign(struct layout *layout, enum field field, size_t column, const char *name)
{
    struct writer label = WRITER_ON(layout->labels[field]);
    put_column_label(&label, column, name);
    writer_text(&label);
    layout->columns[field] = column;
    layout->known++;
}

static void drop(struct layout *layout, enum field field)
{
    layout->known -= has(layout, field);
    layout->columns[field] = COLUMN_NONE;
}

static bool has_plain(const struct layout *layout, enum field field)
{
    return has(layout, field) && !layout->is_encrypted[field];
}

/* An encrypted OPc is not needed beside a plain OP, nor the reverse. */
static bool is_superfluous(const struct layout *layout, enum field field)
{
    return field != FIELD_K && (has_plain(layout, FIELD_OP) || has_plain(layout, FIELD_OPC) ||
                                has_plain(layout, FIELD_OP_OR_OPC));
}

static void assign_named(struct layout *layout, const struct table *table, enum name_kind kind)
{
    bool taken_here[FIELD_COUNT] = {0};
    for (size_t column = 0; column < table->filled; column++) {
        const char *name = table_cell(table, column);
        const enum field field = column_field(name, kind);
        if (field == FIELD_NONE || (kind == NAME_ENCRYPTED && is_superfluous(layout, field)))
            continue;
        /* A core's rows are found by ueId, and its supi may be NULL. Elsewhere it is the reverse.
         */
        if (taken_here[field] && field == FIELD_IMSI && kind == NAME_VAGUE &&
            layout->is_doubtful[field] != may_mean_another_thing(name)) {
            if (may_mean_another_thing(name) != layout->is_milenage)
                continue;
            drop(layout, field);
        } else if (taken_here[field]) {
            snprintf(layout->problem, sizeof layout->problem,
                     "%s and column %zu mean the same; rename the one that is not to be used",
                     layout->labels[field], column + 1);
        }
        if (!has(layout, field)) {
            assign(layout, field, column, name);
            layout->is_encrypted[field] = kind == NAME_ENCRYPTED;
            layout->is_doubtful[field] = may_mean_another_thing(name);
            layout->is_milenage = layout->is_milenage || names_cores_key(name);
            taken_here[field] = true;
        }
    }
}

/* With a column that says OP or OPc, the one key column holds either, whatever its name. */
static void settle_operator_key(struct layout *layout)
{
    const enum field sole = has(layout, FIELD_OP) ? FIELD_OP : FIELD_OPC;
    if (has(layout, FIELD_OP_TYPE) && !has(layout, FIELD_OP_OR_OPC) &&
        has(layout, FIELD_OP) != has(layout, FIELD_OPC)) {
        layout->columns[FIELD_OP_OR_OPC] = layout->columns[sole];
        memcpy(layout->labels[FIELD_OP_OR_OPC], layout->labels[sole], LABEL_MAX);
        layout->is_encrypted[FIELD_OP_OR_OPC] = layout->is_encrypted[sole];
        layout->columns[sole] = COLUMN_NONE;
    }
    if (!has(layout, FIELD_OP_OR_OPC))
        drop(layout, FIELD_OP_TYPE);
    else if (!has(layout, FIELD_OP_TYPE))
        snprintf(layout->problem, sizeof layout->problem,
                 "%s does not say which it holds; name it OP or OPc",
                 layout->labels[FIELD_OP_OR_OPC]);
}

static void list_ignored(struct layout *layout, const struct table *table)
{
    struct writer w = WRITER_ON(layout->ignored);
    for (size_t column = 0; column < table->filled; column++) {
        if (layout_uses(layout, column) || !table_cell(table, column)[0])
            continue;
        put_text(&w, w.len > 0 ? ", " : "");
        put_name(&w, table_cell(table, column));
    }
    writer_text(&w);
}

bool layout_from_header(struct layout *layout, const struct table *table)
{
    if (row_has_number(table))
        return false;
    layout_start(layout, table);
    for (enum name_kind kind = NAME_CLEAR; kind <= NAME_VAGUE; kind++)
        assign_named(layout, table, kind);
    settle_operator_key(layout);
    if (has(layout, FIELD_IMSI) || !has(layout, FIELD_MCC) || !has(layout, FIELD_MNC))
        drop(layout, FIELD_MSIN);
    if (!has(layout, FIELD_SCHEME)) {
        drop(layout, FIELD_KEY_ID);
        drop(layout, FIELD_PUBLIC_KEY);
    }
    list_ignored(layout, table);
    layout->header_rows = table->row;
    layout->width = is_blank_separator(table->separator) ? table->filled : table->count;
    return has(layout, FIELD_IMSI) || layout->known >= 2;
}

static bool is_known_name(const char *name)
{
    return column_field(name, NAME_CLEAR) != FIELD_NONE ||
           column_field(name, NAME_ENCRYPTED) != FIELD_NONE ||
           column_field(name, NAME_VAGUE) != FIELD_NONE;
}

/* "OP OPc" and "Key OPc" are two columns each, though either could be one's name. */
static bool continues_name(const char *first, const char *second, const char *both)
{
    return isalnum((unsigned char)second[0]) && !strpbrk(first, "([") && is_known_name(both) &&
           !(is_known_name(first) && column_field(second, NAME_CLEAR) != FIELD_NONE);
}

bool layout_from_joined_header(struct layout *layout, struct table *table)
{
    size_t count = 0;
    for (size_t column = 0; column < table->filled; column++) {
        char name[COLUMN_NAME_MAX + 1];
        char *last = count > 0 ? table->cells[count - 1].text : NULL;
        const char *cell = table_cell(table, column);
        if (last && (size_t)snprintf(name, sizeof name, "%s %s", last, cell) < sizeof name &&
            continues_name(last, cell, name))
            memcpy(last, name, strlen(name) + 1); /* the cells lie in order in one buffer */
        else
            table->cells[count++] = table->cells[column];
    }
    table->count = table->filled = count;
    return layout_from_header(layout, table) && has(layout, FIELD_K) &&
           (has(layout, FIELD_OP) || has(layout, FIELD_OPC) || has(layout, FIELD_OP_OR_OPC));
}

struct fixed_column {
    enum field field;
    const char *name; /* NULL after the last */
};

static const struct fixed_column srsepc_columns[] = {
    {FIELD_NONE, "Name"}, {FIELD_ALGORITHM, "Auth"},  {FIELD_IMSI, "IMSI"},
    {FIELD_K, "Key"},     {FIELD_OP_TYPE, "OP_Type"}, {FIELD_OP_OR_OPC, "OP/OPc"},
    {FIELD_NONE, "AMF"},  {FIELD_SQN, "SQN"},         {FIELD_NONE, NULL},
};

/* Before each subscriber had an algorithm. */
static const struct fixed_column old_srsepc_columns[] = {
    {FIELD_NONE, "Name"},       {FIELD_IMSI, "IMSI"},        {FIELD_K, "Key"},
    {FIELD_OP_TYPE, "OP_Type"}, {FIELD_OP_OR_OPC, "OP/OPc"}, {FIELD_NONE, "AMF"},
    {FIELD_SQN, "SQN"},         {FIELD_NONE, NULL},
};

/* srsRAN Project's subscriber_db.csv, which goes on with AMF, QCI and an address. */
static const struct fixed_column srsran_project_columns[] = {
    {FIELD_NONE, "Name"},       {FIELD_IMSI, "IMSI"},        {FIELD_K, "Key"},
    {FIELD_OP_TYPE, "OP_Type"}, {FIELD_OP_OR_OPC, "OP/OPc"}, {FIELD_NONE, NULL},
};

/* hlr_auc_gw counts up before it sends. */
static const struct fixed_column hostapd_columns[] = {
    {FIELD_IMSI, "IMSI"}, {FIELD_K, "Ki"},         {FIELD_OPC, "OPc"},
    {FIELD_NONE, "AMF"},  {FIELD_SQN_USED, "SQN"}, {FIELD_RES_LENGTH, "RES_len"},
    {FIELD_NONE, NULL},
};

/* What pySim-prog --write-csv appends. */
static const struct fixed_column pysim_prog_columns[] = {
    {FIELD_NONE, "name"}, {FIELD_ICCID, "iccid"}, {FIELD_MCC, "mcc"},
    {FIELD_MNC, "mnc"},   {FIELD_IMSI, "imsi"},   {FIELD_NONE, "smsp"},
    {FIELD_K, "ki"},      {FIELD_OPC, "opc"},     {FIELD_NONE, NULL},
};

static const struct fixed_column imsi_column[] = {{FIELD_IMSI, "IMSI"}, {FIELD_NONE, NULL}};

static bool is_imsi_like(const char *text)
{
    const char *prefixed = after_prefix(text, "imsi-");
    return is_digits(prefixed ? prefixed : text, IMSI_DIGITS_MIN, IMSI_DIGITS_MAX) ||
           number_damage(text);
}

static bool is_hex_cell(const struct table *table, size_t column, size_t len)
{
    const char *cell = table_cell(table, column);
    return strlen(cell) == len && made_of(cell, HEX_DIGITS);
}

static bool is_hostapds(const struct table *table)
{
    return is_blank_separator(table->separator) &&
           (table->filled <= 6 || table_cell(table, 5)[0] == '#' ||
            table_cell(table, 6)[0] == '#') &&
           is_imsi_like(table_cell(table, 0)) && is_hex_cell(table, 1, 32) &&
           is_hex_cell(table, 2, 32) && is_hex_cell(table, 3, 4) && is_hex_cell(table, 4, 12);
}

/* Where srsEPC has an SQN and a QCI, it has a QCI and an address. */
static bool is_srsran_projects(const struct table *table)
{
    return is_digits(table_cell(table, 6), 1, 3) && !is_digits(table_cell(table, 7), 1, 3);
}

static const struct fixed_column *columns_of_card(const struct table *table)
{
    if (table->filled == 1)
        return is_imsi_like(table_cell(table, 0)) ? imsi_column : NULL;
    /* A header may have the name OPc just where srsEPC has the word. */
    if (!row_has_number(table))
        return NULL;
    if (is_hostapds(table))
        return hostapd_columns;
    const bool has_op_type = is_one_of(table_cell(table, 4), "op opc");
    if (table->filled >= 6 && (has_op_type || is_one_of(table_cell(table, 1), "mil xor")))
        return srsepc_columns;
    /* With the names deleted, the algorithm stands where the old layout has the name. */
    if (table->filled >= 7 && is_one_of(table_cell(table, 3), "op opc"))
        return is_one_of(table_cell(table, 0), "mil xor") ? srsepc_columns + 1
               : is_srsran_projects(table)                ? srsran_project_columns
                                                          : old_srsepc_columns;
    if (table->filled == 8 && is_digits(table_cell(table, 2), 1, 3) &&
        is_digits(table_cell(table, 3), 1, 3) && is_imsi_like(table_cell(table, 4)))
        return pysim_prog_columns;
    return NULL;
}

bool layout_from_card(struct layout *layout, const struct table *table)
{
    const struct fixed_column *columns = columns_of_card(table);
    layout_start(layout, table);
    for (size_t column = 0; columns && columns[column].name; column++, layout->width++)
        if (columns[column].field != FIELD_NONE)
            assign(layout, columns[column].field, column, columns[column].name);
    layout->is_cores = columns && columns != pysim_prog_columns && columns != imsi_column;
    layout->is_milenage = columns == hostapd_columns || columns == srsran_project_columns;
    if (layout->is_cores)
        layout->width = TABLE_COLUMNS_MAX;
    layout->header_rows = table->row - 1;
    return columns != NULL;
}

static bool has_hex_run(const struct table *table, size_t len)
{
    for (size_t column = 0; column < table->filled; column++)
        if (holds_hex_run(table_cell(table, column), len))
            return true;
    return false;
}

bool row_has_number(const struct table *table)
{
    return has_hex_run(table, NUMBER_RUN);
}

bool row_has_key(const struct table *table)
{
    return has_hex_run(table, KEY_RUN);
}

/* Neither a spreadsheet's error nor a row's number is a comment. */
bool row_is_comment(const struct layout *layout, const struct table *table)
{
    const char *first = table_cell(table, 0);
    if (first[0] != '#' || (layout && layout->is_cores))
        return first[0] == '#';
    if (!layout)
        return true;
    return !is_digits(first + 1, 1, IMSI_DIGITS_MIN) &&
           !is_one_of(first, "#N/A #NV #REF! #VALUE! #NAME? #NUM! #DIV/0! #NULL!") &&
           !(made_of(first, "#") && table->filled > 1 && row_has_number(table));
}

static bool has_totals_label(const struct table *table)
{
    char name[COLUMN_NAME_MAX + 1];
    for (size_t column = 0; column < table->filled; column++)
        if (is_one_of(column_name(table_cell(table, column), name),
                      "total totals subtotal grandtotal sum summe gesamt count"))
            return true;
    return false;
}

/* A footer may hold a date or an order's number. */
static bool is_sentence(const struct layout *layout, const struct table *table)
{
    const char *first = table_cell(table, 0);
    return layout->known > 1 && table->filled == 1 && isalpha((unsigned char)first[0]) &&
           strchr(first, ' ');
}

bool row_is_card(const struct layout *layout, const struct table *table)
{
    const enum field identity = has(layout, FIELD_IMSI)   ? FIELD_IMSI
                                : has(layout, FIELD_MSIN) ? FIELD_MSIN
                                                          : FIELD_ICCID;
    const char *cell = table_cell(table, layout->columns[identity]);
    if (is_digits(cell, IMSI_DIGITS_MAX, IMSI_DIGITS_MAX) || row_has_key(table))
        return true;
    if (has_totals_label(table) || is_sentence(layout, table))
        return false;
    const bool numeric = cell[0] >= '0' && cell[0] <= '9' &&
                         (made_of(cell, DECIMAL_DIGITS " -") || number_damage(cell));
    return numeric || cell[0] == '#' || row_has_number(table);
}
