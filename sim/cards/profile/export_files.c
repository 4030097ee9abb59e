/* The `files` of an export: every file, parents first. */
#include "sim/cards/profile/export.h"

#include <ctype.h>
#include <stdlib.h>

#include "fs/links.h"
#include "fs/path.h"
#include "sim/codec/ef/value.h"
#include "sim/support/console.h"
#include "sim/support/parse.h"

enum {
    NODE_TEXT_MIN = 3, /* the least that a node of a value takes: "1, " */
};

static bytes_t without_padding(bytes_t content)
{
    while (content.len > 0 && content.data[content.len - 1] == 0xFF)
        content.len--;
    return content;
}

/* A list has an item a line. */
static bool put_value(struct exporter *e, const struct file *file, bytes_t content)
{
    json_t *value = ef_value(catalog_of_file(e->fs, file), content,
                             file_has_records(file) ? file->record_len : 0);
    const bool is_known = value && !json_is_null(value);
    const size_t start = e->text.len;
    const json_t *first = json_array_get(value, 0);
    if (json_is_object(first) || json_is_array(first)) {
        put_text(&e->text, "    value:\n");
        for (size_t i = 0; i < json_array_size(value); i++) {
            put_text(&e->text, "      - ");
            put_ef_value(&e->text, json_array_get(value, i), false);
            put_byte(&e->text, '\n');
        }
    } else if (is_known) {
        put_text(&e->text, "    value: ");
        put_ef_value(&e->text, value, false);
        put_byte(&e->text, '\n');
    }
    json_decref(value);
    e->listed_records += (e->text.len - start) / NODE_TEXT_MIN;
    return is_known;
}

static void put_data(struct exporter *e, const struct file *file, bytes_t content)
{
    if (bytes_all(content, 0xFF) ||
        (e->values && e->listed_records <= YAML_NODES_MAX / 4 && put_value(e, file, content)))
        return;
    content = without_padding(content);
    const size_t len = file->record_len;
    if (!file_has_records(file) || e->listed_records > YAML_NODES_MAX / 2) {
        put_hex_line(e, "    data", content);
        return;
    }
    put_text(&e->text, "    data:\n");
    for (; content.len > 0; content = bytes_from(content, len), e->listed_records++) {
        put_text(&e->text, "      - ");
        put_quoted_hex(e, without_padding(bytes_slice(content, 0, len)));
        put_byte(&e->text, '\n');
    }
}

/* What the file holds on a new card. */
static void put_initial(struct writer *w, const struct fs *fs, const struct file *file)
{
    const struct catalog_entry *row = catalog_of_file(fs, file);
    uint8_t buffer[UINT8_MAX];
    struct writer start = WRITER_ON(buffer);
    if (!row || !row->initial || !parse_hex(row->initial, &start, &(struct vusim_error){0}) ||
        start.len == 0)
        put_byte(&start, 0xFF);
    const size_t len = file_has_records(file) ? file->record_len : file->content.len;
    for (size_t i = 0; i < file->content.len; i++)
        put_byte(w, buffer[min_size(i % len, start.len - 1)]);
}

static void put_secret_data(struct exporter *e, const struct file *file, const char *path)
{
    struct writer w = writer_on(malloc(file->content.len + 1), file->content.len);
    if (w.data)
        put_initial(&w, e->fs, file);
    if (!bytes_equal(writer_bytes(&w), file->content))
        leave_out(e, path);
    put_data(e, file, writer_bytes(&w));
    free(w.data);
}

static void put_tree(struct exporter *e, const struct file *file)
{
    char path[PATH_TEXT_MAX];
    struct writer w = WRITER_ON(path);
    path_put(&w, e->fs, file);
    const char *quote = isdigit((unsigned char)writer_text(&w)[0]) ? "\"" : "";
    put_format(&e->text, "  %s%s%s:\n", quote, path, quote);
    put_hex_line(e, "    fcp", file->fcp);
    if (fs_link_holder(e->fs, file))
        return;
    if (file->type == FILE_DF)
        for (const struct file *child = NULL; (child = fs_next_child(e->fs, file->id, child));)
            put_tree(e, child);
    else if (!e->secrets && catalog_is_secret(e->fs, file))
        put_secret_data(e, file, path);
    else
        put_data(e, file, file->content);
}

/* In the order of the tree, which the files' numbers need not have. */
static void put_links(struct exporter *e, const struct file *df, size_t start)
{
    for (const struct file *file = NULL; (file = fs_next_child(e->fs, df->id, file));) {
        if (file->type == FILE_DF)
            put_links(e, file, start);
        const struct file *holder = fs_link_holder(e->fs, file);
        if (!holder)
            continue;
        if (e->text.len == start)
            put_text(&e->text,
                     "links: # each of these files has the contents of the file after it\n");
        put_text(&e->text, "  \"");
        path_put(&e->text, e->fs, file);
        put_text(&e->text, "\": \"");
        path_put(&e->text, e->fs, holder);
        put_text(&e->text, "\"\n");
    }
}

void export_files(struct exporter *e)
{
    put_links(e, fs_file(e->fs, FILE_MF), e->text.len);
    put_text(&e->text, "files: # FF fills each file and record up to the size in its FCP\n");
    put_tree(e, fs_file(e->fs, FILE_MF));
}
