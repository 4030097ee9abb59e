#include "sim/lab/conform/case_fields.h"

bool field_is(const struct node *node, const char *text)
{
    return node->kind == NODE_SCALAR && strcmp(node->text, text) == 0;
}

bool required_field(const struct node *map, const char *key, const struct node **node,
                    struct vusim_error *err)
{
    *node = node_get(map, key);
    return *node || bad_node(map, err, "%s is missing", key);
}

bool required_text(const struct node *map, const char *key, const char **text,
                   struct vusim_error *err)
{
    const struct node *node = NULL;
    return required_field(map, key, &node, err) && node_text(node, text, err);
}

bool optional_text(const struct node *map, const char *key, const char **text,
                   struct vusim_error *err)
{
    return !node_get(map, key) || required_text(map, key, text, err);
}

bool optional_bool(const struct node *map, const char *key, bool *value, struct vusim_error *err)
{
    const struct node *node = node_get(map, key);
    return !node || node_bool(node, value, err);
}

bool required_byte(const struct node *map, const char *key, uint8_t *byte, struct vusim_error *err)
{
    const struct node *node = NULL;
    uint64_t number = 0;
    const bool ok =
        required_field(map, key, &node, err) && node_number(node, 0, UINT8_MAX, &number, err);
    *byte = (uint8_t)number;
    return ok;
}

bool read_list(struct test_case *test, const struct node *map, const char *key, item_reader *read,
               void *into, struct vusim_error *err)
{
    const struct node *list = node_get(map, key);
    if (list && list->kind != NODE_LIST)
        return bad_node(list, err, "a list is expected");
    for (const struct node *item = list ? list->children : NULL; item; item = item->next)
        if (!read(test, item, into, err))
            return false;
    return true;
}

bool read_guti(const struct node *node, struct guti *guti, struct vusim_error *err)
{
    return (node->kind == NODE_SCALAR && guti_parse(node->text, guti)) ||
           bad_node(node, err, "MCC/MNC/AMF identifier/5G-TMSI is expected");
}

bool read_tai(const struct node *node, struct tai *tai, struct vusim_error *err)
{
    return (node->kind == NODE_SCALAR && tai_parse(node->text, tai)) ||
           bad_node(node, err, "MCC/MNC/TAC is expected");
}
