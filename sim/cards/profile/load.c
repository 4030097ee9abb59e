/* Follows a profile's chain of bases down to a formatted or a bare card. */
#include "sim/cards/profile/profile.h"

#include <limits.h>
#include <sys/stat.h>

#include "fs/fcp.h"
#include "fs/format.h"
#include "sim/cards/profile/layer.h"
#include "sim/cards/profile/whole_export.h"
#include "sim/support/embedded.h"
#include "sim/support/parse.h"
#include "sim/support/text/text.h"

#define DEFAULT_PRESET "default"

/* The profile files that are being loaded, innermost first. */
struct chain {
    const struct chain *outer;
    size_t length;
    dev_t device;
    ino_t inode;
};

static bool load(struct layer layer, const struct chain *chain);

static bool load_preset(const struct embedded_file *preset, struct fs *fs, struct vusim_error *err)
{
    struct node *profile = node_parse(preset->content, preset->name, err);
    if (!profile)
        return false;
    const struct layer layer = {.profile = profile, .fs = fs, .err = err};
    const bool ok = strcmp(preset->name, DEFAULT_PRESET) == 0
                        ? layer_check(&layer, profile, format_card(fs)) && layer_apply(&layer)
                        : load(layer, NULL);
    node_free(profile);
    return ok;
}

static const char *nearest_preset(const char *name)
{
    struct suggestion nearest = {.typed = name};
    for (const struct embedded_file *preset = embedded_presets; preset->name; preset++)
        suggestion_offer(&nearest, preset->name);
    return nearest.best;
}

/* `name` must outlive the tree. */
static struct node *parse_text(struct text *text, const char *name, struct vusim_error *err)
{
    bytes_t content;
    return text_rest(text, YAML_SIZE_MAX, &content, err) &&
                   check_export_is_whole(content, name, err)
               ? node_parse(content, name, err)
               : NULL;
}

static bool load_file(const struct layer *outer, const char *path, const struct chain *chain)
{
    struct text *text = text_open(path, outer->err);
    if (!text)
        return false;
    struct node *profile = parse_text(text, path, outer->err);
    text_close(text);
    const bool is_empty = profile && profile->kind == NODE_MAP && !profile->children;
    const bool ok =
        profile &&
        (!is_empty || bad_input(outer->err, "%s: it is empty, so it is no base", path)) &&
        load((struct layer){.profile = profile,
                            .fs = outer->fs,
                            .err = outer->err,
                            .warnings = outer->warnings},
             chain);
    node_free(profile);
    return ok;
}

static bool load_base_file(const struct layer *layer, const struct node *base,
                           const struct chain *chain)
{
    char buffer[PATH_MAX], path[PATH_MAX];
    const char *name = base->text;
    const char *folder = name[0] == '/' ? NULL : folder_of(base, buffer, sizeof buffer);
    if (!folder && strcmp(name, "-") == 0)
        folder = ".";
    struct stat status;
    if (snprintf(path, sizeof path, "%s%s%s", folder ? folder : "", folder ? "/" : "", name) >=
            (int)sizeof path ||
        stat(path, &status) != 0)
        return bad_node(base, layer->err, "'%.200s' is no preset and no file; did you mean '%s'?",
                        path, nearest_preset(name));
    if (!S_ISREG(status.st_mode))
        return bad_node(base, layer->err, "'%.200s' is not a regular file", path);
    for (const struct chain *link = chain; link; link = link->outer)
        if (link->device == status.st_dev && link->inode == status.st_ino)
            return bad_node(base, layer->err, "'%.200s' is, in the end, its own base", path);
    const struct chain longer = {chain, chain ? chain->length + 1 : 1, status.st_dev,
                                 status.st_ino};
    if (longer.length > PROFILE_BASES_MAX)
        return bad_node(base, layer->err, "a chain of more than %d bases", PROFILE_BASES_MAX);
    return load_file(layer, path, &longer);
}

static bool format_bare(const struct layer *layer, const struct node *base)
{
    /* ADM may create and delete; there is no EF.ARR to refer to yet. */
    static const uint8_t rule[] = {0x80, 0x01,     0x5F, 0xA4, 0x06, 0x83,
                                   0x01, KEY_ADM1, 0x95, 0x01, 0x08};
    const struct file mf = {.id = FILE_MF,
                            .fid = FID_MF,
                            .type = FILE_DF,
                            .life_cycle = LIFE_ACTIVATED,
                            .rule_tag = TAG_RULE_EXPANDED,
                            .rule = BYTES_OF(rule)};
    uint8_t fcp[FCP_MAX];
    struct writer w = WRITER_ON(fcp);
    fcp_put(&w, &mf, 0);
    return layer_check(layer, base, format_roots(layer->fs, writer_bytes(&w)));
}

static bool load(struct layer layer, const struct chain *chain)
{
    const struct node *base = node_get(layer.profile, "base");
    const char *name = DEFAULT_PRESET;
    if (base && !node_text(base, &name, layer.err))
        return false;
    const struct embedded_file *preset = embedded_find(embedded_presets, name);
    layer.bare = strcmp(name, "none") == 0;
    const bool based = layer.bare ? format_bare(&layer, base)
                       : preset   ? load_preset(preset, layer.fs, layer.err)
                                  : base && load_base_file(&layer, base, chain);
    if (!based)
        return false;
    fs_commit(layer.fs);
    if (!layer_apply(&layer))
        return false;
    if (layer.warnings)
        warnings_add(layer.warnings, layer.profile, layer.fs);
    return true;
}

static bool finish(bool loaded, struct fs *fs)
{
    if (loaded)
        fs_commit(fs);
    else
        fs_free(fs);
    return loaded;
}

bool profile_load_preset(const char *name, struct fs *fs, struct vusim_error *err)
{
    const struct embedded_file *preset = embedded_find(embedded_presets, name);
    if (!preset)
        return bad_input(err, "no preset '%.200s'; did you mean '%s'?", name, nearest_preset(name));
    return finish(load_preset(preset, fs, err), fs);
}

bool profile_load(const struct node *profile, struct fs *fs, struct vusim_error *err)
{
    return finish(load((struct layer){.profile = profile, .fs = fs, .err = err}, NULL), fs);
}

bool profile_load_text(struct text *text, struct profile_warnings *warnings, struct fs *fs,
                       struct vusim_error *err)
{
    struct node *profile = parse_text(text, text_name(text), err);
    const struct layer layer = {.profile = profile, .fs = fs, .err = err, .warnings = warnings};
    const bool loaded = profile && finish(load(layer, NULL), fs);
    node_free(profile);
    return loaded;
}
