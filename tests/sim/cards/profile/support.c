#include "tests/sim/cards/profile/support.h"

#include <stdlib.h>

#include "fs/links.h"
#include "fs/path.h"
#include "fs/vault.h"

static struct fs cards[16];
static size_t card_count;

__attribute__((destructor)) static void free_cards(void)
{
    for (size_t i = 0; i < COUNT_OF(cards); i++)
        fs_free(&cards[i]);
}

static bool load(const char *name, const char *yaml, struct fs *fs, struct vusim_error *err)
{
    struct node *profile = node_parse(bytes_of_text(yaml), name, err);
    const bool ok = profile && profile_load(profile, fs, err);
    node_free(profile);
    return ok;
}

struct fs *card_from_named(const char *name, const char *yaml)
{
    struct vusim_error err;
    struct fs *fs = &cards[card_count++ % COUNT_OF(cards)];
    fs_free(fs);
    ck_assert_msg(load(name, yaml, fs, &err), "%s", err.message);
    ck_assert_pstr_eq(fs_problem(fs), NULL);
    return fs;
}

struct fs *card_from(const char *yaml)
{
    return card_from_named("p.yaml", yaml);
}

const char *refusal_of(const char *name, const char *yaml)
{
    struct vusim_error err;
    struct fs fs = {0};
    ck_assert_msg(!load(name, yaml, &fs, &err), "accepted: %s", yaml);
    ck_assert_int_eq(err.status, VUSIM_BAD_INPUT);
    ck_assert_ptr_null(fs_next(&fs, NULL));
    return test_format("%s", err.message);
}

void change(struct fs *fs, const char *yaml)
{
    struct vusim_error err;
    struct node *profile = node_parse(bytes_of_text(yaml), "change.yaml", &err);
    ck_assert_msg(profile && profile_apply(profile, fs, &err), "%s", err.message);
    node_free(profile);
}

const struct file *file_at(const struct fs *fs, const char *path)
{
    const struct file *file = path_find(fs, path);
    ck_assert_msg(file, "no %s", path);
    return file;
}

bytes_t content_at(const struct fs *fs, const char *path)
{
    return file_at(fs, path)->content;
}

bytes_t unpadded_at(const struct fs *fs, const char *path)
{
    bytes_t content = content_at(fs, path);
    while (content.len > 0 && content.data[content.len - 1] == 0xFF)
        content.len--;
    return content;
}

static const char *take_text(FILE *stream, char *const *text)
{
    ck_assert_int_eq(fclose(stream), 0);
    const char *copy = test_format("%s", *text);
    free(*text);
    return copy;
}

const char *export_of(const struct fs *fs, bool secrets)
{
    struct vusim_error err;
    char *text;
    size_t len;
    FILE *out = open_memstream(&text, &len);
    ck_assert_msg(profile_export(fs, secrets, out, &err), "%s", err.message);
    return take_text(out, &text);
}

static void dump_file(FILE *out, const struct fs *fs, const struct file *file, int depth)
{
    fprintf(out, "%d %s %s\n", depth, hex_text(file->fcp), hex_text(file->content));
    const struct file *holder = fs_link_holder(fs, file);
    for (; holder; holder = fs_file(fs, holder->parent))
        fprintf(out, "linked within %04x\n", holder->fid);
    for (const struct file *child = NULL; (child = fs_next_child(fs, file->id, child));)
        dump_file(out, fs, child, depth + 1);
}

const char *dump_of(const struct fs *fs)
{
    char *text;
    size_t len;
    FILE *out = open_memstream(&text, &len);
    dump_file(out, fs, fs_file(fs, FILE_MF), 0);
    for (unsigned last = 0;;) {
        const struct file *least = NULL;
        for (const struct file *entry = NULL; (entry = fs_next_child(fs, FILE_VAULT, entry));)
            if (entry->fid >= last && entry->fid != VAULT_LINKS &&
                (!least || entry->fid < least->fid))
                least = entry;
        if (!least)
            return take_text(out, &text);
        fprintf(out, "vault %04x %s\n", least->fid, hex_text(least->content));
        last = least->fid + 1U;
    }
}
