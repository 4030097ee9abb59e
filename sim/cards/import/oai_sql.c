/* The rows that a MySQL script gives the tables of OAI's cores. */
#include <stdlib.h>
#include <strings.h>

#include "base/secret.h"
#include "sim/cards/import/entries.h"
#include "sim/cards/import/spelling.h"
#include "sim/support/console.h"
#include "sim/support/parse.h"
#include "sim/support/text/lexer.h"

enum {
    COLUMNS_MAX = 64,
    NAME_LEN = 40,
    KEY_LEN = 16,
};

struct sql_column {
    const char *name;
    enum field field;
};

struct sql_table {
    const char *name;
    bool has_binary_keys;
    struct sql_column columns[18]; /* in OAI's order; a NULL name follows the last */
};

// clang-format off
static const struct sql_table tables[] = {
    {"AuthenticationSubscription", false, {
        {"ueid", FIELD_IMSI}, {"authenticationMethod", FIELD_NONE}, {"encPermanentKey", FIELD_K},
        {"protectionParameterId", FIELD_NONE}, {"sequenceNumber", FIELD_SQN},
        {"authenticationManagementField", FIELD_NONE}, {"algorithmId", FIELD_ALGORITHM},
        {"encOpcKey", FIELD_OPC}, {"encTopcKey", FIELD_OPC}, {"vectorGenerationInHss", FIELD_NONE},
        {"n5gcAuthMethod", FIELD_NONE}, {"rgAuthenticationInd", FIELD_NONE}, {"supi", FIELD_IMSI}}},
    /* The HSS's, which the AMF of the smallest 5G core reads too. */
    {"users", true, {
        {"imsi", FIELD_IMSI}, {"msisdn", FIELD_NONE}, {"imei", FIELD_NONE}, {"imei_sv", FIELD_NONE},
        {"ms_ps_status", FIELD_NONE}, {"rau_tau_timer", FIELD_NONE}, {"ue_ambr_ul", FIELD_NONE},
        {"ue_ambr_dl", FIELD_NONE}, {"access_restriction", FIELD_NONE}, {"mme_cap", FIELD_NONE},
        {"mmeidentity_idmmeidentity", FIELD_NONE}, {"key", FIELD_K}, {"RFSP-Index", FIELD_NONE},
        {"urrp_mme", FIELD_NONE}, {"sqn", FIELD_SQN_DECIMAL}, {"rand", FIELD_NONE}, {"OPc", FIELD_OPC}}},
};
// clang-format on

struct column_list {
    size_t count;
    char names[COLUMNS_MAX][NAME_LEN + 1];
};

struct sql {
    struct entry_reader reader;
    struct lexer lexer;
    const struct card_request *request;
    struct column_list created[COUNT_OF(tables)];
    const struct sql_table *table; /* whose rows are being read, or NULL */
    struct column_list columns;
    bool gave_any;
    bool is_in_other_rows; /* of another table */
    char value[2 * TOKEN_MAX + 1];
    char texts[FIELD_COUNT][2 * TOKEN_MAX + 1];
    struct vusim_error *err;
};

static bool advance(struct sql *s)
{
    return lexer_next(&s->lexer, s->err);
}

static bool at_word(const struct sql *s, const char *words)
{
    return s->lexer.kind == TOKEN_WORD && is_one_of(s->lexer.token, words);
}

static bool refuse(const struct sql *s, const char *cause)
{
    const struct lexer *l = &s->lexer;
    if (l->kind == TOKEN_FOREIGN)
        cause = "a character beyond ASCII, such as a typographic quote";
    else if (l->kind == TOKEN_END || l->kind == TOKEN_UNCLOSED)
        cause = "the file ends within a statement; was it cut off, or is a quote not closed?";
    return bad_input(s->err, "%s:%zu: %s", text_name(l->text), l->line, cause);
}

/* From the statement's first word to what follows its table's name. */
static bool read_table_name(struct sql *s, const struct sql_table **table)
{
    do {
        if (!advance(s))
            return false;
    } while (at_word(s, "into from table if not exists ignore delayed low_priority high_priority"));
    s->is_in_other_rows = s->lexer.strings_span_lines = false;
    if (s->lexer.kind == TOKEN_FOREIGN)
        return refuse(s, "");
    for (bool more = true;
         more && (s->lexer.kind == TOKEN_WORD || s->lexer.kind == TOKEN_STRING);) {
        *table = NULL;
        for (size_t i = 0; i < COUNT_OF(tables); i++)
            *table = is_one_of(s->lexer.token, tables[i].name) ? &tables[i] : *table;
        if (at_word(s, "insert replace create"))
            return true;
        if (!advance(s))
            return false;
        more = lexer_at(&s->lexer, '.');
        if (more && !advance(s))
            return false;
    }
    return true;
}

/* The first word of each item in brackets. In CREATE TABLE, the items past the columns are its
 * keys, whose names no row reaches. */
static bool read_names(struct sql *s, struct column_list *list)
{
    const struct lexer *l = &s->lexer;
    bool is_first_word = true;
    list->count = 0;
    for (size_t depth = 1; depth > 0;) {
        if (!advance(s))
            return false;
        if (l->kind == TOKEN_END || l->kind == TOKEN_FOREIGN)
            return refuse(s, "");
        if (is_first_word && list->count == COLUMNS_MAX)
            return refuse(s, "more than 64 columns");
        if (is_first_word)
            snprintf(list->names[list->count++], NAME_LEN + 1, "%s", l->token);
        depth = depth + lexer_at(l, '(') - lexer_at(l, ')');
        is_first_word = depth == 1 && lexer_at(l, ',');
    }
    return advance(s);
}

static bool read_create(struct sql *s, const struct sql_table *table)
{
    struct column_list *list = &s->created[table - tables];
    if (lexer_at(&s->lexer, '(') && !read_names(s, list))
        return false;
    for (size_t i = 0; i < list->count; i++)
        if (is_one_of(list->names[i], "primary unique index constraint foreign") ||
            strcmp(list->names[i], "KEY") == 0)
            list->count = i;
    return true;
}

static bool start_rows(struct sql *s, const struct sql_table *table)
{
    s->columns = s->created[table - tables];
    const bool is_created = s->columns.count > 0;
    for (size_t i = 0; !is_created && table->columns[i].name; i++)
        snprintf(s->columns.names[s->columns.count++], NAME_LEN + 1, "%s", table->columns[i].name);
    if (lexer_at(&s->lexer, '(') && !read_names(s, &s->columns))
        return false;
    s->table = table;
    s->lexer.strings_span_lines = true;
    return at_word(s, "values value") ? advance(s)
                                      : refuse(s, "vusim reads only INSERT with VALUES");
}

static bool at_key(const struct sql *s)
{
    const char *digits = after_prefix(s->lexer.token, "0x");
    digits = digits ? digits : s->lexer.token;
    return strlen(digits) == 2 * (size_t)KEY_LEN && made_of(digits, HEX_DIGITS);
}

/* A key that is in no table's row would be a subscriber lost. */
static bool pass_token(struct sql *s)
{
    const bool may_be_value = s->lexer.kind == TOKEN_STRING || after_prefix(s->lexer.token, "0x");
    if (at_key(s) && !(s->is_in_other_rows && may_be_value))
        return refuse(s, "what looks like a key stands outside the rows of an INSERT");
    if (s->lexer.kind == TOKEN_UNCLOSED && s->is_in_other_rows)
        return refuse(s, "");
    s->is_in_other_rows =
        at_word(s, "values") || (s->is_in_other_rows && !lexer_at(&s->lexer, ';'));
    s->lexer.strings_span_lines = s->is_in_other_rows;
    return advance(s);
}

/* On to the first row of the next INSERT that matters, or to the end. */
static bool find_rows(struct sql *s)
{
    while (!s->table && s->lexer.kind != TOKEN_END) {
        const struct sql_table *table = NULL;
        const char verb = (char)(s->lexer.token[0] | ' ');
        const size_t line = s->lexer.line;
        if (!(at_word(s, "insert replace create update delete") ? read_table_name(s, &table)
                                                                : pass_token(s)))
            return false;
        if (!table)
            continue;
        if (verb == 'u')
            return refuse(s, "vusim does not follow an UPDATE; give a dump of the table");
        if (verb == 'd' && s->gave_any)
            note(s->request->notes, "warning: %s:%zu: vusim does not follow a DELETE",
                 text_name(s->lexer.text), line);
        if (verb != 'd' && !(verb == 'c' ? read_create(s, table) : start_rows(s, table)))
            return false;
    }
    return true;
}

/* Into `value`, with a binary key in hex. Stops at the comma or bracket after it. */
static bool read_value(struct sql *s, bool is_binary_key)
{
    const struct lexer *l = &s->lexer;
    struct writer w = WRITER_ON(s->value);
    bool is_hex = false, has_value = false;
    for (size_t depth = 0; advance(s);) {
        if (depth == 0 && (lexer_at(l, ',') || lexer_at(l, ')')))
            return writer_text(&w) != NULL;
        if (l->kind != TOKEN_WORD && l->kind != TOKEN_STRING &&
            (l->kind != TOKEN_MARK || lexer_at(l, ';')))
            return refuse(s, "a row's bracket is not closed");
        depth = depth + lexer_at(l, '(') - lexer_at(l, ')');
        is_hex = is_hex || at_word(s, "x unhex");
        if (l->kind == TOKEN_MARK || at_word(s, "x unhex null default _binary _utf8 _utf8mb4"))
            continue;
        /* What is no single value is kept as text that no field accepts. */
        put_text(&w, has_value ? "?" : "");
        has_value = true;
        if (is_binary_key && l->kind == TOKEN_STRING && !is_hex)
            put_hex(&w, bytes_at(l->token, l->len), HEX_LOWER);
        else
            put_text(&w, l->token);
    }
    return false;
}

static bool read_column(struct sql *s, size_t index, struct subscriber *subscriber)
{
    const char *name = s->columns.names[index];
    const struct sql_column *column = s->table->columns;
    while (column->name && !is_one_of(name, column->name))
        column++;
    const enum field field = column->name ? column->field : FIELD_NONE;
    const bool is_binary_key =
        s->table->has_binary_keys && (field == FIELD_K || field == FIELD_OPC);
    if (!read_value(s, is_binary_key))
        return false;
    if (!column->name && holds_key(s->value)) {
        struct writer w = WRITER_ON(subscriber->facts.key_like);
        put_printable(&w, bytes_of_text(quotable(name)));
        writer_text(&w);
    }
    if (field == FIELD_NONE || value_given(subscriber, field) || !s->value[0])
        return true;
    const char *text = memcpy(s->texts[field], s->value, strlen(s->value) + 1);
    subscriber->values[field] = (struct value){text, column->name, s->lexer.line, true};
    return true;
}

/* An editor that takes the bytes for text changes them, as it has in some of OAI's own files. */
static bool check_binary_key(const struct sql *s, const struct subscriber *subscriber,
                             enum field field)
{
    const char *text = subscriber->values[field].text;
    return !s->table->has_binary_keys || !text || after_prefix(text, "0x") ||
           strlen(text) == 2 * (size_t)KEY_LEN || is_unwanted(subscriber, s->request->imsi) ||
           bad_value(subscriber, field, s->err,
                     "it does not have 16 bytes; mysqldump --hex-blob writes keys safely, and "
                     "--imsi picks a subscriber whose row is sound");
}

static bool read_row(struct sql *s, struct entry *entry)
{
    struct value *values = entry->subscriber.values;
    entry->tool = "OAI";
    entry->line = s->lexer.line;
    for (const struct sql_column *column = s->table->columns; column->name; column++)
        if (column->field != FIELD_NONE && !values[column->field].label)
            values[column->field].label = column->name;
    if (!lexer_at(&s->lexer, '('))
        return refuse(s, "a row in brackets is expected");
    size_t count = 0;
    for (; count < s->columns.count && !lexer_at(&s->lexer, ')'); count++)
        if (!read_column(s, count, &entry->subscriber))
            return false;
    if (count < s->columns.count || !lexer_at(&s->lexer, ')'))
        return bad_input(s->err, "%s:%zu: this row does not have the %zu values of its columns",
                         entry->subscriber.file, entry->line, s->columns.count);
    values[FIELD_ALGORITHM] =
        (struct value){algorithm_of_id(values[FIELD_ALGORITHM].text), "algorithmId", entry->line};
    return check_binary_key(s, &entry->subscriber, FIELD_K) &&
           check_binary_key(s, &entry->subscriber, FIELD_OPC);
}

static bool end_row(struct sql *s)
{
    s->lexer.strings_span_lines = false;
    if (!advance(s))
        return false;
    if (lexer_at(&s->lexer, '('))
        return refuse(s, "a comma is missing before this row");
    if (!lexer_at(&s->lexer, ',')) {
        const bool has_ended = lexer_at(&s->lexer, ';');
        s->table = NULL;
        return !has_ended ||
               (advance(s) && (!lexer_at(&s->lexer, '(') ||
                               refuse(s, "this row follows a ; where a comma belongs")));
    }
    s->lexer.strings_span_lines = true;
    return advance(s);
}

static enum next sql_next(struct entry_reader *reader, struct entry *entry, struct vusim_error *err)
{
    struct sql *s = (struct sql *)reader;
    s->err = err;
    if ((s->lexer.line == 0 && !advance(s)) || !find_rows(s))
        return NEXT_ERROR;
    if (!s->table && s->gave_any)
        return NEXT_END;
    if (!s->table) {
        error_set(err, VUSIM_BAD_INPUT, "%s: this SQL has no row for OAI's tables %s and %s",
                  entry->subscriber.file, tables[0].name, tables[1].name);
        return NEXT_ERROR;
    }
    s->gave_any = true;
    return read_row(s, entry) && end_row(s) ? NEXT_ITEM : NEXT_ERROR;
}

static void sql_close(struct entry_reader *reader)
{
    secret_wipe(reader, sizeof(struct sql));
    free(reader);
}

static bool comes_next(bytes_t *text, const char *word)
{
    const size_t len = strlen(word);
    if (text->len <= len || strncasecmp((const char *)text->data, word, len) != 0 ||
        !strchr(" \t\n`", text->data[len]))
        return false;
    *text = bytes_from(*text, len);
    while (text->len > 0 && text->data[0] <= ' ')
        *text = bytes_from(*text, 1);
    return true;
}

/* "Insert into the tray" may be a list's title, so a bracket or VALUES must follow one name. */
static bool starts_statement(bytes_t text)
{
    if (!comes_next(&text, "insert") && !comes_next(&text, "replace") &&
        !comes_next(&text, "create"))
        return false;
    (void)comes_next(&text, "ignore");
    if (!comes_next(&text, "into") && !comes_next(&text, "table"))
        return false;
    (void)(comes_next(&text, "if") && comes_next(&text, "not") && comes_next(&text, "exists"));
    while (text.len > 0 && text.data[0] > ' ' && text.data[0] != '(')
        text = bytes_from(text, 1);
    while (text.len > 0 && (text.data[0] <= ' ' || strchr("->\xC2\xA0", text.data[0])))
        text = bytes_from(text, 1);
    return bytes_start_with(text, bytes_of_text("(")) || comes_next(&text, "set") ||
           (text.len > 5 && strncasecmp((const char *)text.data, "value", 5) == 0);
}

/* At a line's start, or after the client's prompt or another statement. */
static bool has_statement(bytes_t head)
{
    bool may_start = true;
    for (size_t i = 0; i < head.len; i++) {
        const uint8_t c = head.data[i];
        if (may_start && starts_statement(bytes_from(head, i)))
            return true;
        may_start = c == '\n' || c == '>' || c == ';' || (may_start && (c <= ' ' || c >= 0x80));
    }
    return false;
}

bool open_oai_sql(const struct import *import, struct card_stream **stream, struct vusim_error *err)
{
    if (import->has_profile_key || !has_statement(import->head))
        return true;
    struct sql *s = calloc(1, sizeof *s);
    if (!s)
        return out_of_memory(err);
    s->reader = (struct entry_reader){sql_next, sql_close};
    s->lexer.text = import->text;
    s->lexer.dialect = DIALECT_MYSQL;
    s->request = import->request;
    return stream_of_entries(&s->reader, import, stream, err);
}
