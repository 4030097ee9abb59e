/* Writes a card out, and reads it back before anyone relies on it. */
#include "sim/cards/profile/export.h"

#include <errno.h>
#include <stdlib.h>

#include "base/secret.h"
#include "fs/links.h"
#include "fs/vault.h"
#include "sim/cards/profile/profile.h"
#include "sim/cards/profile/unknown.h"
#include "sim/cards/profile/whole_export.h"
#include "sim/support/console.h"

static const char heading[] = EXPORT_FIRST_LINE
    "\n"
    "# Some values stand twice: as a setting such as `imsi`, and as the bytes of a file under\n"
    "# `files`. The setting wins, so edit that.\n";

void put_quoted_hex(struct exporter *e, bytes_t bytes)
{
    put_byte(&e->text, '"');
    put_hex(&e->text, bytes, HEX_LOWER);
    put_byte(&e->text, '"');
}

void put_hex_line(struct exporter *e, const char *start, bytes_t bytes)
{
    put_format(&e->text, "%s: ", start);
    put_quoted_hex(e, bytes);
    put_byte(&e->text, '\n');
}

void leave_out(struct exporter *e, const char *what)
{
    put_format(&e->left_out, "%s%s", e->left_out.len > 0 ? ", " : "", what);
}

static bool has_all_secrets(const struct exporter *e)
{
    return e->secrets && e->stand_ins == 0;
}

bool export_try(const struct exporter *e, size_t start, struct fs *card)
{
    struct vusim_error err;
    const struct origin origin = {.file = "export"};
    struct node *keys = node_parse_at(bytes_from(writer_bytes(&e->text), start), origin, &err);
    const bool ok =
        keys && (has_all_secrets(e) || node_set(keys, "test_secrets", "true", origin, &err)) &&
        layer_apply(&(struct layer){.profile = keys, .fs = card, .bare = true, .err = &err});
    node_free(keys);
    return ok;
}

void export_rewind(struct exporter *e, size_t start)
{
    secret_wipe(e->text.data + start, e->text.len - start);
    e->text.len = start;
}

/* Whether both are NULL, or at one path. */
static bool places_equal(const struct fs *a, const struct file *x, const struct fs *b,
                         const struct file *y)
{
    for (; x && y && x->fid == y->fid && bytes_equal(x->aid, y->aid); y = fs_file(b, y->parent))
        x = fs_file(a, x->parent);
    return !x && !y;
}

static bool files_equal(const struct fs *a, const struct file *x, const struct fs *b,
                        const struct file *y)
{
    if (!bytes_equal(x->fcp, y->fcp) || !secret_equal(x->content, y->content) ||
        !places_equal(a, fs_link_holder(a, x), b, fs_link_holder(b, y)))
        return false;
    if (x->type != FILE_DF)
        return true;
    const struct file *p = NULL, *q = NULL;
    do {
        p = fs_next_child(a, x->id, p);
        q = fs_next_child(b, y->id, q);
    } while (p && q && files_equal(a, p, b, q));
    return !p && !q;
}

static bool vault_is_within(const struct fs *a, const struct fs *b)
{
    for (const struct file *x = NULL; (x = fs_next_child(a, FILE_VAULT, x));) {
        const struct file *y = fs_child(b, FILE_VAULT, x->fid);
        /* The links and the marks go by file numbers, which differ from card to card. */
        if (x->fid != VAULT_LINKS && x->fid != VAULT_STAND_INS &&
            (!y || !secret_equal(x->content, y->content)))
            return false;
    }
    return true;
}

bool vaults_equal(const struct fs *a, const struct fs *b)
{
    return vault_is_within(a, b) && vault_is_within(b, a);
}

bool cards_equal(const struct fs *a, const struct fs *b)
{
    return vaults_equal(a, b) && files_equal(a, fs_file(a, FILE_MF), b, fs_file(b, FILE_MF));
}

static bool check_export(const struct exporter *e, struct vusim_error *err)
{
    if (e->text.overflow)
        return bad_input(err, "the card holds more than a profile of %d bytes can", YAML_SIZE_MAX);
    struct fs again = {0};
    struct node *profile = node_parse(writer_bytes(&e->text), "its profile", err);
    const bool ok =
        profile && profile_load(profile, &again, err) &&
        (!e->secrets || cards_equal(e->fs, &again) || bad_input(err, "its profile differs"));
    if (!ok)
        error_prefix(err, "this card cannot be exported: ");
    node_free(profile);
    fs_free(&again);
    return ok;
}

/* In lines of about 100 columns. */
static void print_comment(FILE *out, const char *text)
{
    while (*text) {
        size_t len = strlen(text);
        const char *space = len > 98 ? memrchr(text, ' ', 98) : NULL;
        if (len > 98)
            len = space ? (size_t)(space - text) : strcspn(text, " ");
        fprintf(out, "# %.*s\n", (int)len, text);
        text += len + (text[len] == ' ');
    }
}

static bool print_export(struct exporter *e, note_sink *notes, FILE *out, struct vusim_error *err)
{
    fputs(heading, out);
    if (e->left_out.len > 0) {
        char remark[2000];
        const char *more = e->left_out.overflow ? " and more" : "";
        snprintf(remark, sizeof remark,
                 "left out, as secret: %s%s. The default test secrets stand in for keys and PINs; "
                 "--secrets gives the card's own",
                 writer_text(&e->left_out), more);
        note(notes, "%s", remark);
        remark[0] = 'L';
        print_comment(out, remark);
    }
    if (fwrite(e->text.data, 1, e->text.len, out) != e->text.len || fflush(out) != 0 || ferror(out))
        return environment_failed(err, "cannot write the profile: %s", strerror(errno));
    return true;
}

bool profile_export_with(const struct fs *fs, struct export_options options, FILE *out,
                         struct vusim_error *err)
{
    char left_out[1500];
    /* The comments are to fit, too. */
    const size_t capacity = YAML_SIZE_MAX - 4096;
    struct exporter e = {fs, options.secrets, options.values, writer_on(malloc(capacity), capacity),
                         WRITER_ON(left_out)};
    if (!e.text.data)
        return out_of_memory(err);
    e.stand_ins = stand_ins_read(fs, NULL) & (STAND_IN_K | STAND_IN_OPC | STAND_IN_PINS);
    put_text(&e.text, has_all_secrets(&e) ? "base: none\n" : "base: none\ntest_secrets: true\n");
    put_unknown_setting(&e.text, fs, e.secrets);
    export_identity(&e);
    export_vault(&e);
    export_files(&e);
    put_text(&e.text, EXPORT_LAST_LINE "\n");
    const bool ok = check_export(&e, err) && print_export(&e, options.notes, out, err);
    export_rewind(&e, 0);
    free(e.text.data);
    return ok;
}

bool profile_export(const struct fs *fs, bool secrets, FILE *out, struct vusim_error *err)
{
    return profile_export_with(fs, (struct export_options){.secrets = secrets}, out, err);
}
