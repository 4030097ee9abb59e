/* The YAML of two UE simulators: UERANSIM's UE file, and PacketRusher's config.yml. */
#include <stdlib.h>
#include <strings.h>

#include "base/secret.h"
#include "sim/cards/import/card_builder.h"
#include "sim/cards/import/formats.h"
#include "sim/cards/import/spelling.h"

struct yaml_key {
    enum field field;
    const char *path; /* NULL after the last */
    bool required;
    const char *otherwise; /* what the simulator takes in its absence */
};

static const struct yaml_key ueransim_keys[] = {
    {FIELD_IMSI, "supi", true},
    {FIELD_MCC, "mcc"},
    {FIELD_MNC, "mnc"},
    {FIELD_K, "key", true},
    {FIELD_OP_OR_OPC, "op", true},
    {FIELD_OP_TYPE, "opType", true},
    {FIELD_ROUTING_INDICATOR, "routingIndicator", false, "0000"},
    {FIELD_SCHEME, "protectionScheme", false, "0"},
    {FIELD_KEY_ID, "homeNetworkPublicKeyId"},
    {FIELD_PUBLIC_KEY, "homeNetworkPublicKey"},
    {FIELD_NONE, NULL},
};

static const struct yaml_key packetrusher_keys[] = {
    {FIELD_MCC, "ue.hplmn.mcc", true},
    {FIELD_MNC, "ue.hplmn.mnc", true},
    {FIELD_MSIN, "ue.msin", true},
    {FIELD_K, "ue.key", true},
    {FIELD_OPC, "ue.opc", true},
    {FIELD_SQN, "ue.sqn"},
    {FIELD_ROUTING_INDICATOR, "ue.routingindicator", false, "0"},
    {FIELD_SCHEME, "ue.protectionScheme", false, "0"},
    {FIELD_KEY_ID, "ue.homeNetworkPublicKeyID"},
    {FIELD_PUBLIC_KEY, "ue.homeNetworkPublicKey"},
    {FIELD_NONE, NULL},
};

struct simulator {
    const char *name;
    const struct yaml_key *keys;
    const char *hallmark; /* a key that no profile would have by mistake */
};

static const struct simulator simulators[] = {
    {"UERANSIM", ueransim_keys, "gnbSearchList"},
    {"PacketRusher", packetrusher_keys, "gnodeb"},
};

/* In any case. */
static const struct node *find(const struct node *at, const char *path)
{
    while (at && *path) {
        const size_t len = strcspn(path, ".");
        at = at->kind == NODE_MAP ? at->children : NULL;
        while (at && !(strncasecmp(at->key, path, len) == 0 && at->key[len] == '\0'))
            at = at->next;
        path += len + (path[len] == '.');
    }
    return at;
}

static const struct simulator *recognise(const struct node *root)
{
    if (root->kind != NODE_MAP)
        return NULL;
    bool has_profile_key = false;
    for (const struct node *child = root->children; child; child = child->next)
        has_profile_key = has_profile_key || is_profile_key(child->key);
    for (const struct simulator *s = simulators; s < simulators + COUNT_OF(simulators); s++) {
        size_t required = 0;
        for (const struct yaml_key *key = s->keys; key->path; key++)
            required += key->required && find(root, key->path);
        if (find(root, s->hallmark) ? required > 0 : required >= 3 && !has_profile_key)
            return s;
    }
    return NULL;
}

/* Nothing beyond ASCII is of use here, so a comment in any code page, a no-break space from a web
 * page or the fence round a pasted block need not stop the parser. */
static void make_plain(char *text)
{
    char *out = text;
    for (const char *at = text; *at;) {
        const bool foreign = (unsigned char)*at >= 0x80;
        const size_t blank = foreign ? blank_len(at) : 0;
        const bool fence = (out == text || out[-1] == '\n') && strncmp(at, "```", 3) == 0;
        char plain = *at;
        if (foreign)
            plain = blank > 0 ? ' ' : '_';
        else if (fence)
            plain = '#';
        *out++ = plain;
        at += blank > 0 ? blank : 1;
    }
    *out = '\0';
}

static struct node *parse(bytes_t content, const char *name, struct vusim_error *err)
{
    char *text = calloc(content.len + 1, 1);
    if (!text) {
        (void)out_of_memory(err);
        return NULL;
    }
    bytes_copy(text, content);
    const bool has_nul = strlen(text) < content.len;
    make_plain(text);
    struct node *root = node_parse(has_nul ? content : bytes_of_text(text), name, err);
    secret_wipe(text, content.len);
    free(text);
    return root;
}

static bool read_key(const struct import *import, const struct simulator *simulator,
                     const struct node *node, const struct yaml_key *key, struct value *value,
                     struct vusim_error *err)
{
    const char *file = text_name(import->text);
    *value = (struct value){.label = key->path, .is_text = true};
    if (node && !node->is_null) {
        value->line = node->origin.line;
        if (!node_text(node, &value->text, err))
            return false;
        value->text = trim(node->text);
    }
    if ((value->text && value->text[0]) || request_overrides(import->request, key->field))
        return true;
    if (node && (key->required || key->field == FIELD_SCHEME))
        return bad_node(node, err, "it is empty");
    if (key->required)
        return bad_input(err, "%s: this %s file has no %s", file, simulator->name, key->path);
    value->text = key->otherwise;
    if (key->field == FIELD_SCHEME)
        note(import->request->notes,
             "%s gives no %s: as in %s, the null scheme sends the SUPI in clear", file, key->path,
             simulator->name);
    return true;
}

static bool open_simulator(const struct import *import, const struct simulator *simulator,
                           const struct node *root, struct card_stream **stream,
                           struct vusim_error *err)
{
    struct subscriber subscriber = {.file = text_name(import->text)};
    for (const struct yaml_key *key = simulator->keys; key->path; key++)
        if (!read_key(import, simulator, find(root, key->path), key, &subscriber.values[key->field],
                      err))
            return false;
    return stream_of_subscriber(&subscriber, import->request, stream, err);
}

bool open_ue_yaml(const struct import *import, struct card_stream **stream, struct vusim_error *err)
{
    if (!head_has(import, "supi") && !head_has(import, "opType") && !head_has(import, "msin") &&
        !head_has(import, "hplmn"))
        return true;
    /* What is no YAML is for the other formats, and at last the profile loader, to explain. */
    struct node *root = parse(import->head, text_name(import->text), err);
    const struct simulator *simulator = root ? recognise(root) : NULL;
    node_free(root);
    if (!simulator)
        return true;
    bytes_t content;
    if (!text_rest(import->text, YAML_SIZE_MAX, &content, err))
        return false;
    root = parse(content, text_name(import->text), err);
    const bool opened = root && open_simulator(import, simulator, root, stream, err);
    node_free(root);
    return opened;
}
