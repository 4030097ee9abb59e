/* Lists of subscribers, a row each: vendors' key lists, and those of srsRAN's cores and hostapd. */
#include <stdlib.h>

#include "base/secret.h"
#include "sim/cards/import/card_builder.h"
#include "sim/cards/import/detect_layout.h"
#include "sim/cards/import/encrypted_keys.h"
#include "sim/cards/import/formats.h"
#include "sim/cards/import/spelling.h"

struct list {
    struct card_stream stream;
    struct layout layout;
    struct subscriber subscriber;
    struct card_builder builder;
    struct encryption encryption;
    bool said_passed_over, said_misnamed[FIELD_COUNT];
    struct table table;
};

static bool bad_row(const struct list *list, const char *cause, struct vusim_error *err)
{
    return bad_input(err, "%s:%zu: row %zu has %zu columns, where the list has %zu: %s",
                     list->subscriber.file, list->table.line, list->table.row, list->table.filled,
                     list->layout.width, cause);
}

/* In a row of another width the values stand in the wrong columns. */
static bool check_width(const struct list *list, struct vusim_error *err)
{
    if (is_blank_separator(list->layout.separator) && list->table.filled < list->layout.width &&
        !list->layout.is_cores)
        return bad_row(list,
                       "with only spaces between columns, no value can be left empty, and names "
                       "that hold a space must stand two apart",
                       err);
    return list->table.filled <= list->layout.width ||
           bad_row(list,
                   "a value holds the separator without quotes, as thousands separators or a "
                   "decimal comma would",
                   err);
}

/* Joined lists repeat their header; under another, K and OPc could have changed places. */
static bool pass_over(struct list *list, bool is_comment, struct vusim_error *err)
{
    const struct table *table = &list->table;
    const char *file = list->subscriber.file;
    if (after_prefix(table_cell(table, 0), "```") || (is_comment && list->layout.is_cores))
        return true;
    if (!encryption_check_row(&list->encryption, table, err))
        return false;
    struct layout header;
    if (layout_from_header(&header, table)) {
        if (memcmp(header.columns, list->layout.columns, sizeof header.columns) == 0 &&
            memcmp(header.is_encrypted, list->layout.is_encrypted, sizeof header.is_encrypted) == 0)
            return true;
        if (!is_comment && header.known > 1)
            return bad_input(err,
                             "%s:%zu: row %zu is a header with other columns than the first; give "
                             "each part of the list a file of its own",
                             file, table->line, table->row);
    }
    if (list->said_passed_over || (is_comment && !row_has_key(table)))
        return true;
    list->said_passed_over = true;
    note(list->builder.context.request->notes, "%s:%zu: row %zu %s: such rows are passed over",
         file, table->line, table->row, is_comment ? "starts with #" : "holds no card");
    return true;
}

static enum next next_row(struct list *list, struct vusim_error *err)
{
    enum next next;
    while ((next = table_next(&list->table, err)) == NEXT_ITEM) {
        if (list->table.filled == 0)
            continue;
        const bool is_comment = row_is_comment(&list->layout, &list->table);
        if (!is_comment && row_is_card(&list->layout, &list->table))
            return check_width(list, err) ? NEXT_ITEM : NEXT_ERROR;
        if (!pass_over(list, is_comment, err))
            return NEXT_ERROR;
    }
    return next;
}

static void take_value(struct list *list, enum field field)
{
    const struct table *table = &list->table;
    const size_t column = list->layout.columns[field];
    list->subscriber.row = table->row;
    if (column != COLUMN_NONE)
        list->subscriber.values[field] =
            (struct value){table_cell(table, column), list->layout.labels[field], table->line,
                           column < table->count && table->cells[column].is_text};
}

static enum next list_skip(struct card_stream *stream, struct vusim_error *err)
{
    struct list *list = (struct list *)stream;
    enum next next;
    do {
        next = next_row(list, err);
        take_value(list, FIELD_IMSI);
    } while (next == NEXT_ITEM &&
             is_unwanted(&list->subscriber, list->builder.context.request->imsi));
    return next;
}

/* As the cores read their own tables. */
static void read_as_core(struct list *list)
{
    struct value *values = list->subscriber.values;
    for (enum field field = 0; field < FIELD_COUNT; field++)
        if (values[field].text && (is_one_of(values[field].text, "null \\N") ||
                                   (field == FIELD_RES_LENGTH && values[field].text[0] == '#')))
            values[field].text = "";
    if (value_given(&list->subscriber, FIELD_OPC))
        values[FIELD_OP].text = NULL;
    if (list->layout.columns[FIELD_ALGORITHM] == COLUMN_NONE)
        values[FIELD_ALGORITHM] = (struct value){"milenage", "the algorithm", list->table.line};
}

static void drop_if_misnamed(struct list *list, enum field field)
{
    char value[VALUE_MAX];
    struct vusim_error why;
    if (!list->layout.is_doubtful[field] || !value_given(&list->subscriber, field) ||
        value_read(&list->subscriber, field, value, &why))
        return;
    list->subscriber.values[field].text = NULL;
    if (!list->said_misnamed[field])
        note(list->builder.context.request->notes, "%s; such values are ignored", why.message);
    list->said_misnamed[field] = true;
}

static enum next next_subscriber(struct list *list, struct vusim_error *err)
{
    const enum next next = list_skip(&list->stream, err);
    for (enum field field = 0; next == NEXT_ITEM && field < FIELD_COUNT; field++)
        take_value(list, field);
    if (next == NEXT_ITEM && list->layout.is_milenage) {
        read_as_core(list);
    } else if (next == NEXT_ITEM) {
        drop_if_misnamed(list, FIELD_SQN);
        drop_if_misnamed(list, FIELD_ACC);
    }
    return next != NEXT_ITEM || encryption_decrypt(&list->encryption, &list->subscriber, err)
               ? next
               : NEXT_ERROR;
}

static enum next list_next(struct card_stream *stream, struct card_data *data,
                           struct vusim_error *err)
{
    struct list *list = (struct list *)stream;
    const enum next next = next_subscriber(list, err);
    if (next != NEXT_ITEM)
        return next;
    return card_builder_make(&list->builder, &list->subscriber, data, err) ? NEXT_ITEM : NEXT_ERROR;
}

static void list_close(struct card_stream *stream)
{
    struct list *list = (struct list *)stream;
    card_builder_free(&list->builder);
    WIPE(list->encryption);
    table_wipe(&list->table);
    free(list);
}

static bool check_layout(const struct list *list, struct vusim_error *err)
{
    const struct layout *layout = &list->layout;
    const char *problem = layout->problem;
    if (!problem[0] && layout->columns[FIELD_IMSI] == COLUMN_NONE &&
        layout->columns[FIELD_MSIN] == COLUMN_NONE && !list->builder.context.is_set[FIELD_IMSI])
        problem = "the header has no IMSI column";
    return !problem[0] ||
           bad_input(err, "%s:%zu: %s", list->subscriber.file, layout->problem_line, problem);
}

static bool check_rows(struct list *list, struct text *text, struct vusim_error *err)
{
    bool sound = skip_header(&list->table, text, &list->layout, err);
    enum next next = NEXT_ITEM;
    while (sound && (next = next_subscriber(list, err)) == NEXT_ITEM) {
        struct node *profile = node_new_map((struct origin){list->subscriber.file});
        struct card_gaps gaps;
        sound = profile ? subscriber_profile(&list->builder.context, &list->subscriber, profile,
                                             &gaps, err)
                        : out_of_memory(err);
        node_free(profile);
    }
    return sound && next == NEXT_END;
}

/* A spreadsheet damages whole columns, though it shows only in some rows. So the first rows are
 * judged before any card is given, whichever of them the command goes on to use. */
static bool check_head(struct list *list, const struct import *import, struct vusim_error *err)
{
    struct text *text = text_from_bytes(list->subscriber.file, import->head, err);
    if (!text)
        return false;
    /* The remarks are for when the rows are read in earnest. */
    const struct file_context context = list->builder.context;
    struct card_request quiet = *import->request;
    quiet.notes = NULL;
    list->builder.context.request = &quiet;
    bool sound = check_rows(list, text, err);
    list->builder.context = context;
    list->said_passed_over = false;
    memset(list->said_misnamed, 0, sizeof list->said_misnamed);
    /* The head may end within a row's quotes. */
    char *line = NULL;
    struct vusim_error ignored;
    sound = sound || (!import->is_whole && text_next_line(text, &line, &ignored) == NEXT_END);
    text_close(text);
    return sound;
}

static bool lacks_column(const struct list *list, enum field field)
{
    return list->layout.columns[field] == COLUMN_NONE && !list->builder.context.is_set[field];
}

/* The published test key must not stand in for one that the list may hold. */
static bool check_key_like(const struct list *list, struct vusim_error *err)
{
    const char *columns = list->subscriber.facts.key_like;
    const bool lacks_k = lacks_column(list, FIELD_K);
    const bool lacks_opc = lacks_column(list, FIELD_OP) && lacks_column(list, FIELD_OPC) &&
                           lacks_column(list, FIELD_OP_OR_OPC);
    return !columns[0] || !(lacks_k || lacks_opc) ||
           bad_input(
               err,
               "%s:%zu: the list gives no %s, but there is what looks like keys in %s; to use "
               "a column, name it %s, or else give the key with --set %s",
               list->subscriber.file, list->layout.problem_line, lacks_k ? "K" : "OPc", columns,
               lacks_k ? "Ki, OP or OPc" : "OP or OPc", lacks_k ? "auth.k=..." : "auth.opc=...");
}

static bool list_start(struct list *list, const struct import *import, struct vusim_error *err)
{
    const struct card_request *request = import->request;
    list->stream = (struct card_stream){list_next, list_skip, list_close};
    list->subscriber.file = text_name(import->text);
    list->subscriber.sqn_is_fixed = list->layout.is_cores;
    if (!card_builder_start(&list->builder, request,
                            list->layout.columns[FIELD_SCHEME] != COLUMN_NONE, err) ||
        !check_layout(list, err))
        return false;
    measure_columns(import->head, &list->table, &list->layout, &list->subscriber.facts);
    if (!check_key_like(list, err) ||
        !encryption_start(&list->encryption, list->subscriber.file, import->head, &list->table,
                          &list->layout, &list->builder.context, err))
        return false;
    if (list->layout.ignored[0])
        note(request->notes, "%s: columns that are ignored: %s", list->subscriber.file,
             list->layout.ignored);
    return (request->imsi || check_head(list, import, err)) &&
           skip_header(&list->table, import->text, &list->layout, err);
}

bool open_list(const struct import *import, struct card_stream **stream, struct vusim_error *err)
{
    if (import->has_profile_key && !head_has_line(import, "var_out"))
        return true;
    struct list *list = calloc(1, sizeof *list);
    if (!list)
        return out_of_memory(err);
    const bool is_list = detect_layout(import->head, &list->table, &list->layout);
    if (is_list && list_start(list, import, err)) {
        *stream = &list->stream;
        return true;
    }
    list_close(&list->stream);
    return !is_list;
}
