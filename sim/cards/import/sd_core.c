/* SD-Core's ranges, in simapp.yaml or in the Helm values round it. */
#include <stdlib.h>

#include "base/secret.h"
#include "sim/cards/import/shapes.h"
#include "sim/cards/import/spelling.h"

static const struct shape *const shapes[] = {&sd_core_shape, NULL};

static bool is_template_command(bytes_t line)
{
    return bytes_start_with(line, bytes_of_text("{%")) ||
           bytes_start_with(line, bytes_of_text("{{"));
}

/* Keeps what stands under `subscribers:`, and the ends of all other lines. */
static bool put_subscribers_block(struct writer *w, bytes_t content, const char *name,
                                  struct vusim_error *err)
{
    size_t block_indent = SIZE_MAX, number = 0, command_line = 0;
    for (bytes_t rest = content, line; rest.len > 0;) {
        const uint8_t *start = rest.data;
        (void)take_line(&rest, &line);
        const size_t indent = line.len > 0 ? (size_t)(line.data - start) : 0;
        const bool says_something =
            line.len > 0 && line.data[0] != '#' && !is_template_command(line);
        number++;
        if (is_template_command(line))
            command_line = number;
        if (says_something && indent + (line.data[0] == '-') <= block_indent) {
            block_indent =
                bytes_start_with(line, bytes_of_text("subscribers:")) ? indent : SIZE_MAX;
            command_line = 0;
        }
        if (says_something && command_line > 0)
            return bad_input(err,
                             "%s:%zu: a template's command among the subscribers; give the file "
                             "that the template makes",
                             name, command_line);
        if (says_something && block_indent != SIZE_MAX)
            put_bytes(w, bytes_at(start, indent + line.len));
        put_byte(w, '\n');
    }
    return true;
}

/* Aether's files are templates, and so no YAML as a whole; a ConfigMap has the file as one text. */
static struct node *parse(bytes_t content, const char *name, struct vusim_error *err)
{
    const struct origin start = {name, 1};
    struct node *root = tree_from_yaml(content, start, err);
    if ((root && tree_has_shape(root, shapes)) ||
        !memmem(content.data, content.len, "subscribers:", 12))
        return root;
    node_free(root);
    char *text = plain_copy(content);
    struct writer block = writer_on(malloc(content.len + 1), content.len + 1);
    root = NULL;
    if ((text && block.data) || out_of_memory(err)) {
        if (put_subscribers_block(&block, bytes_of_text(text), name, err))
            root = tree_from_yaml(writer_bytes(&block), start, err);
        secret_wipe(block.data, block.len);
    }
    plain_copy_free(text, content);
    free(block.data);
    return root;
}

bool open_sd_core(const struct import *import, struct card_stream **stream, struct vusim_error *err)
{
    bytes_t content;
    if (!head_has_key(import, "ueId-start"))
        return true;
    if (!text_rest(import->text, YAML_SIZE_MAX, &content, err))
        return false;
    struct node *root = parse(content, text_name(import->text), err);
    return root && stream_of_tree(root, shapes, import, stream, err);
}
