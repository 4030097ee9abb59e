/* Reading a node's value, and saying where it is wrong. */
#include "sim/support/yaml/node.h"

#include <stdarg.h>
#include <strings.h>

#include "sim/support/console.h"
#include "sim/support/parse.h"

#define DIGITS "0123456789"
#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"

enum {
    KEY_SHOWN_MAX = 120
};

static void put_path(struct writer *w, const struct node *node)
{
    if (node->parent->parent) {
        put_path(w, node->parent);
        put_byte(w, '.');
    }
    if (node->key) {
        /* A colon without a space after it joins a value, perhaps a secret, to its key. */
        put_printable(w, bytes_at(node->key, min_size(strcspn(node->key, ":="), KEY_SHOWN_MAX)));
        return;
    }
    size_t index = 0;
    for (const struct node *at = node->parent->children; at && at != node; at = at->next)
        index++;
    put_decimal(w, index);
}

static void add_place(struct origin origin, const struct node *node, struct vusim_error *err)
{
    char place[sizeof err->message / 2];
    struct writer w = WRITER_ON(place);
    if (origin.file) {
        put_text(&w, origin.file);
        if (origin.line > 0)
            put_format(&w, ":%zu", origin.line);
        put_text(&w, ": ");
    }
    if (origin.field) {
        put_format(&w, "%s: ", origin.field);
    } else if (node->parent) {
        put_path(&w, node);
        put_text(&w, ": ");
    }
    error_prefix(err, "%s", writer_text(&w));
}

void node_error(const struct node *node, struct vusim_error *err, const char *format, ...)
{
    char cause[sizeof err->message];
    va_list args;
    va_start(args, format);
    vsnprintf(cause, sizeof cause, format, args);
    va_end(args);
    error_set(err, VUSIM_BAD_INPUT, "%s", cause);
    add_place(node->origin, node, err);
}

void node_unknown_key(const struct node *node, const char *nearest, struct vusim_error *err)
{
    /* A slip in the punctuation turns a secret into a key, so only what looks like a name is
     * shown. */
    const char *key = node->key;
    const size_t len = strspn(key, LETTERS DIGITS "_-.");
    const size_t hex_len = strspn(key, DIGITS "abcdefABCDEFx");
    size_t digits = 0;
    for (size_t i = 0; i < len; i++)
        digits += strchr(DIGITS, key[i]) != NULL;
    const bool is_name =
        strspn(key, LETTERS) > 0 && len <= 32 && digits <= 2 && (hex_len < len || len < 4);
    if (is_name && (key[len] == ':' || key[len] == '=' || (key[len] == ' ' && node->is_null)))
        error_set(err, VUSIM_BAD_INPUT, "'%.*s' needs a colon and a space after it", (int)len, key);
    else if (is_name)
        error_set(err, VUSIM_BAD_INPUT, "unknown key '%.*s%s'; did you mean '%s'?", (int)len, key,
                  key[len] ? "..." : "", nearest);
    else
        error_set(err, VUSIM_BAD_INPUT,
                  "unknown key (not shown, as it may be a secret); "
                  "the nearest is '%s'",
                  nearest);
    add_place(node->origin, node->parent, err);
}

static const char *kind_name(const struct node *node)
{
    static const char *const names[] = {"a single value", "a list", "a map of keys"};
    return names[node->kind];
}

bool node_check_keys(const struct node *map, const char *const *keys, struct vusim_error *err)
{
    if (map->kind != NODE_MAP && !map->is_null)
        return bad_node(map, err, "%s, where keys such as '%s: ...' are needed", kind_name(map),
                        keys[0]);
    for (const struct node *child = map->children; child; child = child->next) {
        const char *const *key = keys;
        while (*key && ((*key)[0] != child->key[0] || strcmp(*key, child->key) != 0))
            key++;
        if (*key)
            continue;
        struct suggestion nearest = {.typed = child->key};
        for (key = keys; *key; key++)
            suggestion_offer(&nearest, *key);
        node_unknown_key(child, nearest.best, err);
        return false;
    }
    return true;
}

bool node_text(const struct node *node, const char **text, struct vusim_error *err)
{
    if (node->kind != NODE_SCALAR)
        return bad_node(node, err, "%s, where a single value is needed", kind_name(node));
    if (node->is_null)
        return bad_node(node, err, "no value; leave the key out to keep the base's");
    *text = node->text;
    return true;
}

static bool find_name(const char *text, const char *const *names, size_t *index)
{
    for (*index = 0; names[*index]; ++*index)
        if (strcasecmp(text, names[*index]) == 0)
            return true;
    return false;
}

bool node_bool(const struct node *node, bool *value, struct vusim_error *err)
{
    static const char *const names[] = {"false", "true", "no", "yes", "off", "on", "0", "1", NULL};
    const char *text;
    size_t index;
    if (!node_text(node, &text, err))
        return false;
    if (!find_name(text, names, &index))
        return bad_node(node, err, "must be true or false");
    *value = index % 2 == 1;
    return true;
}

bool node_choice(const struct node *node, const char *const *names, size_t *index,
                 struct vusim_error *err)
{
    const char *text;
    if (!node_text(node, &text, err))
        return false;
    if (find_name(text, names, index))
        return true;
    char list[256];
    struct writer w = WRITER_ON(list);
    for (size_t i = 0; names[i]; i++)
        put_format(&w, "%s%s", i == 0 ? "" : names[i + 1] ? ", " : " or ", names[i]);
    return bad_node(node, err, "must be %s", writer_text(&w));
}

bool node_check_not_rounded(const struct node *node, struct vusim_error *err)
{
    const char *text = node->text;
    const size_t whole = strspn(text, DIGITS);
    const char *at = text + whole;
    const bool has_point = *at == '.' || *at == ',';
    if (has_point)
        at += 1 + strspn(at + 1, DIGITS);
    if (whole != 1 || (*at != 'E' && *at != 'e') || (at[1] != '+' && text[1] != '.'))
        return true;
    at += at[1] == '+' ? 2 : 1;
    if (*at == '\0' || at[strspn(at, DIGITS)] != '\0')
        return true;
    return bad_node(node, err,
                    "a spreadsheet has rounded this to a number with an exponent, and "
                    "its digits are lost; take it from the original again, as text");
}

bool node_number(const struct node *node, uint64_t min, uint64_t max, uint64_t *value,
                 struct vusim_error *err)
{
    const char *text;
    if (!node_text(node, &text, err))
        return false;
    return parse_number(text, min, max, value, err) ||
           (node_check_not_rounded(node, err) && bad_node(node, err, "%s", err->message));
}

static bool bad_length(const struct node *node, size_t len, size_t min, size_t max,
                       const char *unit, struct vusim_error *err)
{
    if (min == max)
        return bad_node(node, err, "%zu %s, where %zu are needed", len, unit, min);
    return bad_node(node, err, "%zu %s, where %zu to %zu are needed", len, unit, min, max);
}

bool node_hex(const struct node *node, size_t min, size_t max, struct writer *out,
              struct vusim_error *err)
{
    const char *text;
    if (!node_text(node, &text, err))
        return false;
    struct writer w = writer_on(out->data + out->len, min_size(max, out->capacity - out->len));
    if (!parse_hex(text, &w, err))
        return node_check_not_rounded(node, err) && bad_node(node, err, "%s", err->message);
    out->len += w.len;
    return w.len >= min || bad_length(node, 2 * w.len, 2 * min, 2 * max, "hex digits", err);
}

bool node_digits(const struct node *node, size_t min, size_t max, const char **digits,
                 struct vusim_error *err)
{
    if (!node_text(node, digits, err))
        return false;
    const size_t len = strspn(*digits, DIGITS);
    if ((*digits)[len] != '\0')
        return node_check_not_rounded(node, err) &&
               bad_node(node, err, "character %zu is not a digit", len + 1);
    return (len >= min && len <= max) || bad_length(node, len, min, max, "digits", err);
}
