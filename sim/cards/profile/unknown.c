#include "sim/cards/profile/unknown.h"

#include "fs/links.h"
#include "fs/path.h"
#include "sim/support/console.h"
#include "sim/support/parse.h"

/* In the order of the bits of enum stand_in. */
static const char *const value_names[] = {
    "k", "opc", "sqn", "pins", "home_keys", "access_rules", "absent_files", "algorithm", NULL};

static unsigned given_by(const struct node *profile)
{
    const struct node *auth = node_get(profile, "auth");
    const struct node *pins = node_get(profile, "pins");
    const bool has_operator_key = node_get(auth, "opc") || node_get(auth, "op") ||
                                  node_get(auth, "topc") || node_get(auth, "top");
    const bool has_codes = node_get(pins, "pin1") && node_get(pins, "adm1");
    return (node_get(auth, "k") ? STAND_IN_K | STAND_IN_ALGORITHM : 0) |
           (has_operator_key ? STAND_IN_OPC : 0) | (node_get(auth, "sqn") ? STAND_IN_SQN : 0) |
           (has_codes ? STAND_IN_PINS : 0) |
           (node_get(node_get(profile, "suci"), "schemes") ? STAND_IN_HOME_KEYS : 0);
}

static bool check_list(const struct layer *layer, const struct node *list)
{
    return !list || list->kind == NODE_LIST || bad_node(list, layer->err, "must be a list");
}

static bool read_values(const struct layer *layer, const struct node *list, unsigned *marks)
{
    for (const struct node *item = list ? list->children : NULL; item; item = item->next) {
        size_t bit = 0;
        if (!node_choice(item, value_names, &bit, layer->err))
            return false;
        *marks |= 1U << bit;
    }
    return true;
}

static bool read_files(const struct layer *layer, const struct node *list, struct card_gaps *files)
{
    for (const struct node *item = list ? list->children : NULL; item; item = item->next) {
        const char *path = NULL;
        if (!node_text(item, &path, layer->err))
            return false;
        const struct file *file = path_find(layer->fs, path);
        if (!file)
            return bad_node(item, layer->err, "the card has no %.200s", quotable(path));
        gaps_mark_unread(files, file->id);
    }
    return true;
}

static bool read_setting(const struct layer *layer, const struct node *value, unsigned *marks,
                         struct card_gaps *files)
{
    static const char *const keys[] = {"values", "files", NULL};
    const struct node *values = node_get(value, "values"), *paths = node_get(value, "files");
    if (value->is_null) {
        *marks = 0;
        *files = (struct card_gaps){0};
        return true;
    }
    return node_check_keys(value, keys, layer->err) && check_list(layer, values) &&
           check_list(layer, paths) && read_values(layer, values, marks) &&
           read_files(layer, paths, files);
}

bool apply_unknown(const struct layer *layer)
{
    const struct node *value = node_get(layer->profile, "unknown");
    /* An export without secrets from before there was this setting. */
    const bool is_implied = !value && layer->bare && layer_wants_test_secrets(layer);
    if (!value && !is_implied && vault_get(layer->fs, VAULT_STAND_INS).len == 0)
        return true;
    struct card_gaps files = {0};
    unsigned marks = stand_ins_read(layer->fs, &files);
    if (is_implied)
        marks |= STAND_IN_K | STAND_IN_OPC | STAND_IN_PINS;
    const unsigned given = given_by(layer->profile);
    marks &= ~given;
    if (value && !read_setting(layer, value, &marks, &files))
        return false;
    /* An export writes no key that stands in, so one beside its mark was added by hand. */
    marks &= ~(given & (STAND_IN_K | STAND_IN_OPC));
    return layer_check(layer, value ? value : layer->profile,
                       stand_ins_write(layer->fs, marks, &files));
}

struct unknown_writer {
    struct writer *text;
    const struct fs *fs;
    const struct card_gaps *files;
    bool secrets, has_heading, has_files;
};

static void put_heading(struct unknown_writer *w)
{
    if (!w->has_heading)
        put_text(w->text, "unknown: # what this profile has for these only stands in\n");
    w->has_heading = true;
}

static void put_files(struct unknown_writer *w, file_id df)
{
    for (const struct file *file = NULL; (file = fs_next_child(w->fs, df, file));) {
        const bool is_left_out =
            !w->secrets && file->type != FILE_DF && catalog_is_secret(w->fs, file);
        if (is_left_out || gaps_is_unread(w->files, file->id)) {
            put_heading(w);
            put_text(w->text, w->has_files ? "    - \"" : "  files:\n    - \"");
            path_put(w->text, w->fs, file);
            put_text(w->text, "\"\n");
            w->has_files = true;
        }
        if (file->type == FILE_DF)
            put_files(w, file->id);
    }
}

void put_unknown_setting(struct writer *text, const struct fs *fs, bool secrets)
{
    struct card_gaps files = {0};
    unsigned marks = stand_ins_read(fs, &files);
    if (!secrets)
        marks |= STAND_IN_PINS |
                 (vault_get(fs, VAULT_CREDENTIALS).len > 0 ? STAND_IN_K | STAND_IN_OPC : 0);
    struct unknown_writer w = {text, fs, &files, secrets};
    for (size_t bit = 0; value_names[bit]; bit++) {
        if (!(marks >> bit & 1))
            continue;
        const bool is_first = !w.has_heading;
        put_heading(&w);
        put_format(text, "%s%s", is_first ? "  values: [" : ", ", value_names[bit]);
    }
    if (w.has_heading)
        put_text(text, "]\n");
    put_files(&w, FILE_MF);
}
