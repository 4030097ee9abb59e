/* The sections uicc0, uicc1… of the configuration of OAI's UE, for libconfig or in YAML. */
#include <libconfig.h>

#include "sim/cards/import/shapes.h"
#include "sim/cards/import/spelling.h"

enum {
    CONFIGURATION_MAX = 64 * 1024 /* libconfig takes quadratic time over a group's members */
};

static const struct shape *const shapes[] = {&oai_ue_shape, NULL};

/* Text and whole numbers; nothing else of a section is read. */
static bool copy_member(const config_setting_t *member, struct node *section,
                        struct vusim_error *err)
{
    char number[24];
    const int type = config_setting_type(member);
    const char *text = config_setting_get_string(member);
    if (type == CONFIG_TYPE_INT || type == CONFIG_TYPE_INT64) {
        snprintf(number, sizeof number, "%lld", config_setting_get_int64(member));
        text = number;
    }
    const struct origin origin = {section->origin.file, config_setting_source_line(member)};
    if (text == number && is_one_of(config_setting_name(member), "imsi key opc"))
        return bad_input(err, "%s:%zu: %s: it needs quotes, or it is a number and loses digits",
                         origin.file, origin.line, config_setting_name(member));
    return !text ||
           node_put(section, config_setting_name(member), NULL, node_new_scalar(text, origin), err);
}

static bool copy_section(const config_setting_t *group, struct node *root, struct vusim_error *err)
{
    struct node *section =
        node_new_map((struct origin){root->origin.file, config_setting_source_line(group)});
    bool ok = section || out_of_memory(err);
    for (int i = 0; ok && i < config_setting_length(group); i++)
        ok = copy_member(config_setting_get_elem(group, (unsigned)i), section, err);
    if (ok)
        return node_put(root, config_setting_name(group), NULL, section, err);
    node_free(section);
    return false;
}

static struct node *parse_configuration(const char *text, const char *name, struct vusim_error *err)
{
    config_t config;
    config_init(&config);
    struct node *root = node_new_map((struct origin){name});
    bool ok = (root || out_of_memory(err)) &&
              (config_read_string(&config, text) == CONFIG_TRUE ||
               bad_input(err, "%s:%d: not as libconfig, and so OAI, reads it: %s", name,
                         config_error_line(&config), config_error_text(&config)));
    const config_setting_t *top = config_root_setting(&config);
    for (int i = 0; ok && i < config_setting_length(top); i++) {
        const config_setting_t *group = config_setting_get_elem(top, (unsigned)i);
        if (config_setting_is_group(group) && after_prefix(config_setting_name(group), "uicc"))
            ok = copy_section(group, root, err);
    }
    config_destroy(&config);
    if (ok)
        return root;
    node_free(root);
    return NULL;
}

static struct node *parse(bytes_t content, const char *name, struct vusim_error *err)
{
    char *text = plain_copy(content);
    if (!text) {
        (void)out_of_memory(err);
        return NULL;
    }
    /* What a file includes are channel models, and reading it must open no other file. */
    for (char *at = text; (at = strstr(at, "@include"));)
        *at = '#';
    struct node *root = parse_configuration(text, name, err);
    plain_copy_free(text, content);
    return root;
}

/* What follows the first section's name, on a line that starts with that; 0 if none does. */
static char opening_of(bytes_t head)
{
    for (bytes_t rest = head, line; take_line(&rest, &line);) {
        char start[64] = "";
        if (line.len > 0)
            bytes_copy(start, bytes_slice(head, (size_t)(line.data - head.data), sizeof start - 1));
        make_plain(start);
        const char *at = after_prefix(start, "uicc");
        if (!at || strspn(at, DECIMAL_DIGITS) == 0)
            continue;
        at += strspn(at, DECIMAL_DIGITS " \t\n");
        if (*at == '=' || *at == ':')
            return *at == '=' || at[1 + strspn(at + 1, " \t\n")] == '{' ? '{' : ':';
    }
    return 0;
}

bool open_oai_ue(const struct import *import, struct card_stream **stream, struct vusim_error *err)
{
    bytes_t content;
    const char opening = opening_of(import->head);
    const char *name = text_name(import->text);
    if (!opening)
        return true;
    if (!text_rest(import->text, CONFIGURATION_MAX, &content, err))
        return false;
    struct node *root = opening == '{' ? parse(content, name, err)
                                       : tree_from_yaml(content, (struct origin){name, 1}, err);
    return root && stream_of_tree(root, shapes, import, stream, err);
}
