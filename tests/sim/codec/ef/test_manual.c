/* docs/files.md is its own introduction, then what this makes from the catalog's rows. */
#include <stdio.h>
#include <stdlib.h>

#include "fs/catalog.h"
#include "sim/codec/ef/field.h"
#include "sim/codec/ef/strings.h"
#include "sim/support/console.h"
#include "tests/support/test.h"

enum {
    PAGE_MAX = 256 * 1024
};

static const char page_path[] = SOURCE_DIR "/docs/files.md";
static const char mark[] = "<!-- The rest is generated from the catalog: VUSIM_WRITE_DOCS=1 "
                           "build/tests/test-sim-codec-ef -->\n";

static void put_shape(struct writer *w, const struct ef_field *field);

static void put_members(struct writer *w, const struct ef_field *group, size_t start)
{
    for (const struct ef_field *part = group->parts; part->kind; part++) {
        if (field_is_inline(part)) {
            put_members(w, part, start);
        } else if (part->name && !part->reserved) {
            put_format(w, "%s`%s`%s: ", w->len > start ? ", " : "", part->name,
                       part->required ? "!" : "");
            put_shape(w, part);
        }
    }
}

static void put_choices(struct writer *w, const struct ef_field *field)
{
    const size_t start = w->len;
    for (struct field_name name = field_names(field); field_next_name(&name);)
        put_format(w, "%s*%.*s*", w->len > start ? " / " : "", (int)name.text.len,
                   (const char *)name.text.data);
    if (w->len == start)
        put_text(w, "number");
}

static void put_shape(struct writer *w, const struct ef_field *field)
{
    const bool is_list = field->kind == EF_LIST || field->kind == EF_SET;
    put_text(w, is_list ? "[" : field->kind == EF_GROUP ? "{" : "");
    if (field->kind == EF_GROUP)
        put_members(w, field, w->len);
    else if (field->kind == EF_LIST)
        put_shape(w, field->parts);
    else if (field->kind == EF_STRING)
        put_text(w, string_form_name(field));
    else if (field->kind == EF_FLAG)
        put_text(w, "flag");
    else if (field->kind == EF_HEX && field->size > 0)
        put_format(w, "hex %u", field->size);
    else if (field->kind == EF_HEX)
        put_text(w, "hex");
    else
        put_choices(w, field);
    put_text(w, is_list ? "]" : field->kind == EF_GROUP ? "}" : "");
}

static void put_path(struct writer *w, const struct catalog_entry *df)
{
    if (df->parent != DIR_NONE && df->parent != DIR_MF) {
        put_path(w, catalog_of_directory(df->parent));
        put_byte(w, '/');
    }
    put_text(w, df->name);
}

/* A long shape is spelled out once. */
static void put_value(struct writer *w, const struct catalog_entry *row)
{
    const size_t start = w->len;
    if (!row->coding) {
        put_text(w, "none");
        return;
    }
    put_text(w, row->records > 0 ? "each record: " : "");
    put_shape(w, row->coding);
    const struct catalog_entry *first = NULL;
    for (const struct catalog_entry *other = NULL; (other = catalog_next(other));)
        if (other->coding == row->coding && (!first || other->parent < first->parent))
            first = other;
    if (first && first != row && w->len - start > 60) {
        w->len = start;
        put_format(w, "as %s", first->name);
        if (first->parent != row->parent)
            put_format(w, " in %s", catalog_of_directory(first->parent)->name);
    }
}

static void put_presence(struct writer *w, const struct presence *presence)
{
    if (presence->always || presence->services[0] == 0)
        put_text(w, presence->always ? "always" : "on request");
    for (size_t i = 0; !presence->always && i < COUNT_OF(presence->services); i++)
        if (presence->services[i] != 0)
            put_format(w, "%s%u",
                       i == 0          ? ""
                       : presence->any ? " or "
                                       : " and ",
                       presence->services[i]);
}

static void put_row(struct writer *w, const struct catalog_entry *row)
{
    put_format(w, "| %s%s | %04X | ", row->name, row->secret ? " (secret)" : "", row->fid);
    if (row->sfi != 0)
        put_format(w, "%02X ", row->sfi);
    put_text(w, "| ");
    if (row->records > 0)
        put_format(w, "%u × ", row->records);
    put_format(w, "%u%s | ", row->size,
               row->type == FILE_CYCLIC    ? ", cyclic"
               : row->type == FILE_BER_TLV ? ", BER-TLV"
                                           : "");
    put_presence(w, &row->presence);
    put_text(w, " | ");
    put_value(w, row);
    put_text(w, " |\n");
}

static void put_tables(struct writer *w)
{
    for (enum directory directory = DIR_MF; directory < DIR_COUNT; directory++) {
        const struct catalog_entry *df = catalog_of_directory(directory);
        put_text(w, "\n## ");
        put_path(w, df);
        if (df->aid)
            put_format(w, "\n\nIts AID is %s.\n", df->aid);
        else
            put_format(w, "\n\nIts FID is %04X.\n", df->fid);
        const size_t start = w->len;
        for (const struct catalog_entry *row = NULL; (row = catalog_next(row));) {
            if (row->parent != directory || row->type == FILE_DF)
                continue;
            if (w->len == start)
                put_text(w, "\n| File | FID | SFI | Bytes | Service | Value |\n"
                            "|---|---|---|---|---|---|\n");
            put_row(w, row);
        }
    }
}

TEST(the_manual_lists_the_files_as_the_catalog_has_them)
{
    char *page = test_alloc(PAGE_MAX);
    FILE *file = fopen(page_path, "r");
    ck_assert_ptr_nonnull(file);
    page[fread(page, 1, PAGE_MAX - 1, file)] = '\0';
    fclose(file);
    const char *tables = strstr(page, mark);
    ck_assert_ptr_nonnull(tables);

    struct writer w = writer_on(test_alloc(PAGE_MAX), PAGE_MAX);
    put_bytes(&w, bytes_at(page, (size_t)(tables - page) + strlen(mark)));
    put_tables(&w);
    ck_assert(!w.overflow);
    if (getenv("VUSIM_WRITE_DOCS")) {
        file = fopen(page_path, "w");
        ck_assert(file && fputs(writer_text(&w), file) >= 0 && fclose(file) == 0);
        return;
    }
    ck_assert_msg(strcmp(page, writer_text(&w)) == 0,
                  "docs/files.md is out of date; run this suite with VUSIM_WRITE_DOCS=1");
}
