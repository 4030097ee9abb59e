/* `aram`: the ARA-M and its rules. */
#include "sim/cards/profile/aram.h"

#include <stdlib.h>

#include "apdu/tlv.h"
#include "applet/aram/rules.h"
#include "sim/cards/profile/layer.h"
#include "sim/support/console.h"

static bool read_rules(const struct layer *layer, const struct node *list, struct writer *rules)
{
    if (list->kind != NODE_LIST)
        return bad_node(list, layer->err, "must be a list of rules, each in hex");
    for (const struct node *entry = list->children; entry; entry = entry->next) {
        uint8_t object[ARAM_RULE_MAX];
        struct writer w = WRITER_ON(object);
        struct aram_rule rule;
        if (!node_hex(entry, 2, ARAM_RULE_MAX, &w, layer->err))
            return false;
        const char *problem = aram_parse_rule(writer_bytes(&w), &rule);
        if (problem)
            return bad_node(entry, layer->err, "%s", problem);
        put_bytes(rules, writer_bytes(&w));
        if (rules->overflow)
            return bad_node(entry, layer->err, "the rules may come to %d bytes", ARAM_RULES_MAX);
    }
    return true;
}

bool apply_aram(const struct layer *layer, const struct node *value)
{
    static const char *const keys[] = {"rules", "locked", "refreshes", NULL};
    if (value->is_null)
        return layer_check(layer, value, aram_remove(layer->fs));
    if (!node_check_keys(value, keys, layer->err))
        return false;
    const struct node *list = node_get(value, "rules");
    const struct node *locked = node_get(value, "locked");
    const struct node *refreshes = node_get(value, "refreshes");
    struct aram aram = {0};
    (void)aram_read(layer->fs, &aram);
    uint64_t count = aram.refreshes;
    struct writer rules = writer_on(malloc(ARAM_RULES_MAX), ARAM_RULES_MAX);
    if (!rules.data)
        return out_of_memory(layer->err);
    bool ok = (!list || read_rules(layer, list, &rules)) &&
              (!locked || node_bool(locked, &aram.locked, layer->err)) &&
              (!refreshes || node_number(refreshes, 0, UINT32_MAX, &count, layer->err));
    aram.refreshes = (uint32_t)count;
    aram.rules = list ? writer_bytes(&rules) : aram.rules;
    ok = ok && layer_check(layer, value, aram_write(layer->fs, &aram, NO_BYTES, NO_BYTES));
    free(rules.data);
    return ok;
}

void put_aram_settings(struct writer *text, const struct fs *fs)
{
    struct aram aram;
    if (!aram_read(fs, &aram))
        return;
    put_format(text, "aram:\n  locked: %s\n", aram.locked ? "true" : "false");
    if (aram.refreshes > 0)
        put_format(text, "  refreshes: %lu\n", (unsigned long)aram.refreshes);
    put_text(text, aram.rules.len > 0 ? "  rules:\n" : "  rules: []\n");
    for (struct tlv rule; tlv_next(&aram.rules, &rule) == TLV_FOUND;) {
        put_text(text, "    - \"");
        put_hex(text, rule.whole, HEX_LOWER);
        put_text(text, "\"\n");
    }
}
