#include "applet/aram/rules.h"

#include <stdlib.h>

#include "apdu/tlv.h"
#include "fs/vault.h"

/* In the vault: the lock, the count of refreshes, the rules. */
enum {
    REFRESHES_LEN = 4,
    AT_RULES = 1 + REFRESHES_LEN,
};

bool aram_read(const struct fs *fs, struct aram *aram)
{
    const bytes_t stored = vault_get(fs, VAULT_ARAM);
    if (stored.len < AT_RULES || stored.len > AT_RULES + ARAM_RULES_MAX)
        return false;
    *aram = (struct aram){stored.data[0] != 0,
                          (uint32_t)bytes_number(bytes_slice(stored, 1, REFRESHES_LEN)),
                          bytes_from(stored, AT_RULES)};
    return true;
}

sw_t aram_write(struct fs *fs, const struct aram *aram, bytes_t before, bytes_t after)
{
    const size_t len = before.len + aram->rules.len + after.len;
    if (len > ARAM_RULES_MAX)
        return SW_NO_SPACE;
    struct writer w = writer_on(malloc(AT_RULES + len), AT_RULES + len);
    if (!w.data)
        return SW_MEMORY_PROBLEM;
    put_byte(&w, aram->locked);
    put_number(&w, REFRESHES_LEN, aram->refreshes);
    put_bytes(&w, before);
    put_bytes(&w, aram->rules);
    put_bytes(&w, after);
    const sw_t sw = vault_set(fs, VAULT_ARAM, writer_bytes(&w));
    free(w.data);
    return sw;
}

sw_t aram_remove(struct fs *fs)
{
    const struct file *entry = fs_child(fs, FILE_VAULT, VAULT_ARAM);
    return entry ? fs_delete(fs, entry->id) : SW_OK;
}

static const char *target_problem(const struct tlv *tlv)
{
    const size_t len = tlv->value.len;
    switch (tlv->tag) {
    case TAG_AID_REF:
        return len == 0 || (len >= 5 && len <= AID_MAX) ? NULL
                                                        : "an AID (4F) has 0 or 5 to 16 bytes";
    case TAG_DEFAULT_AID_REF:
        return len == 0 ? NULL : "C0 has no value";
    case TAG_DEVICE_APP_REF:
        return len <= 32 ? NULL : "a certificate's hash (C1) has at most 32 bytes";
    case TAG_PACKAGE_REF:
        return len <= 127 ? NULL : "a package name (CA) has at most 127 bytes";
    default:
        return "E1 holds only 4F or C0, C1 and CA";
    }
}

static const char *access_problem(const struct tlv *tlv)
{
    const size_t len = tlv->value.len;
    const bool is_flag = len == 1 && tlv->value.data[0] <= 1;
    switch (tlv->tag) {
    case TAG_APDU_RULE:
        return is_flag || (len > 0 && len % 8 == 0)
                   ? NULL
                   : "an APDU rule (D0) is 00, 01 or filters of 8 bytes each";
    case TAG_NFC_RULE:
        return is_flag ? NULL : "an NFC rule (D1) is 00 or 01";
    case TAG_PERMISSIONS:
        return len == 8 ? NULL : "permissions (DB) have 8 bytes";
    default:
        return "E3 holds only D0, D1 and DB";
    }
}

static const char *check_each(bytes_t objects, const char *(*problem_of)(const struct tlv *tlv))
{
    for (struct tlv tlv; tlv_next(&objects, &tlv) == TLV_FOUND;) {
        const char *problem = problem_of(&tlv);
        if (problem)
            return problem;
    }
    return objects.len == 0 ? NULL : "an object in the rule is cut short";
}

static bool take(bytes_t *rest, enum aram_tag tag, bytes_t *value)
{
    struct tlv tlv;
    if (tlv_next(rest, &tlv) != TLV_FOUND || tlv.tag != tag)
        return false;
    *value = tlv.value;
    return true;
}

const char *aram_parse_rule(bytes_t object, struct aram_rule *rule)
{
    bytes_t parts;
    if (object.len > ARAM_RULE_MAX)
        return "a rule has at most 1000 bytes";
    if (!take(&object, TAG_REF_AND_RULE, &parts) || !take(&parts, TAG_REF, &rule->target) ||
        !take(&parts, TAG_ACCESS_RULE, &rule->access) || object.len + parts.len > 0)
        return "a rule is one object E2 that holds E1 and then E3";
    const char *problem = check_each(rule->target, target_problem);
    if (!problem && !tlv_find(rule->target, TAG_DEVICE_APP_REF, &parts))
        return "E1 lacks the certificate's hash (C1), which is empty for all applications";
    return problem ? problem : check_each(rule->access, access_problem);
}
