/* --set a.b=value */
#include "sim/cards/profile/profile.h"
#include "sim/support/parse.h"

static struct node *parse_value(const char *text, struct origin origin, struct vusim_error *err)
{
    if (text[0] == '[' || text[0] == '{')
        return node_parse_at(bytes_of_text(text), origin, err);
    struct node *value = node_new_scalar(text, origin);
    if (value)
        value->is_null = strcmp(text, "null") == 0 || strcmp(text, "~") == 0;
    else
        (void)out_of_memory(err);
    return value;
}

/* `path` is a file's, which .value and a field's name may follow: EF.SPN.value.name */
static bool put_file(struct node *profile, char *path, struct node *value, struct vusim_error *err)
{
    static const char step[] = ".value";
    char *at = strstr(path, step);
    if (!at || (at[strlen(step)] != '\0' && at[strlen(step)] != '.'))
        return node_put(profile, "files", path, value, err);
    *at = '\0';
    struct node *entry = node_new_map(profile->origin);
    if (!entry) {
        node_free(value);
        return out_of_memory(err);
    }
    if (node_put(entry, at + 1, NULL, value, err))
        return node_put(profile, "files", path, entry, err);
    node_free(entry);
    return false;
}

static bool add_setting(struct node *profile, const char *setting, struct vusim_error *err)
{
    static const char files[] = "files.";
    char path[512];
    const size_t len = strcspn(setting, "=");
    /* It is not quoted, since it may be a secret. */
    if (len == 0 || len >= sizeof path || setting[len] != '=')
        return bad_node(profile, err, "needs KEY=VALUE, as in auth.algorithm=xor");
    snprintf(path, sizeof path, "%.*s", (int)len, setting);
    if (strcmp(path, "base") == 0)
        return bad_node(profile, err, "base: cannot be set, as the card itself is the base");
    struct node *value = parse_value(setting + len + 1, profile->origin, err);
    if (!value && err->status == VUSIM_BAD_INPUT) {
        const struct vusim_error cause = *err;
        return bad_input(err, "%s, in the value of %s; a shell needs quotes round 'KEY=[A, B]'",
                         cause.message, quotable(path));
    }
    if (!value)
        return false;
    if (strncmp(path, files, strlen(files)) == 0)
        return put_file(profile, path + strlen(files), value, err);
    return node_put(profile, path, NULL, value, err);
}

struct node *profile_from_settings(const char *const *settings, size_t count,
                                   struct vusim_error *err)
{
    struct node *profile = node_new_map((struct origin){.file = "--set"});
    if (!profile)
        (void)out_of_memory(err);
    for (size_t i = 0; profile && i < count; i++) {
        if (!add_setting(profile, settings[i], err)) {
            node_free(profile);
            profile = NULL;
        }
    }
    return profile;
}
