/* `atr`, `t0`, `applets` and `vault`: what a card keeps beside its files, its keys and its PINs. */
#include "sim/cards/profile/layer.h"

#include <stdlib.h>

#include "applet/runtime/persistent.h"
#include "base/secret.h"
#include "fs/vault.h"

enum {
    ATR_MAX = 33,
    AID_MIN = 5,
};

/* ISO/IEC 7816-3 8.2 */
static const char *atr_problem(bytes_t atr)
{
    if (atr.data[0] != 0x3B && atr.data[0] != 0x3F)
        return "must start with 3B or 3F";
    bool has_check = false;
    size_t at = 1; /* T0, then each TD */
    for (bool more = true; more;) {
        const unsigned present = atr.data[at] >> 4;
        more = present & 8;
        at += (size_t)__builtin_popcount(present);
        if (at >= atr.len)
            return "ends within its interface bytes";
        has_check |= more && (atr.data[at] & 0x0F) != 0;
    }
    if (atr.len != at + 1 + (atr.data[1] & 0x0F) + has_check)
        return "is not as long as its T0 and TD bytes say";
    uint8_t sum = 0;
    for (size_t i = 1; i < atr.len; i++)
        sum ^= atr.data[i];
    return has_check && sum != 0 ? "its last byte, TCK, is not the XOR of those after TS" : NULL;
}

bool apply_t0(const struct layer *layer, const struct node *value)
{
    static const char *const keys[] = {"get_identity", NULL};
    static const char *const answers[] = {"6cxx", [T0_GET_IDENTITY_61XX] = "61xx", NULL};
    if (!node_check_keys(value, keys, layer->err))
        return false;
    const struct node *answer = node_get(value, "get_identity");
    size_t habits = 0;
    return !answer ||
           (node_choice(answer, answers, &habits, layer->err) &&
            layer_check(layer, value,
                        vault_set(layer->fs, VAULT_T0, bytes_at(&(uint8_t){(uint8_t)habits}, 1))));
}

bool apply_atr(const struct layer *layer, const struct node *value)
{
    uint8_t atr[ATR_MAX];
    struct writer w = WRITER_ON(atr);
    if (!node_hex(value, 2, ATR_MAX, &w, layer->err))
        return false;
    const char *problem = atr_problem(writer_bytes(&w));
    if (problem)
        return bad_node(value, layer->err, "%s", problem);
    return layer_check(layer, value, vault_set(layer->fs, VAULT_ATR, writer_bytes(&w)));
}

/* A map from hex to hex. */
struct memory_kind {
    const char *name;
    size_t name_min, name_max;
    sw_t (*set)(struct fs *fs, bytes_t name, bytes_t content);
};

static bool check_room(const struct layer *layer, const struct node *at, sw_t sw)
{
    return sw == SW_NO_SPACE ? bad_node(at, layer->err, "no room: too long, or one too many")
                             : layer_check(layer, at, sw);
}

static bool set_memory(const struct layer *layer, const struct node *entry,
                       const struct memory_kind *kind)
{
    uint8_t buffer[AID_MAX];
    const bytes_t name = step_bytes(bytes_of_text(entry->key), buffer);
    if (name.len < kind->name_min || name.len > kind->name_max)
        return bad_node(entry, layer->err, "the key must be %s in hex", kind->name);
    struct writer w = writer_on(malloc(FILE_SIZE_MAX), FILE_SIZE_MAX);
    if (!w.data)
        return out_of_memory(layer->err);
    const bool ok = node_hex(entry, 0, FILE_SIZE_MAX, &w, layer->err) &&
                    check_room(layer, entry, kind->set(layer->fs, name, writer_bytes(&w)));
    secret_wipe(w.data, w.len);
    free(w.data);
    return ok;
}

static bool set_memories(const struct layer *layer, const struct node *map,
                         const struct memory_kind *kind)
{
    if (map->kind != NODE_MAP && !map->is_null)
        return bad_node(map, layer->err, "must be a map from %s to hex", kind->name);
    for (const struct node *entry = map->children; entry; entry = entry->next)
        if (!set_memory(layer, entry, kind))
            return false;
    return true;
}

static sw_t set_applet(struct fs *fs, bytes_t aid, bytes_t content)
{
    return persistent_set(fs, aid, content, content.len);
}

static sw_t set_entry(struct fs *fs, bytes_t number, bytes_t content)
{
    return vault_set(fs, (uint16_t)bytes_number(number), content);
}

bool apply_applets(const struct layer *layer, const struct node *value)
{
    static const struct memory_kind kind = {"an AID of 5 to 16 bytes", AID_MIN, AID_MAX,
                                            set_applet};
    return set_memories(layer, value, &kind);
}

bool apply_vault(const struct layer *layer, const struct node *value)
{
    static const struct memory_kind kind = {"a two-byte number", 2, 2, set_entry};
    return set_memories(layer, value, &kind);
}
