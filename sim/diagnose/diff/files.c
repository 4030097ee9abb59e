/* The contents of the EFs that both cards have. */
#include "sim/diagnose/diff/comparison.h"

#include "base/secret.h"
#include "fs/links.h"
#include "fs/path.h"
#include "sim/cards/same_contents.h"
#include "sim/codec/ef/value.h"

enum {
    SHOWN_MAX = 240 /* characters of a value */
};

/* The same place on the other card. Two makers give one application different AIDs. */
static const struct file *counterpart(const struct fs *fs, const struct file *file,
                                      const struct fs *other, const struct file *other_parent)
{
    if (file->aid.len == 0)
        return fs_child(other, other_parent->id, file->fid);
    const struct file *adf = fs_adf(other, file->aid);
    const struct catalog_entry *row = adf ? NULL : catalog_of_file(fs, file);
    return row ? catalog_directory(other, row->self) : adf;
}

static const char *in_words(char text[SHOWN_MAX + 4], const struct catalog_entry *row,
                            const struct file *file)
{
    enum {
        ROOM = 16 * SHOWN_MAX /* a piece that does not fit is dropped whole */
    };
    char whole[ROOM];
    struct writer w = WRITER_ON(whole);
    json_t *value = ef_value(row, file->content, file_has_records(file) ? file->record_len : 0);
    if (value && !json_is_null(value))
        put_ef_value(&w, value, true);
    else
        put_hex(&w, bytes_slice(file->content, 0, SHOWN_MAX), HEX_LOWER);
    json_decref(value);
    size_t len = min_size(w.len, SHOWN_MAX);
    while (len > 0 && len < w.len && (w.data[len] & 0xC0) == 0x80)
        len--;
    snprintf(text, SHOWN_MAX + 4, "%.*s%s", (int)len, whole,
             len < w.len || w.overflow ? "..." : "");
    return text;
}

static void compare_contents(struct comparison *c, const struct file *a, const struct file *b)
{
    const struct fs *ours = &c->cards[SIDE_A]->fs, *theirs = &c->cards[SIDE_B]->fs;
    const struct catalog_entry *row = catalog_of_file(ours, a);
    if (describes_the_make(row) || (row && is_a_setting(c, row->parent, row->fid)) ||
        (fs_link_holder(ours, a) && fs_link_holder(theirs, b)) || same_contents(row, a, b))
        return;
    char path[PATH_TEXT_MAX], text[SIDE_COUNT][SHOWN_MAX + 4];
    struct writer w = WRITER_ON(path);
    path_put(&w, ours, a);
    struct difference difference = {.what = writer_text(&w)};
    if (!catalog_is_secret(ours, a) && !catalog_is_secret(theirs, b)) {
        difference.values[SIDE_A] = in_words(text[SIDE_A], row, a);
        difference.values[SIDE_B] = in_words(text[SIDE_B], row, b);
        if (strcmp(text[SIDE_A], text[SIDE_B]) == 0)
            difference.remark = "they part further on; 'vusim show' gives the whole file";
    }
    report_difference(c, difference);
}

static void compare_ef(struct comparison *c, const struct file *a, const struct file *b)
{
    if (gaps_is_unread(&c->cards[SIDE_A]->gaps, a->id) ||
        gaps_is_unread(&c->cards[SIDE_B]->gaps, b->id))
        c->omitted[OMITTED_SOME_FILES] = true;
    else if (a->record_len != b->record_len || !secret_equal(a->content, b->content))
        compare_contents(c, a, b);
}

/* `partners` remembers each DF's, by id. */
static const struct file *find_partner(const struct comparison *c, const struct file *file,
                                       const struct file **partners)
{
    const struct fs *ours = &c->cards[SIDE_A]->fs, *theirs = &c->cards[SIDE_B]->fs;
    if (file->parent == FILE_NONE)
        return file->id == FILE_MF ? fs_file(theirs, FILE_MF) : NULL;
    if (!partners[file->parent])
        partners[file->parent] = find_partner(c, fs_file(ours, file->parent), partners);
    const struct file *parent = partners[file->parent];
    const struct file *partner = parent ? counterpart(ours, file, theirs, parent) : NULL;
    return partner && (partner->type == FILE_DF) == (file->type == FILE_DF) ? partner : NULL;
}

static bool is_terminals_ef(const struct file *file)
{
    return file->type != FILE_DF && file->parent != FILE_VAULT;
}

void compare_files(struct comparison *c)
{
    if (!both_are_cards(c)) {
        c->omitted[OMITTED_FILES] = true;
        return;
    }
    const struct file *partners[FILES_MAX] = {NULL};
    size_t paired = 0;
    for (const struct file *a = NULL; (a = fs_next(&c->cards[SIDE_A]->fs, a));) {
        if (!is_terminals_ef(a))
            continue;
        const struct file *b = find_partner(c, a, partners);
        c->omitted[OMITTED_SOME_FILES] |= !b;
        paired += b != NULL;
        if (b)
            compare_ef(c, a, b);
    }
    size_t theirs = 0;
    for (const struct file *b = NULL; (b = fs_next(&c->cards[SIDE_B]->fs, b));)
        theirs += is_terminals_ef(b);
    c->omitted[OMITTED_SOME_FILES] |= theirs != paired;
}
