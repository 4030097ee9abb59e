/* The YAML of two UE simulators: UERANSIM's UE file, or several of them joined by ---, and
 * PacketRusher's config.yml. */
#include <stdlib.h>

#include "base/secret.h"
#include "sim/cards/import/field_settings.h"
#include "sim/cards/import/spelling.h"
#include "sim/cards/import/trees.h"

/* UERANSIM 1 put "ue." before its names. */
static const struct member ueransim_members[] = {
    {FIELD_IMSI, "supi"},
    {FIELD_IMSI, "ue.supi"},
    {FIELD_MCC, "mcc"},
    {FIELD_MNC, "mnc"},
    {FIELD_K, "key"},
    {FIELD_K, "ue.key"},
    {FIELD_OP_OR_OPC, "op"},
    {FIELD_OP_OR_OPC, "ue.op"},
    {FIELD_OP_TYPE, "opType"},
    {FIELD_ROUTING_INDICATOR, "routingIndicator", "0000"},
    {FIELD_SCHEME, "protectionScheme"},
    {FIELD_KEY_ID, "homeNetworkPublicKeyId"},
    {FIELD_PUBLIC_KEY, "homeNetworkPublicKey"},
    {FIELD_ALGORITHM, "algorithm", "milenage"},
    {FIELD_NONE, NULL},
};

static const struct member packetrusher_members[] = {
    {FIELD_MCC, "ue.hplmn.mcc"},
    {FIELD_MNC, "ue.hplmn.mnc"},
    {FIELD_MSIN, "ue.msin"},
    {FIELD_K, "ue.key"},
    {FIELD_OPC, "ue.opc"},
    {FIELD_SQN, "ue.sqn"},
    {FIELD_ROUTING_INDICATOR, "ue.routingindicator", "0"},
    {FIELD_SCHEME, "ue.protectionScheme"},
    {FIELD_KEY_ID, "ue.homeNetworkPublicKeyID"},
    {FIELD_PUBLIC_KEY, "ue.homeNetworkPublicKey"},
    {FIELD_ALGORITHM, "ue.algorithm", "milenage"},
    {FIELD_NONE, NULL},
};

static const enum field ueransim_needs[] = {FIELD_IMSI, FIELD_K, FIELD_OP_OR_OPC, FIELD_OP_TYPE,
                                            FIELD_NONE};
static const enum field packetrusher_needs[] = {FIELD_MCC, FIELD_MNC, FIELD_MSIN,
                                                FIELD_K,   FIELD_OPC, FIELD_NONE};

/* `hallmark` is a key that no profile would have by mistake. */
static bool is_simulators(const struct node *map, const struct member *members,
                          const enum field *needs, const char *hallmark)
{
    if (map->parent)
        return false;
    size_t found = 0;
    for (; *needs != FIELD_NONE; needs++)
        for (const struct member *m = members; m->path; m++)
            found += m->field == *needs && tree_find(map, m->path);
    if (tree_find(map, hallmark))
        return found > 0;
    for (const struct node *child = map->children; child; child = child->next)
        if (is_profile_key(child->key))
            return false;
    return found >= 3;
}

static bool is_ueransim(const struct node *map)
{
    return is_simulators(map, ueransim_members, ueransim_needs, "gnbSearchList");
}

static bool is_packetrusher(const struct node *map)
{
    return is_simulators(map, packetrusher_members, packetrusher_needs, "gnodeb");
}

static bool finish(const struct node *map, const struct card_request *request, struct entry *entry,
                   const enum field *needs, struct vusim_error *err)
{
    struct value *values = entry->subscriber.values;
    const char *file = entry->subscriber.file;
    for (; *needs != FIELD_NONE; needs++) {
        const struct node *node = tree_find(map, values[*needs].label);
        if (!values[*needs].text && !request_overrides(request, *needs))
            return node ? bad_node(node, err, "it is empty")
                        : bad_input(err, "%s: this %s file has no %s", file, entry->tool,
                                    values[*needs].label);
    }
    struct value *scheme = &values[FIELD_SCHEME];
    if (scheme->text || request_overrides(request, FIELD_SCHEME))
        return true;
    if (tree_find(map, scheme->label))
        return bad_node(tree_find(map, scheme->label), err, "it is empty");
    scheme->text = "0";
    note(request->notes, "%s gives no %s: as in %s, the null scheme sends the SUPI in clear", file,
         scheme->label, entry->tool);
    return true;
}

/* Before there was opType, `op` was always OP. A file with any later key has merely lost it. */
static bool predates_op_type(const struct node *map)
{
    static const char *const later[] = {"opType", "protectionScheme", "routingIndicator",
                                        "uacAic", "integrityMaxRate", "opc"};
    for (size_t i = 0; i < COUNT_OF(later); i++)
        if (tree_find(map, later[i]))
            return false;
    return true;
}

static bool finish_ueransim(const struct node *map, const struct card_request *request,
                            struct entry *entry, struct vusim_error *err)
{
    if (predates_op_type(map) && !request_overrides(request, FIELD_OP_TYPE)) {
        entry->subscriber.values[FIELD_OP_TYPE].text = "OP";
        note(request->notes,
             "%s gives no opType: op is taken for OP, as older UERANSIM did (if it is OPc, add "
             "opType: OPC)",
             entry->subscriber.file);
    }
    return finish(map, request, entry, ueransim_needs, err);
}

static bool finish_packetrusher(const struct node *map, const struct card_request *request,
                                struct entry *entry, struct vusim_error *err)
{
    return finish(map, request, entry, packetrusher_needs, err);
}

static const struct shape ueransim = {"UERANSIM", is_ueransim, ueransim_members,
                                      .finish = finish_ueransim};
static const struct shape packetrusher = {"PacketRusher", is_packetrusher, packetrusher_members,
                                          .finish = finish_packetrusher};
static const struct shape *const shapes[] = {&ueransim, &packetrusher, NULL};

struct ue_files {
    struct tree_reader tree;
    struct text *text;
    uint8_t document[TEXT_LINE_MAX];
};

static bool is_divider(const char *line)
{
    return strncmp(line, "---", 3) == 0 && strchr(" \t", line[3]);
}

/* The next document that holds anything. */
static enum next load_from(struct text *text, struct ue_files *files, struct node **root,
                           struct vusim_error *err)
{
    for (enum next next = NEXT_ITEM; next == NEXT_ITEM;) {
        const struct origin start = {text_name(text), text_line_number(text) + 1};
        struct writer w = WRITER_ON(files->document);
        char *line = NULL;
        while (!w.overflow && (next = text_next_line(text, &line, err)) == NEXT_ITEM &&
               !is_divider(line)) {
            put_text(&w, line);
            put_byte(&w, '\n');
        }
        const bool is_read =
            next != NEXT_ERROR &&
            (!w.overflow || bad_input(err, "%s:%zu: this UE's part is larger than 256 KiB",
                                      start.file, start.line));
        *root = is_read ? tree_from_yaml(writer_bytes(&w), start, err) : NULL;
        secret_wipe(w.data, w.len);
        if (!*root || (*root)->children)
            return *root ? NEXT_ITEM : NEXT_ERROR;
        node_free(*root);
        *root = NULL;
    }
    return NEXT_END;
}

static enum next load(struct tree_reader *tree, struct node **root, struct vusim_error *err)
{
    struct ue_files *files = (struct ue_files *)tree;
    return load_from(files->text, files, root, err);
}

static void close_files(struct entry_reader *entries)
{
    node_free(((struct tree_reader *)entries)->root);
    free(entries);
}

/* What is no YAML is for the other formats, and at last the profile loader, to explain, unless it
 * has a key that only UERANSIM has. */
static bool starts_with_ue(const struct import *import, struct ue_files *files)
{
    struct vusim_error ignored;
    struct node *root = NULL;
    struct text *head = text_from_bytes("", import->head, &ignored);
    const enum next next = head ? load_from(head, files, &root, &ignored) : NEXT_END;
    const bool is_ue = next == NEXT_ITEM ? tree_has_shape(root, shapes)
                                         : next == NEXT_ERROR && head_has_key(import, "supi") &&
                                               head_has_key(import, "opType gnbSearchList");
    node_free(root);
    text_close(head);
    return is_ue;
}

bool open_ue_yaml(const struct import *import, struct card_stream **stream, struct vusim_error *err)
{
    if (!head_has_key(import, "supi ue.supi opType msin hplmn"))
        return true;
    struct ue_files *files = malloc(sizeof *files);
    if (!files)
        return out_of_memory(err);
    files->tree =
        (struct tree_reader){{tree_next_entry, close_files, true}, load, shapes, import->request};
    files->text = import->text;
    if (starts_with_ue(import, files))
        return stream_of_entries(&files->tree.entries, import, stream, err);
    free(files);
    return true;
}
